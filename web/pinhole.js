/** Between points of the world and pixels of the window, for the camera of the frame that is shown. */

const RADIANS = Math.PI / 180;
const GRAZING_SLOPE = 0.04;

/** @param {number[]} a @param {number[]} b */
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export class Pinhole {
  /**
   * @param {import("./picture.js").Metadata["camera"]} camera
   * @param {number} height of the whole frame on the page, in pixels
   */
  constructor(camera, height) {
    const [sinYaw, cosYaw] = [Math.sin(camera.yaw * RADIANS), Math.cos(camera.yaw * RADIANS)];
    const [sinPitch, cosPitch] = [Math.sin(camera.pitch * RADIANS), Math.cos(camera.pitch * RADIANS)];
    this.eye = camera.position;
    this.right = [cosYaw, 0, sinYaw];
    this.up = [-sinYaw * sinPitch, cosPitch, cosYaw * sinPitch];
    this.forward = [sinYaw * cosPitch, sinPitch, -cosYaw * cosPitch];
    this.focal = height / (2 * Math.tan((camera.fov * RADIANS) / 2));
  }

  /**
   * Gives null for a point behind the camera.
   * @param {number[]} point
   */
  project(point) {
    const offset = point.map((value, axis) => value - this.eye[axis]);
    const scale = this.focal / dot(offset, this.forward);
    if (!(scale > 0)) return null;
    return { x: innerWidth / 2 + dot(offset, this.right) * scale, y: innerHeight / 2 - dot(offset, this.up) * scale };
  }

  /**
   * The point under a pixel, at a depth along the view's axis.
   * @param {number} x
   * @param {number} y
   * @param {number} depth
   */
  at(x, y, depth) {
    const [across, above] = [(x - innerWidth / 2) / this.focal, (innerHeight / 2 - y) / this.focal];
    return this.eye.map((value, axis) =>
      value + depth * (this.forward[axis] + across * this.right[axis] + above * this.up[axis]));
  }

  /**
   * Where a point comes to when it is dragged to a pixel at its own height. Seen nearly edge-on, that plane would
   * throw it to the horizon, so there it only slides sideways.
   * @param {number[]} point
   * @param {number} x
   * @param {number} y
   */
  slide(point, x, y) {
    const slope = this.at(x, y, 1)[1] - this.eye[1];
    const depth = (point[1] - this.eye[1]) / slope;
    const present = dot(point.map((value, axis) => value - this.eye[axis]), this.forward);
    return this.at(x, y, depth > 0 && Math.abs(slope) > GRAZING_SLOPE ? depth : present);
  }

  /** @param {number[]} point */
  distanceTo(point) {
    return Math.hypot(...point.map((value, axis) => value - this.eye[axis]));
  }
}

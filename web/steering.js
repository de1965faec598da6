/** Keys, mouse, touch and gamepad, gathered into the daemon's input messages. */

import { byId, onDrag } from "./dom.js";

const TURN_DEGREES_PER_SECOND = 90;
const LOCKED_DEGREES_PER_PIXEL = 0.1;
const REFERENCE_FOV = 50; // at which those two apply; zoomed in, the view turns more slowly
const RUN_FACTOR = 2;
const CLICK_PIXELS = 5;
const WHEEL_PIXELS_PER_DOUBLING = 600;
const WHEEL_PIXELS_PER_LINE = 30;
const DEAD_ZONE = 0.15;
const LONGEST_STEP_SECONDS = 0.25;
const SHIFT_DELAY_MS = 250; // it is also pressed on the way to ? and to Shift+Tab
const GAMEPAD = { modeButton: 3, sinkTrigger: 6, riseTrigger: 7 }; // of the standard mapping

/**
 * By position, so that other keyboard layouts work: right, up, forward, turn right, turn up.
 * @type {Record<string, number[]>}
 */
const KEY_AXES = {
  KeyW: [0, 0, 1, 0, 0],
  KeyA: [-1, 0, 0, 0, 0],
  KeyS: [0, 0, -1, 0, 0],
  KeyD: [1, 0, 0, 0, 0],
  ArrowUp: [0, 0, 1, 0, 0],
  ArrowDown: [0, 0, -1, 0, 0],
  ArrowLeft: [0, 0, 0, -1, 0],
  ArrowRight: [0, 0, 0, 1, 0],
  PageUp: [0, 0, 0, 0, 1],
  PageDown: [0, 0, 0, 0, -1],
  Space: [0, 1, 0, 0, 0],
};

/**
 * Whether a key belongs to the control that has the focus, or to the browser.
 * @param {KeyboardEvent} event
 */
export function isTaken(event) {
  const target = /** @type {HTMLElement} */ (event.target);
  if (event.ctrlKey || event.metaKey || event.altKey || document.querySelector("dialog[open]")) return true;
  if (target.matches("textarea, select, input:not([type=range], [type=checkbox], [type=color])")) return true;
  return target.matches("input, button, summary, a") && /^(Arrow|Page|Space|Enter|Shift)/.test(event.code);
}

/** Emits "steer" for each input that it sends. */
export class Steering extends EventTarget {
  #viewer;
  #actions;
  /** @type {Set<string>} */ #keys = new Set();
  #shiftSince = Infinity;
  #stick = [0, 0];
  /** @type {Map<number, {x: number, y: number}>} */ #pointers = new Map();
  #travel = 0; // of the pointers since the first came down
  #look = [0, 0];
  #zoom = 0;
  #sentMove = "0,0,0";
  #modeButtonHeld = false;
  #lastStep = 0;
  #frameRequest = 0;

  /**
   * @param {import("./viewer.js").Viewer} viewer
   * @param {{click: (x: number, y: number) => void, toggleWalking: () => void}} actions
   */
  constructor(viewer, actions) {
    super();
    this.#viewer = viewer;
    this.#actions = actions;
    this.#listenToKeys();
    this.#listenToPointers(viewer.picture.canvas);
    this.#listenToStick(byId("stick"));
    addEventListener("gamepadconnected", () => this.#wake());
    addEventListener("focus", () => this.#wake());
    addEventListener("blur", () => this.release());
    document.addEventListener("visibilitychange", () => this.release());
    viewer.world.on("open", () => (this.#sentMove = "0,0,0"));
  }

  /** Lets go of everything at once: a key that is lifted elsewhere would never be reported. */
  release() {
    this.#keys.clear();
    this.#shiftSince = Infinity;
    this.#stick = [0, 0];
    this.#send([0, 0, 0]);
  }

  #listenToKeys() {
    addEventListener("keydown", (event) => {
      if (isTaken(event) || event.key === "?" || event.key === "Tab") return this.release();
      if (event.key === "Shift") this.#shiftSince = Math.min(this.#shiftSince, event.timeStamp);
      else if (event.code in KEY_AXES) this.#keys.add(event.code);
      else return;
      event.preventDefault();
      this.#wake();
    });
    addEventListener("keyup", (event) => {
      if (event.key === "Shift") this.#shiftSince = Infinity;
      this.#keys.delete(event.code);
    });
  }

  /** @param {HTMLElement} canvas */
  #listenToPointers(canvas) {
    canvas.onpointerdown = (event) => {
      if (event.button !== 0) return;
      if (document.pointerLockElement) return this.#actions.click(innerWidth / 2, innerHeight / 2);
      canvas.setPointerCapture(event.pointerId);
      this.#travel = this.#pointers.size > 0 ? Infinity : 0;
      this.#pointers.set(event.pointerId, { x: event.clientX, y: event.clientY });
    };
    canvas.onpointermove = (event) => this.#movePointer(event);
    canvas.onpointercancel = (event) => this.#pointers.delete(event.pointerId);
    canvas.onpointerup = (event) => {
      if (this.#pointers.delete(event.pointerId) && this.#travel < CLICK_PIXELS) {
        this.#actions.click(event.clientX, event.clientY);
      }
    };
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.#zoom -= (event.deltaY * (event.deltaMode ? WHEEL_PIXELS_PER_LINE : 1)) / WHEEL_PIXELS_PER_DOUBLING;
      this.#wake();
    }, { passive: false });
  }

  /** @param {PointerEvent} event */
  #movePointer(event) {
    const last = this.#pointers.get(event.pointerId);
    const fov = this.#viewer.camera?.fov ?? REFERENCE_FOV;
    if (document.pointerLockElement) {
      this.#turn(event.movementX, -event.movementY, (LOCKED_DEGREES_PER_PIXEL * fov) / REFERENCE_FOV);
    } else if (last) {
      const now = { x: event.clientX, y: event.clientY };
      const other = [...this.#pointers.values()].find((pointer) => pointer !== last);
      const span = (/** @type {typeof now} */ from) => Math.hypot(from.x - (other?.x ?? 0), from.y - (other?.y ?? 0));
      this.#pointers.set(event.pointerId, now);
      this.#travel += Math.hypot(now.x - last.x, now.y - last.y);
      // One pointer drags the picture along, as in a panorama, but an orbit turns its subject instead.
      const sense = ["orbit", "follow"].includes(this.#viewer.camera?.mode) ? -3 : 1;
      if (other) this.#zoom += Math.log2(Math.max(span(now), 1) / Math.max(span(last), 1));
      else this.#turn(last.x - now.x, now.y - last.y, (sense * fov) / this.#viewer.picture.extent.height);
    } else {
      return;
    }
    this.#wake();
  }

  /** @param {HTMLElement} stick */
  #listenToStick(stick) {
    const knob = /** @type {HTMLElement} */ (stick.firstElementChild);
    onDrag(stick, (event) => {
      const box = stick.getBoundingClientRect();
      const radius = box.width / 2;
      const [x, y] = [event.clientX - box.left - radius, event.clientY - box.top - radius];
      const length = Math.max(Math.hypot(x, y), radius * 0.6);
      this.#stick = [x / length, -y / length];
      knob.style.translate = `${(x / length) * radius * 0.6}px ${(y / length) * radius * 0.6}px`;
      this.#wake();
    }, () => {
      this.#stick = [0, 0];
      knob.style.translate = "";
    });
  }

  /**
   * @param {number} right
   * @param {number} up
   * @param {number} degrees for each unit of those
   */
  #turn(right, up, degrees) {
    this.#look = [this.#look[0] + right * degrees, this.#look[1] + up * degrees];
  }

  /** The axes of the first gamepad, in the order of KEY_AXES; null when there is none. */
  #pollGamepad() {
    const pad = document.hasFocus() ? navigator.getGamepads?.().find(Boolean) : null;
    if (!pad) return null;
    const axis = (/** @type {number} */ index) => (Math.abs(pad.axes[index]) > DEAD_ZONE ? pad.axes[index] : 0);
    const button = (/** @type {number} */ index) => pad.buttons[index]?.value ?? 0;
    const modeButtonHeld = button(GAMEPAD.modeButton) > 0.5;
    if (modeButtonHeld && !this.#modeButtonHeld) this.#actions.toggleWalking();
    this.#modeButtonHeld = modeButtonHeld;
    return [axis(0), button(GAMEPAD.riseTrigger) - button(GAMEPAD.sinkTrigger), -axis(1), axis(2), -axis(3)];
  }

  #wake() {
    if (this.#frameRequest) return;
    this.#lastStep = performance.now();
    this.#step();
  }

  /** Runs once for each frame of the display, and only while something is held. */
  #step() {
    const now = performance.now();
    const seconds = Math.min((now - this.#lastStep) / 1000, LONGEST_STEP_SECONDS);
    this.#lastStep = now;
    const gamepad = this.#pollGamepad();
    const sources = [[this.#stick[0], 0, this.#stick[1], 0, 0], ...[...this.#keys].map((key) => KEY_AXES[key])];
    const [right, up, forward, turnRight, turnUp] = sources
      .reduce((sum, axes) => sum.map((value, index) => value + axes[index]), gamepad ?? [0, 0, 0, 0, 0])
      .map((value) => Math.max(-1, Math.min(1, value)));

    const { mode, fov = REFERENCE_FOV } = this.#viewer.camera ?? {};
    const shifted = now - this.#shiftSince > SHIFT_DELAY_MS;
    const onFoot = mode === "walk" || mode === "follow";
    const pace = (shifted && onFoot ? RUN_FACTOR : 1) / Math.max(1, Math.hypot(right, forward));
    this.#turn(turnRight, turnUp, (TURN_DEGREES_PER_SECOND * seconds * fov) / REFERENCE_FOV);
    const sent = this.#send([right * pace, shifted && !onFoot ? up - 1 : up, forward * pace]);

    const held = gamepad || this.#keys.size > 0 || this.#shiftSince < Infinity || this.#stick.some(Boolean);
    this.#frameRequest = held || sent ? requestAnimationFrame(() => this.#step()) : 0;
  }

  /**
   * Gives whether there was anything to send.
   * @param {number[]} axes
   */
  #send(axes) {
    const move = axes.map((value) => Math.round(value * 100) / 100);
    if (String(move) === this.#sentMove && !this.#look.some(Boolean) && !this.#zoom) return false;
    const zoom = Math.max(-1, Math.min(1, this.#zoom));
    this.#viewer.world.steer({ view: this.#viewer.view, move, look: this.#look, zoom });
    this.#sentMove = String(move);
    this.#look = [0, 0];
    this.#zoom = 0;
    this.dispatchEvent(new Event("steer"));
    return true;
  }
}

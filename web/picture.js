/** The live picture: frames on a WebSocket of their own, so that commands never wait behind one. */

import { openSocket } from "./http.js";

const RETRY_MS = 1000;
const COMMENT_OFFSET = 20; // the start-of-image marker and the JFIF segment

/**
 * What a frame says of itself.
 * @typedef {{seq: number, revision: number, camera: {position: number[], yaw: number, pitch: number, fov: number}}}
 *   Metadata
 */

/**
 * @param {ArrayBuffer} jpeg
 * @returns {Metadata}
 */
function metadataOf(jpeg) {
  const length = new DataView(jpeg).getUint16(COMMENT_OFFSET + 2) - 2; // the length counts itself
  return JSON.parse(new TextDecoder().decode(new Uint8Array(jpeg, COMMENT_OFFSET + 4, length)));
}

/** Emits "frame" once each is on the canvas. */
export class Picture extends EventTarget {
  /** @type {Metadata | null} */ shown = null;
  shownBytes = 0;

  /** @type {string | null} */ #view = null;
  /** @type {WebSocket | null} */ #socket = null;
  #context;
  #decoding = Promise.resolve();

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    super();
    this.canvas = canvas;
    this.#context = /** @type {ImageBitmapRenderingContext} */ (canvas.getContext("bitmaprenderer"));
    document.addEventListener("visibilitychange", () => this.watch(this.#view));
  }

  /** @param {string | null} view null to stop; a hidden page stops too, until it is shown again */
  watch(view) {
    this.#view = view;
    const old = this.#socket;
    this.#socket = null;
    if (old?.readyState === WebSocket.CONNECTING) old.onopen = () => old.close();
    else old?.close();
    if (view === null || document.hidden) return;

    const socket = (this.#socket = openSocket({ view, ack: "1" }));
    socket.binaryType = "arraybuffer";
    socket.onmessage = ({ data }) => {
      if (typeof data !== "string") this.#decoding = this.#decoding.then(() => this.#show(socket, data));
    };
    socket.onclose = () => setTimeout(() => socket === this.#socket && this.watch(view), RETRY_MS);
  }

  /**
   * @param {WebSocket} socket
   * @param {ArrayBuffer} jpeg
   */
  async #show(socket, jpeg) {
    const metadata = metadataOf(jpeg);
    // A frame that the browser cannot decode, for want of memory, is passed over.
    const bitmap = await createImageBitmap(new Blob([jpeg], { type: "image/jpeg" })).catch(() => null);
    if (socket.readyState === WebSocket.OPEN) socket.send(JSON.stringify({ type: "ack", seq: metadata.seq }));
    if (bitmap && socket === this.#socket) {
      const { width, height } = bitmap;
      if (this.canvas.width !== width || this.canvas.height !== height) Object.assign(this.canvas, { width, height });
      this.#context.transferFromImageBitmap(bitmap);
      this.shown = metadata;
      this.shownBytes = jpeg.byteLength;
      this.dispatchEvent(new Event("frame"));
    }
    bitmap?.close();
  }

  /** The frame's size on the page. It covers the window, so one side may reach past it. */
  get extent() {
    const scale = Math.max(innerWidth / this.canvas.width, innerHeight / this.canvas.height);
    return { width: this.canvas.width * scale, height: this.canvas.height * scale };
  }

  /**
   * A point of the window as a point of the frame, counted 0 to 1 from its top left.
   * @param {number} x
   * @param {number} y
   */
  pointAt(x, y) {
    const { width, height } = this.extent;
    return { x: 0.5 + (x - innerWidth / 2) / width, y: 0.5 + (y - innerHeight / 2) / height };
  }
}

/** The overlay of figures: what this page measures, and what the daemon reports. */

import { byId, make } from "./dom.js";

const REFRESH_MS = 1000;
const WINDOW_MS = 3000;
const LATENCY_SAMPLES = 9;
const REST_MS = 1000; // without steering, before the next input can be told from those before it
const LOST_MS = 5000; // an input that has shown nothing by then changed nothing

/** @param {[string, string, number?][]} rows a name, a value, and a share to draw as a bar */
function table(rows) {
  return make("dl", {}, ...rows.flatMap(([name, value, share]) => {
    const term = make("dt", { className: share === undefined ? "" : "pass" }, name);
    term.style.setProperty("--share", `${100 * (share ?? 0)}%`);
    return [term, make("dd", {}, value)];
  }));
}

export class Statistics {
  #viewer;
  /** @type {{time: number, bytes: number}[]} */ #frames = [];
  /** @type {number[]} */ #latencies = [];
  /** @type {{sent: number, shows: (frame: import("./picture.js").Metadata) => boolean} | null} */ #probe = null;
  #lastSteered = -Infinity;

  /**
   * @param {import("./viewer.js").Viewer} viewer
   * @param {EventTarget} steering
   */
  constructor(viewer, steering) {
    this.#viewer = viewer;
    viewer.picture.addEventListener("frame", () => this.#countFrame());
    viewer.world.on("sent", ({ revision, sent }) => {
      this.#probe ??= { sent, shows: (frame) => frame.revision >= revision };
    });
    steering.addEventListener("steer", () => {
      const sent = performance.now();
      const before = JSON.stringify(viewer.picture.shown?.camera);
      if (sent - this.#lastSteered > REST_MS) {
        this.#probe ??= { sent, shows: (frame) => JSON.stringify(frame.camera) !== before };
      }
      this.#lastSteered = sent;
    });
    setInterval(() => this.refresh(), REFRESH_MS);
  }

  async refresh() {
    const { world } = this.#viewer;
    const overlay = byId("statistics");
    if (overlay.hidden || document.hidden) return;
    const status = await world.call("GET", "/status").catch(() => null); // a lost connection is shown elsewhere
    const view = status?.views[this.#viewer.view];
    if (!view) return;
    const passes = Object.entries(view.passes).sort((a, b) => b[1] - a[1]);
    overlay.replaceChildren(
      table([...this.#measured(), ...this.#reported(view)]),
      table(passes.map(([name, ms]) => [name, `${ms.toFixed(1)} ms`, ms / (passes[0][1] || 1)])),
      make("div", {}, make("p", {}, status.device.renderer), status.device.software && make("p", { className: "quiet" },
        "The daemon has no GPU and renders on its CPU, so the picture is plainer and slower than it could be.")));
  }

  /** @returns {[string, string][]} */
  #measured() {
    const frames = this.#frames.filter(({ time }) => performance.now() - time < WINDOW_MS);
    const seconds = frames.length > 1 ? (frames[frames.length - 1].time - frames[0].time) / 1000 : Infinity;
    const bits = frames.slice(1).reduce((sum, { bytes }) => sum + bytes * 8, 0);
    const latency = [...this.#latencies].sort((a, b) => a - b)[this.#latencies.length >> 1];
    return [
      ["Frame rate", `${(Math.max(frames.length - 1, 0) / seconds).toFixed(1)} /s`],
      ["Bit rate", `${(bits / seconds / 1e6).toFixed(2)} Mbit/s`],
      ["Input to picture", latency === undefined ? "move to measure" : `${Math.round(latency)} ms`],
    ];
  }

  /**
   * @param {any} view
   * @returns {[string, string][]}
   */
  #reported(view) {
    const { width, height } = this.#viewer.picture.canvas;
    if (!view.quality) return [];
    return [
      ["Size", `${width} × ${height}`],
      ["Quality", `${view.quality} at ${Math.round(view.inner_scale * 100)} %`],
      ["Render, encode", `${view.render_ms.toFixed(1)}, ${view.encode_ms.toFixed(1)} ms`],
      ["Triangles", view.triangles.toLocaleString("en")],
      ["Viewers", String(view.viewers)],
    ];
  }

  #countFrame() {
    const { shown, shownBytes } = this.#viewer.picture;
    const now = performance.now();
    this.#frames = [...this.#frames.filter(({ time }) => now - time < WINDOW_MS), { time: now, bytes: shownBytes }];
    if (!this.#probe || !shown) return;
    const waited = now - this.#probe.sent;
    if (waited < LOST_MS && !this.#probe.shows(shown)) return;
    if (waited < LOST_MS) this.#latencies = [...this.#latencies, waited].slice(-LATENCY_SAMPLES);
    this.#probe = null;
  }
}

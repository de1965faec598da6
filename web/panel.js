/** The panel: places, weather, time, camera, stream and lens, and then all settings. */

import { cameraWidgets } from "./camera_panel.js";
import { byId, choices, icon, iconButton, make, setPressed, titleOf } from "./dom.js";
import { slider } from "./editors.js";
import { allSettings, field, folder, newestOnly, schemaAt } from "./fields.js";
import { whereabouts } from "./geo.js";
import { METHODS } from "./methods.js";
import { errorLine } from "./notices.js";

const WEATHER_SECONDS = 2;
const GLIDE_SECONDS = 1.5;
const TIME_LAPSE_RATE = 720; // a day in two minutes
const MINUTES_PER_DAY = 24 * 60;
const READOUT_MS = 1000;

/**
 * @typedef {import("./viewer.js").Viewer} Viewer
 * @typedef {import("./viewer.js").Widget} Widget
 * @typedef {(action: () => Promise<unknown>) => Promise<void>} Attempt
 */

/** @param {number} hour */
export function clockText(hour) {
  const minutes = Math.floor(hour * 60 + 1e-3) % MINUTES_PER_DAY;
  return [Math.floor(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, "0")).join(":");
}

/**
 * The preset that best describes the weather, whoever made it.
 * @param {any} weather
 */
function presetLike({ clouds, rain, snow, fog, lightning }) {
  if (snow > 0.02 && snow >= rain) return snow > 0.75 ? "blizzard" : snow > 0.37 ? "snow" : "light_snow";
  if (lightning > 0.05) return "storm";
  if (rain > 0.02) return "rain";
  if (fog > 0.45) return "fog";
  return clouds > 0.8 ? "overcast" : clouds > 0.15 ? "cloudy" : "clear";
}

/**
 * @param {string} id
 * @param {(attempt: Attempt) => Widget[]} contents whose errors are shown at the section's foot
 * @returns {Widget}
 */
function section(id, contents) {
  const error = errorLine();
  const widgets = contents(error.attempt);
  const elements = [...widgets, error].map(({ element }) => element);
  return {
    element: make("section", { id }, make("h2", {}, titleOf(id)), ...elements),
    update: () => widgets.forEach((widget) => widget.update()),
  };
}

/**
 * @param {Viewer} viewer
 * @param {Attempt} attempt
 */
function placeWidgets(viewer, attempt) {
  const { world } = viewer;
  const bookmarks = () => Object.keys(world.state.bookmarks ?? {});
  const isHere = (/** @type {string} */ name) =>
    world.state.bookmarks[name].position.every((/** @type {number} */ value, /** @type {number} */ axis) =>
      Math.abs(value - viewer.camera.position[axis]) < 0.5);

  // Pushing keeps what was done to the scene that is left, for a later return.
  async function travel(/** @type {string} */ name) {
    if (name === world.state.scene) return;
    await world.change({ method: "POST", path: "/scene/push", body: { name } });
    if (viewer.isPrivate) await world.call("PATCH", `/views/${viewer.view}`, { camera: world.state.views.main.camera });
  }
  return [
    choices("chips", () => viewer.scenes, () => world.state.scene, (name) => attempt(() => travel(name))),
    choices("chips minor", bookmarks, () => bookmarks().find(isHere), (bookmark) =>
      attempt(() => world.write(viewer.inView("camera"), { bookmark }, GLIDE_SECONDS))),
    whereabouts(viewer),
  ];
}

/**
 * @param {Viewer} viewer
 * @param {Attempt} attempt
 */
function weatherWidgets(viewer, attempt) {
  const { world } = viewer;
  return [
    choices("tiles", () => schemaAt(viewer, ["weather", "preset"]).enum, () => presetLike(world.state.weather),
      (preset) => attempt(() => world.write(["weather"], { preset }, WEATHER_SECONDS))),
    field(viewer, () => ["weather", "wind_speed"], { label: "Wind", slider: [0, 30] }),
  ];
}

/**
 * @param {Viewer} viewer
 * @param {Attempt} attempt
 * @returns {Widget[]}
 */
function timeWidgets(viewer, attempt) {
  const { world } = viewer;
  const isPlaying = () => Math.abs(world.state.time.rate) > 1 && !world.state.clock.paused;
  const togglePlay = () => isPlaying()
    ? world.write(["time"], { rate: 0 })
    : world.write([], { time: { rate: TIME_LAPSE_RATE, follow_system_clock: false }, clock: { paused: false } });
  const play = iconButton("play", "Let the day run", () => attempt(togglePlay));
  const writer = newestOnly((/** @type {number} */ minutes) =>
    attempt(() => world.write(["time"], { hour: clockText(minutes / 60) })));
  const scrubber = slider({ min: 0, max: MINUTES_PER_DAY - 5, step: 5 }, writer.write);
  scrubber.element.ariaLabel = "Time of day";
  const readout = make("output");

  function update() {
    const { hour } = world.state.time;
    readout.value = scrubber.element.ariaValueText = clockText(hour);
    if (!writer.busy) scrubber.show(hour * 60);
    if (play.ariaPressed !== String(isPlaying())) play.replaceChildren(icon(isPlaying() ? "pause" : "play"));
    setPressed(play, isPlaying());
  }
  return [
    { element: make("div", { className: "row" }, play, scrubber.element, readout), update },
    field(viewer, () => ["time", "date"]),
  ];
}

/**
 * @param {Viewer} viewer
 * @returns {Widget[]}
 */
function streamWidgets({ picture }) {
  const { chooser, meter } = picture;
  const buttons = [null, ...METHODS].map((method) => ({
    method,
    button: make("button", { value: method?.id ?? "auto", onclick: () => chooser.choose(method) },
      method?.name ?? "Auto"),
  }));
  const readout = make("p", { className: "quiet readout" });

  function update() {
    for (const { method, button } of buttons) {
      const lack = method && chooser.lack(method);
      setPressed(button, method === chooser.chosen);
      button.disabled = Boolean(lack);
      button.title = lack ?? method?.help ?? "Whichever suits this browser and this link";
      button.classList.toggle("in-use", method !== null && method === picture.method);
    }
    const { bitRate, delay } = meter.read();
    const figures = delay ? [bitRate, `${delay} delay`] : ["no new frames"];
    readout.textContent = picture.method ? [picture.method.codec, ...figures].join(" · ") : "Not connected";
  }
  chooser.addEventListener("change", update);
  setInterval(update, READOUT_MS);
  const row = make("div", { className: "chips minor" }, ...buttons.map(({ button }) => button));
  // None of it follows the state, which changes too often for figures to be read.
  return [row, readout].map((element) => ({ element, update() {} }));
}

/** @param {Viewer} viewer */
function lensWidgets(viewer) {
  return [
    field(viewer, () => viewer.inView("camera", "fov"), { label: "Field of view", slider: [10, 110] }),
    field(viewer, () => viewer.inView("camera", "roll"), { slider: [-45, 45] }),
    field(viewer, () => viewer.inView("post", "exposure"), { slider: [-3, 3] }),
    field(viewer, () => viewer.inView("post", "bloom")),
    field(viewer, () => viewer.inView("post", "vignette")),
    field(viewer, () => viewer.inView("post", "grain")),
    field(viewer, () => viewer.inView("post", "filters")),
    field(viewer, () => ["render", "quality"]),
  ];
}

/**
 * Fills the panel, and gives the function that brings it up to date.
 * @param {Viewer} viewer
 */
export function buildPanel(viewer) {
  const panel = byId("panel");
  const widgets = [
    section("place", (attempt) => placeWidgets(viewer, attempt)),
    section("weather", (attempt) => weatherWidgets(viewer, attempt)),
    section("time", (attempt) => timeWidgets(viewer, attempt)),
    section("camera", (attempt) => cameraWidgets(viewer, attempt)),
    section("stream", () => streamWidgets(viewer)),
    folder("Lens", () => lensWidgets(viewer)),
    folder("All settings", () => allSettings(viewer)),
  ];
  panel.append(...widgets.map(({ element }) => element));
  return () => panel.hidden || widgets.forEach((widget) => widget.update());
}

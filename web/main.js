/** The viewer's start: connects, and once the state is known, builds the page round the picture. */

import { byId, iconButton, setPressed, titleOf } from "./dom.js";
import { acceptFiles } from "./dropping.js";
import { takeTokenFromAddress } from "./http.js";
import { notify, notifyError } from "./notices.js";
import { buildPanel, clockText } from "./panel.js";
import { Selection } from "./selection.js";
import { copyCurl, copyLink, followLink, saveStill } from "./sharing.js";
import { Statistics } from "./statistics.js";
import { Steering, isTaken } from "./steering.js";
import { Viewer } from "./viewer.js";

const ROOMY_WINDOW = "(min-width: 900px) and (min-height: 500px)";

/** @typedef {{run: () => unknown, key?: string, icon?: string, label?: string, active?: () => boolean}} Action */

/** @param {Action} action */
async function perform(action) {
  try {
    await action.run();
  } catch (error) {
    notifyError(error);
  }
}

/** @param {Viewer} viewer */
async function toggleWalking(viewer) {
  const mode = viewer.camera.mode === "walk" ? "fly" : "walk";
  await viewer.world.write(viewer.inView("camera"), { mode });
  notify(mode === "walk" ? "Walking" : "Flying");
}

/**
 * All that a key or a button of the toolbar does.
 * @param {Viewer} viewer
 * @param {{selection: Selection, statistics: Statistics, refresh: () => void}} parts
 * @returns {Action[]}
 */
function listActions(viewer, { selection, statistics, refresh }) {
  const { world } = viewer;
  const flip = (/** @type {string[]} */ ...keys) => ({
    run: () => world.write(keys, !world.read(keys)),
    active: () => world.read(keys),
  });
  const reveal = (/** @type {string} */ id) => ({
    run() {
      byId(id).hidden = !byId(id).hidden;
      refresh();
      return statistics.refresh();
    },
    active: () => !byId(id).hidden,
  });
  const fullScreen = () =>
    document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen();
  return [
    { icon: "pause", label: "Pause the world", key: "p", ...flip("clock", "paused") },
    { icon: "model", label: "Add a model", run: acceptFiles(viewer, selection) },
    { icon: "still", label: "Save a still", run: () => saveStill(viewer) },
    { icon: "link", label: "Copy a link to this moment", run: () => copyLink(viewer) },
    { icon: "curl", label: "Copy the last change as curl", run: () => copyCurl(viewer) },
    { icon: "statistics", label: "Statistics", key: "i", ...reveal("statistics") },
    { icon: document.fullscreenEnabled ? "fullscreen" : undefined, label: "Full screen", run: fullScreen },
    { icon: "help", label: "Help", key: "?", run: () => /** @type {HTMLDialogElement} */ (byId("help")).showModal() },
    { icon: "panel", label: "Controls", key: "h", ...reveal("panel") },
    { key: "f", run: () => toggleWalking(viewer) },
    { key: "c", ...flip("render", "show_colliders") },
    { key: "l", run: () => viewer.picture.canvas.requestPointerLock() },
    { key: "enter", run: () => selection.selectAt(innerWidth / 2, innerHeight / 2) },
    { key: "escape", run: () => selection.select(null) },
    { key: "delete", run: () => selection.remove() },
  ];
}

/**
 * Gives the function that lights the buttons.
 * @param {Action[]} actions
 */
function bindActions(actions) {
  addEventListener("keydown", (event) => {
    const action = actions.find(({ key }) => key === event.key?.toLowerCase());
    if (!action || event.repeat || isTaken(event)) return;
    event.preventDefault();
    perform(action);
  });
  const buttons = actions.flatMap((action) => {
    if (!action.icon || !action.label) return [];
    const button = iconButton(action.icon, action.label, () => perform(action));
    if (action.key) button.title += ` (${action.key.toUpperCase()})`;
    byId("toolbar").append(button);
    return [{ button, active: action.active }];
  });
  return () => buttons.forEach(({ button, active }) => active && setPressed(button, active()));
}

/** @param {Viewer} viewer */
function showCaption(viewer) {
  const { scene, time, clock } = viewer.world.state;
  const notes = [clock.paused && "paused", viewer.isPrivate && "private view"];
  byId("caption").textContent = [scene && titleOf(scene), clockText(time.hour), ...notes].filter(Boolean).join(" · ");
}

/** @param {Viewer} viewer */
function buildPage(viewer) {
  const selection = new Selection(viewer);
  const steering = new Steering(viewer, {
    click: (x, y) => selection.selectAt(x, y),
    toggleWalking: () => toggleWalking(viewer).catch(notifyError),
  });
  const statistics = new Statistics(viewer, steering);
  const updatePanel = buildPanel(viewer);
  const updateToolbar = bindActions(listActions(viewer, { selection, statistics, refresh }));
  function refresh() {
    showCaption(viewer);
    updateToolbar();
    updatePanel();
    selection.update();
  }
  viewer.world.on("change", refresh);

  byId("panel").hidden = !matchMedia(ROOMY_WINDOW).matches;
  byId("toolbar").hidden = byId("hint").hidden = false;
  steering.addEventListener("steer", () => (byId("hint").hidden = true), { once: true });
  byId("close-help").onclick = () => /** @type {HTMLDialogElement} */ (byId("help")).close();
  // After a click, Space and the arrows steer again instead of working the button once more.
  addEventListener("click", (event) => {
    const pressed = /** @type {Element} */ (event.target).closest("button, summary, [type=range], [type=checkbox]");
    if (event.detail > 0 && pressed) viewer.picture.canvas.focus();
  });
  addEventListener("hashchange", () => followLink(viewer).catch(notifyError));
  followLink(viewer).catch(notifyError);
}

/** @param {Viewer} viewer */
function showConnection({ world, picture }) {
  const show = (/** @type {string} */ text) => {
    byId("connection").textContent = text;
    document.body.classList.toggle("offline", text !== "");
  };
  world.on("close", () => show(`${world.trouble} Trying again…`));
  world.on("open", () => {
    show("Preparing the picture…");
    picture.addEventListener("frame", () => show(""), { once: true });
  });
}

function start() {
  takeTokenFromAddress();
  const viewer = new Viewer();
  showConnection(viewer);
  viewer.world.on("refusal", notifyError);
  viewer.world.addEventListener("open", () => buildPage(viewer), { once: true });
  viewer.world.connect();
}

start();

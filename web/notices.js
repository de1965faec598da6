/** Short messages over the picture, and errors shown beside the control that caused them. */

import { byId, make } from "./dom.js";

const READING_MS = 3500;
const MS_PER_CHARACTER = 45;
const MAX_NOTICES = 3;

/**
 * Shows a notice until the caller removes it.
 * @param {string} text
 * @param {...(Node | null)} extras
 */
export function holdNotice(text, ...extras) {
  const notices = byId("notices");
  for (const other of [...notices.children]) {
    if (other.firstChild?.textContent === text || notices.childElementCount >= MAX_NOTICES) other.remove();
  }
  return notices.appendChild(make("div", { className: "notice card" }, make("span", {}, text), ...extras));
}

/**
 * Shows a notice for as long as it takes to read.
 * @param {string} text
 * @param {...(Node | null)} extras
 */
export function notify(text, ...extras) {
  const notice = holdNotice(text, ...extras);
  setTimeout(() => notice.remove(), READING_MS + notice.innerText.length * MS_PER_CHARACTER);
  return notice;
}

/** @param {unknown} error */
export function notifyError(error) {
  notify(/** @type {Error} */ (error).message).classList.add("error");
}

/** A line that shows why the last action that was run through it failed. */
export function errorLine() {
  const element = make("p", { className: "error", role: "alert" });
  return {
    element,
    /** @param {() => Promise<unknown>} action */
    async attempt(action) {
      try {
        await action();
        element.textContent = "";
      } catch (error) {
        element.textContent = /** @type {Error} */ (error).message;
      }
    },
  };
}

// The notice, the dialog and the menus.
import { clearPassingErrors, showError } from "./errors.js";
import { around, dataOf, find, findAll, setData, wasTriggered } from "./page.js";

const LEAST_MS = 3000; // for which a notice stays, however soon the next edit comes
const readingTime = (text) => 2500 + 90 * text.length;

let fading = 0;
let shown = { text: "", bad: false, readBy: 0 };
/** @type {(() => void) | null} */
let undo = null;
let undoEdit = () => {};

export const notify = (text, bad = false) => show(text, bad);
export const complain = (text) => show(text, true);
export const clearNotice = () => show("");
export const offerUndo = (text, action) => show(text, false, action);

/** What takes back the last edit. */
export function setUndo(action) {
  undoEdit = action;
}

function setUndoAction(action) {
  undo = action;
  document.body.classList.toggle("can-undo", Boolean(action));
}

/** One that offers Undo stays until the next change, and so does a refusal. */
function show(text, bad = false, action = /** @type {(() => void) | null} */ (null)) {
  clearTimeout(fading);
  shown = { text, bad, readBy: performance.now() + LEAST_MS };
  setUndoAction(text ? action : null);
  for (const line of findAll("#notice-text, #dialog-status")) line.textContent = text;
  for (const bar of findAll("#notice, #dialog-notice")) bar.className = text ? `shown ${bad ? "bad" : ""}` : "";
  if (text && !bad && !action) fading = setTimeout(clearNotice, readingTime(text));
}

/** After an edit that has nothing to say. A notice that has only just come may still be read, but not undone. */
function retire() {
  clearTimeout(fading);
  setUndoAction(null);
  const left = shown.bad ? 0 : shown.readBy - performance.now();
  if (left > 0) fading = setTimeout(clearNotice, left);
  else clearNotice();
}

export function showNotice({ text, bad, can_undo, control }) {
  clearPassingErrors();
  const id = control && window.dash_component_api.stringifyId(control);
  const element = id && document.getElementById(id);
  // In a dialog, what a button or a form has to say stands under them.
  if (element && !element.closest("dialog") && element.matches("input, textarea, button")) {
    retire();
    showError(id, text);
  } else if (text) show(text, bad, can_undo ? () => undoEdit() : null);
  else retire();
}

export function showDialog(isOpen) {
  const dialog = find("#dialog");
  if (!(dialog instanceof HTMLDialogElement)) return;
  if (wasTriggered("close-dialog") || !isOpen) dialog.close();
  else if (!dialog.open) dialog.showModal();
  if (dialog.open) clearNotice();
}

/** See `following` in components/dialogs/frame.py. */
export function followWithDialog() {
  const store = find("#dialog[open] [data-follows]")?.dataset.follows;
  if (store) setData(store, Date.now());
}

/** So that Esc, or a click on Close, loses nothing of a lesson's step. */
export function keepUnsavedStep(values, ids) {
  const step = find("#step-form")?.dataset.step;
  if (!step || !ids.length) return;
  const typed = Object.fromEntries(ids.map(({ name }, index) => [name, values[index] ?? undefined]));
  setData("unsaved-steps", { ...dataOf("unsaved-steps"), [step]: typed });
}

document.addEventListener("click", (event) => {
  const action = around(event, "button.undo") && undo;
  if (action || around(event, "#dismiss")) clearNotice();
  action?.();
  if (around(event, ".dash-dropdown-content")) return; // a list that a menu has opened
  const isCommand = around(event, ".menu.right button");
  for (const menu of findAll("details.menu[open]")) {
    if (isCommand || menu !== around(event, "details.menu")) menu.removeAttribute("open");
  }
});

// Leaving the field is an edit, which Undo would take back along with the one that it is for.
document.addEventListener("input", (event) => around(event, "dialog") || setUndoAction(null));

document.addEventListener("keydown", ({ key }) => {
  if (key !== "Escape") return;
  clearPassingErrors();
  for (const menu of findAll("details.menu[open]")) {
    menu.removeAttribute("open");
    find("summary", menu)?.focus();
  }
});

// The page's text field; components/field.py says how it behaves. From the first key it has a draft, which is shown
// in place of the server's text. Drafts are kept here and not in React, so that they outlast a field being mounted anew.
import { drawn, hold } from "./connection.js";
import { clearError, hasError } from "./errors.js";
import { findAll, idOf, propsOf, setProps } from "./page.js";

const PAUSE_MS = 600;

/**
 * @typedef {object} Draft
 * @property {string} text
 * @property {string} [edition]
 * @property {boolean} [isSent]
 * @property {string} [answer] The server's text once it had dealt with this one.
 * @property {[number, number]} [selection] As it was when the field was last taken off the page.
 * @type {Map<string, Draft>} By the element's id.
 */
const drafts = new Map();
/** @type {{element: HTMLInputElement, timer: number, release: () => void} | null} */
let pausing = null;

/** A text that is selected whole, as after Tab, stays so. */
function write(element, text) {
  if (element.value === text) return;
  const isSelected =
    element === document.activeElement && element.selectionEnd - element.selectionStart === element.value.length;
  element.value = text;
  if (isSelected) element.select();
}

function show(element, props) {
  const { text, edition } = props;
  const draft = drafts.get(element.id);
  const isOutdated = draft && (draft.edition !== edition || (draft.answer !== undefined && draft.answer !== text));
  if (isOutdated) forget(element);
  write(element, drafts.get(element.id)?.text ?? text);
}

function refresh(id) {
  const element = document.getElementById(id);
  const props = element && propsOf(idOf(element));
  if (props) show(element, props);
}

export function forget(element) {
  drafts.delete(element.id);
  clearError(element.id);
}

/** For Back and Undo, after which every field shows the workspace. Forms keep what they have. */
export function forgetDrafts() {
  for (const [id, draft] of drafts) {
    if (draft.isSent === undefined) continue;
    drafts.delete(id);
    clearError(id);
    refresh(id);
  }
}

/** The text gives way to the server's once that has it, unless it was refused or the person is still there. */
function release(id) {
  const draft = drafts.get(id);
  if (draft?.answer === undefined || hasError(id) || document.activeElement?.id === id) return;
  drafts.delete(id);
  refresh(id);
}

async function send(element) {
  const draft = drafts.get(element.id);
  const paused = pausing?.element.id === element.id ? pausing : null;
  const id = idOf(element);
  if (draft?.isSent === false && propsOf(id)) {
    draft.isSent = true;
    setProps(id, { value: draft.text }); // unlike the component's own, this reports the same text twice
  }
  if (paused) {
    clearTimeout(paused.timer);
    paused.release();
    pausing = null;
  }
  if (!draft?.isSent) return;
  await drawn(document.getElementById(element.id) ?? element);
  if (drafts.get(element.id) !== draft) return;
  // The title of an export is no part of the workspace, so the server never has it.
  if (draft.edition === undefined) draft.answer ??= propsOf(id)?.text;
  release(element.id);
}

export const isTyping = () => pausing !== null;

/** Whatever is waiting for a pause in the typing. */
export function sendTyping() {
  if (pausing) send(pausing.element);
}

function typed(element, props) {
  const { reports, edition } = props;
  clearError(element.id);
  if (reports === "every key") {
    drafts.set(element.id, { text: element.value, edition });
    return setProps(idOf(element), { value: element.value });
  }
  drafts.set(element.id, { text: element.value, edition, isSent: false });
  if (reports !== "at a pause") return;
  clearTimeout(pausing?.timer);
  pausing = { element, timer: setTimeout(() => send(element), PAUSE_MS), release: pausing?.release ?? hold() };
}

/** As if it had been typed. */
export function setText(element, text) {
  element.value = text;
  typed(element, propsOf(idOf(element)) ?? {});
}

function pressed(event, props) {
  const element = event.currentTarget;
  if (event.key === "Enter" && !props.multiline && !event.nativeEvent.isComposing) {
    send(element);
    props.setProps({ n_submit: (props.n_submit ?? 0) + 1 });
  } else if (event.key === "Escape" && props.reports === "when done") {
    forget(element);
    show(element, props);
  }
}

function left(element) {
  if (document.activeElement === element) return; // it is the window that has lost the focus
  send(element);
  release(element.id);
}

function unmounted(element) {
  const draft = drafts.get(element.id);
  if (!draft) return;
  draft.selection = [element.selectionStart, element.selectionEnd];
  setTimeout(() => {
    const isGone = !document.getElementById(element.id);
    if (isGone && draft.edition === undefined && drafts.get(element.id) === draft) forget(element);
  });
}

// The next form in the dialog starts afresh, though React may give it the same elements.
document.addEventListener(
  "close",
  () => {
    for (const field of findAll("dialog :is(input, textarea)")) if (!drafts.get(field.id)?.edition) forget(field);
  },
  { capture: true },
);

export function Field(props) {
  const { createElement, useLayoutEffect, useRef } = window.React;
  const { id, className, style, placeholder, maxLength, inputMode, spellCheck, rows, wrap } = props;
  const ref = useRef(null);

  useLayoutEffect(() => {
    const element = ref.current;
    show(element, props);
    const draft = drafts.get(element.id);
    if (draft?.selection) element.setSelectionRange(...draft.selection);
    if (draft) draft.selection = undefined;
    // A form's callback reads `value`, which the server has just set to its own text.
    const isReported = draft && draft.isSent !== false && props.reports !== "when done" && draft.answer === undefined;
    const isInForm = props.reports === "every key" || props.edition !== undefined;
    if (isReported && isInForm && props.value !== draft.text) props.setProps({ value: draft.text });
  });
  useLayoutEffect(() => {
    const element = ref.current;
    return () => unmounted(element);
  }, []);

  return createElement(props.multiline ? "textarea" : "input", {
    ...{ ref, className, style, placeholder, maxLength, inputMode, spellCheck, rows, wrap },
    id: window.dash_component_api.stringifyId(id),
    autoComplete: "off",
    onInput: (event) => typed(event.currentTarget, props),
    onKeyDown: (event) => pressed(event, props),
    onBlur: (event) => left(event.currentTarget),
  });
}

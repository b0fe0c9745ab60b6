// The model's text: applied a moment after the last keystroke, and kept across a reload even before that.
import { edited, hold } from "./connection.js";
import { around, find, setData, stored, triggeredId } from "./dash.js";

const PAUSE_MS = 600;
/** @type {{text: string, timer: number, release: () => void} | null} */
let typing = null;
let hasBegun = false;
let isRestored = false;

export function modelTyped(text) {
  clearTimeout(typing?.timer);
  typing = { text, timer: setTimeout(apply, PAUSE_MS), release: typing?.release ?? hold() };
}

function stopTyping() {
  clearTimeout(typing?.timer);
  typing?.release();
  typing = null;
}

function apply() {
  if (!typing) return;
  const { text } = typing;
  setData(hasBegun ? "retyped-model" : "typed-model", text);
  hasBegun = true;
  stopTyping();
  setTimeout(async () => {
    await edited();
    if (stored("session", "unsent") === text) stored("session", "unsent", null);
  }, PAUSE_MS);
}

export function restoreTyping() {
  if (isRestored) return;
  isRestored = true;
  const text = stored("session", "unsent");
  stored("session", "unsent", null);
  const navigation = performance.getEntriesByType("navigation")[0];
  const isReload = navigation instanceof PerformanceNavigationTiming && navigation.type === "reload";
  if (text !== null && isReload) setData("typed-model", text);
}

export function goToLine() {
  const area = find("#model-text");
  if (!(area instanceof HTMLTextAreaElement)) return;
  const lines = area.value.split("\n");
  const line = triggeredId().line - 1;
  const start = lines.slice(0, line).reduce((sum, text) => sum + text.length + 1, 0);
  area.focus();
  area.setSelectionRange(start, start + (lines[line]?.length ?? 0));
  area.scrollTop = (line / lines.length) * area.scrollHeight - area.clientHeight / 2;
}

document.addEventListener("input", (event) => {
  const area = around(event, "#model-text");
  if (area instanceof HTMLTextAreaElement) stored("session", "unsent", area.value);
});

document.addEventListener("focusout", (event) => {
  if (!around(event, "#model-text")) return;
  apply();
  hasBegun = false;
});

addEventListener("popstate", () => {
  stopTyping();
  hasBegun = false;
  stored("session", "unsent", null);
});

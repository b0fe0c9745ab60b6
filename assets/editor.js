// The model's text and the pasted equations: kept across a reload even before they have been sent.
import { edited } from "./connection.js";
import { isTyping } from "./field.js";
import { around, find, setData, stored, triggeredId } from "./page.js";

let isRestored = false;

export function restoreTyping() {
  const unsent = stored("session", "unsent-text");
  if (isRestored) return unsent && forgetIfSent(unsent);
  isRestored = true;
  stored("session", "unsent-text", null);
  const navigation = performance.getEntriesByType("navigation")[0];
  const isReload = navigation instanceof PerformanceNavigationTiming && navigation.type === "reload";
  if (unsent && isReload) setData("unsent-text", JSON.parse(unsent));
}

/** Any later edit comes after the text, since leaving the field sends it. */
async function forgetIfSent(unsent) {
  await edited();
  if (!isTyping() && stored("session", "unsent-text") === unsent) stored("session", "unsent-text", null);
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
  const area = around(event, "textarea.source");
  if (area instanceof HTMLTextAreaElement)
    stored("session", "unsent-text", JSON.stringify({ id: area.id, text: area.value }));
});

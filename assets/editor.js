// The model's text: applied a moment after each keystroke, and kept across a reload even before that.
import { stored } from "./screen.js";
import { dispatch } from "./session.js";

let pause = null;
let begun = false;

document.addEventListener("input", ({ target }) => {
  if (target.id !== "model-text") return;
  stored("sessionStorage", "unsent", target.value);
  clearTimeout(pause);
  pause = setTimeout(apply, 600, target);
});

async function apply(area) {
  const { value } = area;
  // One spell of typing is one step in the history.
  const sent = dispatch({ do: "edit_text", value }, { remember: !begun });
  begun = true;
  if ((await sent) && stored("sessionStorage", "unsent") === value) stored("sessionStorage", "unsent", null);
}

// Leaving the field sends its text as any other field's.
document.addEventListener("change", ({ target }) => {
  if (target.id !== "model-text") return;
  clearTimeout(pause);
  begun = false;
  stored("sessionStorage", "unsent", null);
});

addEventListener("popstate", () => {
  clearTimeout(pause);
  const area = document.getElementById("model-text");
  area?.replaceWith(area.cloneNode()); // a fresh field, which takes the earlier text
});

export function restoreUnsent() {
  const value = stored("sessionStorage", "unsent");
  stored("sessionStorage", "unsent", null);
  if (value !== null && performance.getEntriesByType("navigation")[0]?.type === "reload") dispatch({ do: "edit_text", value });
}

export function goToLine(button) {
  const area = document.getElementById("model-text");
  const lines = area.value.split("\n");
  const line = button.dataset.line - 1;
  const start = lines.slice(0, line).reduce((sum, text) => sum + text.length + 1, 0);
  area.focus();
  area.setSelectionRange(start, start + (lines[line]?.length ?? 0));
  area.scrollTop = (line / lines.length) * area.scrollHeight - area.clientHeight / 2;
}

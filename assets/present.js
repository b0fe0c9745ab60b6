// The keys of Present mode. Each presses a button that is on the page, seen or not.
import { around, find, findAll } from "./dash.js";

const BUTTONS = {
  escape: "#exit",
  r: "#reset-all",
  l: "[aria-label=Scale] [aria-pressed=false]",
  p: "[data-key=play]",
  q: ".only-presenting button",
  n: "[data-key=next]",
  // Presentation remotes send the page keys.
  pagedown: "[data-key=next]",
  pageup: "[data-key=previous]",
};

function onKey(event) {
  const isTyping = around(event, "input, textarea, .dash-dropdown-wrapper") || find("dialog[open]");
  const isModified = event.ctrlKey || event.metaKey || event.altKey;
  if (!document.documentElement.classList.contains("presenting") || isTyping || isModified) return;
  const button = BUTTONS[event.key.toLowerCase()];
  if (/^[1-9]$/.test(event.key)) findAll(".levers :is([role=slider], [role=checkbox])")[event.key - 1]?.focus();
  else if (button) find(button)?.click();
  else return;
  event.preventDefault();
  event.stopPropagation(); // a slider would take a page key as a long step
}

document.addEventListener("keydown", onKey, { capture: true });

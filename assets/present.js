// The keys of Present mode. Each presses a button that is on the page, seen or not.
import { around, find, findAll } from "./page.js";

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

const LEVERS = ".levers :is([role=slider], [role=checkbox])";

/** That sends its value, and gives the digits back to the levers. */
function leave(field) {
  field.blur();
  field.closest("[data-parameter]")?.querySelector("[role=slider]")?.focus();
}

function onKey(event) {
  const field = around(event, "input.number");
  // No key of these is part of a number.
  const isTyping = around(event, "input:not(.number), textarea, .dash-dropdown-wrapper") || find("dialog[open]");
  const isModified = event.ctrlKey || event.metaKey || event.altKey;
  if (!document.documentElement.classList.contains("presenting") || isTyping || isModified) return;
  const button = BUTTONS[event.key.toLowerCase()];
  if (field && (button || event.key === "Enter")) leave(field);
  if (button) find(button)?.click();
  else if (!field && /^[1-9]$/.test(event.key)) findAll(LEVERS)[event.key - 1]?.focus();
  else return;
  event.preventDefault();
  event.stopPropagation(); // a slider would take a page key as a long step
}

document.addEventListener("keydown", onKey, { capture: true });

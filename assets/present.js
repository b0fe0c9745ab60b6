// Present mode and its keys. They act only in this mode, and never while someone is typing.
import { screenChanged } from "./screen.js";
import { dispatch, request } from "./session.js";

const root = document.documentElement;
const press = (selector) => document.querySelector(selector)?.click();

export function togglePresenting() {
  const presenting = root.classList.toggle("presenting");
  if (presenting && !document.querySelector("#view .plot, .with-curves")) dispatch({ do: "view", value: "curves" });
  else screenChanged();
  document.querySelector(presenting ? ".levers [type=range]" : "[data-command=present]")?.focus();
}

const KEYS = {
  escape: togglePresenting,
  r: () => dispatch({ do: "reset" }),
  l: () => dispatch({ do: "option", key: "scale", value: request().state.options?.scale === "log" ? "linear" : "log" }),
  p: () => press(document.querySelector(".player") ? "[data-command=pause]" : "#play"),
  q: () => press(".only-presenting [data-name=qr]"),
  // Presentation remotes send the page keys.
  n: () => press("#next-step"),
  pagedown: () => press("#next-step"),
  pageup: () => press("#previous-step"),
};

document.addEventListener("keydown", (event) => {
  const busy = event.target.matches("[type=text], textarea, select") || document.querySelector("dialog[open], :popover-open");
  if (!root.classList.contains("presenting") || busy || event.ctrlKey || event.metaKey || event.altKey) return;
  const lever = /^[1-9]$/.test(event.key) && document.querySelectorAll(".levers :is([type=range], [type=checkbox])")[event.key - 1];
  const act = lever ? () => lever.focus() : KEYS[event.key.toLowerCase()];
  if (!act) return;
  event.preventDefault();
  act();
});

// The message bar, the dialog and the menus.
import { around, find, findAll, setData, triggeredId } from "./dash.js";

let fading = 0;

export const notify = (text, bad = false) => setData("message", { text, bad });
export const complain = (text) => notify(text, true);

export function showNotice(message) {
  clearTimeout(fading);
  if (triggeredId() === "dismiss" || !message.text) return ["", "", ""];
  if (!message.bad) fading = setTimeout(() => notify(""), 2500 + 90 * message.text.length);
  return [message.text, message.bad ? "shown bad" : "shown", message.text];
}

export function showDialog(isOpen) {
  const dialog = find("#dialog");
  if (!(dialog instanceof HTMLDialogElement)) return;
  if (triggeredId() === "close-dialog" || !isOpen) dialog.close();
  else if (!dialog.open) dialog.showModal();
}

document.addEventListener("click", (event) => {
  if (around(event, ".dash-dropdown-content")) return; // a list that a menu has opened
  const isCommand = around(event, ".menu.right button");
  for (const menu of findAll("details.menu[open]")) {
    if (isCommand || menu !== around(event, "details.menu")) menu.removeAttribute("open");
  }
});

document.addEventListener("keydown", ({ key }) => {
  if (key !== "Escape") return;
  for (const menu of findAll("details.menu[open]")) {
    menu.removeAttribute("open");
    find("summary", menu)?.focus();
  }
});

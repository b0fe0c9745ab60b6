// The message bar. A refusal stays until it is dismissed or the next change succeeds.
let timer;

export function notify(text, { bad = false } = {}) {
  const inDialog = document.querySelector("dialog[open] .status");
  if (inDialog) return void (inDialog.textContent = text ?? "");
  const bar = document.getElementById("notice");
  clearTimeout(timer);
  bar.className = bad ? "bad" : "";
  if (!text) return bar.replaceChildren();
  const close = Object.assign(document.createElement("button"), { textContent: "Dismiss", className: "link" });
  close.onclick = () => notify("");
  bar.replaceChildren(Object.assign(document.createElement("span"), { textContent: text }), close);
  if (!bad) timer = setTimeout(() => notify(""), 2500 + 90 * text.length);
}

export const complain = (error) => notify(error.message, { bad: true });

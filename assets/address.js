// The address bar. dcc.Location can only add to the history, and most addresses must replace the one before.
import { edited } from "./connection.js";
import { noUpdate, setProps } from "./dash.js";
import { restoreTyping } from "./editor.js";
import { notify } from "./notice.js";

let written = "";

export function readAddress(href) {
  const isOwn = href === written;
  written = href;
  return href && !isOwn ? href : noUpdate();
}

export function writeAddress({ fragment, push }) {
  history[push ? "pushState" : "replaceState"](null, "", location.pathname + fragment);
  written = location.href;
  setProps("address", { href: written });
  restoreTyping();
}

// dcc.Clipboard cannot be reached by keyboard, and vanishes on a page that is not served over HTTPS.
export async function copyLink() {
  await edited();
  await new Promise((resolve) => setTimeout(resolve, 50)); // for the last edit to reach the address bar
  try {
    await navigator.clipboard.writeText(location.href);
    notify("Link copied. It holds every setting on this page.");
  } catch {
    notify("The browser refused the clipboard. Copy the address bar: it holds every setting on this page.");
  }
}

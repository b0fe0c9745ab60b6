// The address bar. dcc.Location can only add to the history, and most addresses must replace the one before.
import { edited } from "./connection.js";
import { find, noUpdate, setProps } from "./dash.js";
import { restoreTyping } from "./editor.js";
import { notify } from "./notice.js";

const WITH_ANSWERS = ", and your answers. The QR code's dialog has a link for students.";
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
  notify(
    (await copied(location.href))
      ? `Link copied. It holds every setting on this page${find("#lesson, #writing") ? WITH_ANSWERS : "."}`
      : "The browser refused the clipboard. Copy the address bar: it holds every setting on this page.",
  );
}

export async function copyShownLink(_clicks, link) {
  notify((await copied(link)) ? "Link copied." : "The browser refused the clipboard. Save the file instead.");
}

/** A classroom's server has no HTTPS, and there only the older way works. */
async function copied(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    const fill = (event) => {
      event.clipboardData.setData("text/plain", text);
      event.preventDefault();
    };
    document.addEventListener("copy", fill);
    const isCopied = document.execCommand("copy");
    document.removeEventListener("copy", fill);
    return isCopied;
  }
}

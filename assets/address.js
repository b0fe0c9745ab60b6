// The address bar and the browser's history. Each entry knows its place, so that Back can be told from Forward.
import { edited, hold, isEditing } from "./connection.js";
import { finishDrag } from "./drag.js";
import { restoreTyping } from "./editor.js";
import { forgetDrafts, sendTyping } from "./field.js";
import { clearNotice, followWithDialog, notify, setUndo } from "./notice.js";
import { deferred, find, setData } from "./page.js";

const WITH_ANSWERS = ", and your answers. The QR code's dialog has a link for students.";

/** The entry that the page shows, and the one that the browser is at. They differ only during a detour. */
let shown = history.state?.place ?? 0;
let reached = shown;
/** @type {{steps: number, returned: ReturnType<typeof deferred>} | null} */
let detour = null;
let wasTyping = false;
let addressBefore = "";

function open(store, link, isEarlier) {
  forgetDrafts();
  clearNotice();
  if (find("dialog[open] #step-form")) setData("dialog-open", false); // what was typed is kept
  setData(store, { link, is_earlier: isEarlier });
}

export function readAddress() {
  history.replaceState({ place: shown }, "");
  open("visited-link", location.href, false);
  return location.origin + location.pathname;
}

export async function writeAddress({ fragment, history: kind }) {
  while (detour && reached !== shown) await detour.returned.promise;
  const isNew = kind === "push" || (kind === "typing" && !wasTyping);
  wasTyping = kind === "typing" || (wasTyping && location.hash === fragment && kind !== "push");
  addressBefore = location.href;
  shown += Number(isNew);
  reached = shown;
  history[isNew ? "pushState" : "replaceState"]({ place: shown }, "", location.pathname + fragment);
  restoreTyping();
  followWithDialog();
}

/** An edit that is on its way has no entry yet. So the browser returns, the edit gets one, and then the steps are taken. */
async function takeDetour() {
  const own = { steps: 0, returned: deferred() };
  detour = own;
  const release = hold();
  do await Promise.all([own.returned.promise, edited()]);
  while (reached !== shown || isEditing());
  detour = null;
  if (own.steps) history.go(own.steps);
  release();
}

addEventListener("popstate", ({ state }) => {
  finishDrag();
  sendTyping();
  const isPasted = !state; // into the address bar, which adds an entry
  if (isPasted) history.replaceState({ place: reached + 1 }, "");
  const step = history.state.place - reached;
  reached += step;
  if (!detour && (isPasted || !isEditing())) {
    shown = reached;
    wasTyping = false;
    return open("visited-link", location.href, !isPasted);
  }
  if (!detour) takeDetour();
  if (!detour) return;
  if (reached === shown) return detour.returned.resolve();
  detour.steps += step;
  const earlier = detour.returned;
  detour.returned = deferred();
  detour.returned.promise.then(earlier.resolve);
  history.go(shown - reached);
});

setUndo(() => open("undone-link", addressBefore, true));

// dcc.Clipboard cannot be reached by keyboard, and vanishes on a page that is not served over HTTPS.
export async function copyLink() {
  await edited();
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

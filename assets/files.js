// Files into the page, and a picture onto the clipboard.
import { setData, setProps, triggeredId } from "./page.js";
import { complain, notify } from "./notice.js";

/** Moves an upload into its store, and empties the control, so that the same file can be opened again. */
export function takeFile(contents, name) {
  if (contents === null || contents === undefined) return;
  const id = triggeredId();
  const content = contents.split(",")[1] ?? "";
  setProps(id, { contents: null });
  // The browser gives no text at all for a file that it cannot hold.
  if (!contents || (content.length * 3) / 4 > id.limit + 2) {
    complain(`${name} is larger than the limit of ${id.limit / 1e6} MB.`);
  } else setData(id.store, { name, content });
}

let deliver = (_picture) => {};

export async function promisePicture() {
  try {
    // Given a promise, the clipboard accepts the picture even after the click has long passed.
    const picture = new Promise((resolve) => {
      deliver = resolve;
    });
    await navigator.clipboard.write([new ClipboardItem({ "image/png": picture })]);
    notify("Picture copied.");
  } catch {
    complain("The browser refused the clipboard. Download the PNG instead.");
  }
}

export function deliverPicture(base64) {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  deliver(new Blob([bytes], { type: "image/png" }));
}

/** Prints a document without leaving the page. The frame runs no script. */
export function printPage(page) {
  if (!page) return;
  setData("printed-sheet", null); // so that the same one can be printed again
  document.querySelector("#printed")?.remove();
  const frame = document.createElement("iframe");
  frame.setAttribute("sandbox", "allow-same-origin allow-modals");
  Object.assign(frame, { id: "printed", className: "unseen", title: "For printing", tabIndex: -1, srcdoc: page });
  frame.addEventListener("load", () => frame.contentWindow?.print());
  document.body.append(frame);
}

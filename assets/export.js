// Dialogs, and the export dialog's preview and clipboard.
import { fetchFile, pageAddress } from "./files.js";
import { complain, notify } from "./notice.js";
import { wantedResults } from "./results.js";
import { post } from "./server.js";
import { request, settled } from "./session.js";

const dialog = () => document.getElementById("dialog");
export const closeDialog = () => dialog().close();

export async function openDialog(name) {
  await settled();
  const body = request({ name, address: pageAddress(), results: wantedResults() });
  dialog().innerHTML = (await post("dialog", body)).html;
  dialog().showModal();
  const form = dialog().querySelector("form.export");
  if (!form) return;
  let pause;
  form.addEventListener("input", ({ target }) => {
    const { title, chart } = form.elements;
    if (target === chart) title.value = title.defaultValue = chart.selectedOptions[0].text;
    clearTimeout(pause);
    pause = setTimeout(preview, 300, form);
  });
  preview(form);
}

/** The export dialog's settings, if the element is in it. A title left as it was means "the finding". */
export function choicesAround(element) {
  const fields = element.closest("form.export")?.elements;
  if (!fields) return {};
  const { title, size, chart } = fields;
  return { title: title.value === title.defaultValue ? "" : title.value, size: size.value, chart: chart.value };
}

async function preview(form) {
  const [image, turn] = [form.querySelector("img"), (form.turn = Symbol())];
  const file = await fetchFile({ what: "svg", ...choicesAround(form) }).catch(complain);
  if (!file || turn !== form.turn) return;
  URL.revokeObjectURL(image.src);
  image.src = URL.createObjectURL(file);
}

export async function copyPicture(button) {
  try {
    // Given a promise, the clipboard accepts the picture even after the click has long passed.
    const picture = fetchFile({ what: "png", ...choicesAround(button) });
    await navigator.clipboard.write([new ClipboardItem({ "image/png": picture })]);
    notify("Picture copied.");
  } catch {
    notify("The browser refused the clipboard. Download the PNG instead.", { bad: true });
  }
}

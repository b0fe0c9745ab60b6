// Reading a data file. It stays in this browser, and goes to the server afresh with each correction.
import { chooseFile } from "./files.js";
import { morph } from "./morph.js";
import { complain, notify } from "./notice.js";
import { post } from "./server.js";
import { request, settled } from "./session.js";

const LARGEST_FILE = 50e6;
/** A change to one of these makes the choices after it meaningless. */
const ORDER = ["encoding", "separator", "sheet", "header_row"];
const dialog = () => document.getElementById("dialog");
let upload = null;

async function preview() {
  const [{ file, choices }, turn] = [upload, (upload.turn = Symbol())];
  await settled();
  const body = new FormData();
  body.set("request", JSON.stringify(request({ choices })));
  body.set("file", file);
  document.body.classList.add("working");
  const answer = await post("data", body, { tries: 3 }).catch(complain);
  document.body.classList.remove("working");
  if (!answer || turn !== upload.turn) return;
  if (!dialog().querySelector(".upload") || !dialog().open) dialog().replaceChildren();
  morph(dialog(), answer.html, { force: true });
  if (!dialog().open) dialog().showModal();
}

function begin(file) {
  if (file.size > LARGEST_FILE) return notify(`${file.name ?? "That"} is larger than the limit of 50 MB.`, { bad: true });
  upload = { file, choices: { where: {} } };
  preview();
}

export const openData = async () => begin(await chooseFile(".csv,.tsv,.txt,.dat,.prn,.xlsx,.xls"));

export function pasteData() {
  dialog().innerHTML = `<form class="stack">
    <div class="heading"><h2 id="dialog-title">Paste data</h2><button type="button" class="link" data-command="close-dialog">Close</button></div>
    <textarea rows="12" aria-label="Pasted data" placeholder="Cells from a spreadsheet, or columns of text" autofocus></textarea>
    <p><button class="primary">Read</button></p><p class="status" role="status"></p></form>`;
  dialog().firstChild.onsubmit = () => begin(new Blob([dialog().querySelector("textarea").value]));
  dialog().showModal();
}

document.addEventListener("change", ({ target }) => {
  if (!target.closest(".guesses")) return;
  const { name, value } = target;
  target.typing = false;
  if (ORDER.includes(name)) {
    const kept = ORDER.slice(0, ORDER.indexOf(name)).map((key) => [key, upload.choices[key]]);
    upload.choices = { ...Object.fromEntries(kept), where: {} };
  }
  const { choices } = upload;
  if (name.startsWith("where:")) {
    // Later filters were chosen within the old value of this one.
    const entries = Object.entries(choices.where);
    const place = entries.findIndex(([column]) => column === name.slice(6));
    choices.where = Object.fromEntries([...entries.slice(0, place < 0 ? undefined : place), [name.slice(6), value]]);
  } else choices[name] = value || null;
  preview();
});

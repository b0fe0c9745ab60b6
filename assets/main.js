// Starts the page, and turns what the user does into actions for the server.
import { commands } from "./commands.js";
import { watchSliders } from "./drag.js";
import { restoreUnsent } from "./editor.js";
import { dispatch, start } from "./session.js";

const actionOf = (element) => JSON.parse(element.dataset.action);
const valueOf = (field) => (field.type === "checkbox" ? field.checked : field.value);

function perform(element, values) {
  if ("closes" in element.dataset) element.closest("dialog").close();
  return dispatch({ ...actionOf(element), ...values });
}

document.addEventListener("click", ({ target }) => {
  const button = target.closest("button");
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (!menu.contains(target) || button?.dataset.command) menu.open = false;
  }
  if (button?.dataset.action) perform(button);
  else if (button?.dataset.command) commands[button.dataset.command](button);
});

document.addEventListener("plotclick", ({ target, detail: { x, y } }) => {
  const action = target.closest("[data-click]")?.dataset.click;
  if (action) dispatch({ ...JSON.parse(action), x, y });
});

// What is being typed is left alone when the page is redrawn; see morph.js.
document.addEventListener("input", ({ target }) => (target.typing = true));

document.addEventListener("change", ({ target }) => {
  if (!target.dataset.action) return;
  target.typing = false;
  // A date field reports every keystroke of the year as a whole date.
  if (target.type === "date" && /^0/.test(target.value)) return void (target.typing = true);
  dispatch({ ...actionOf(target), value: valueOf(target) });
});

document.addEventListener("submit", async (event) => {
  event.preventDefault();
  const form = event.target;
  if (!form.dataset.action) return;
  const fields = [...form.elements].filter((field) => field.name);
  const values = Object.fromEntries(fields.map((field) => [field.name, valueOf(field)]));
  if (!(await perform(form, form.dataset.nests ? { [form.dataset.nests]: values } : values))) return;
  for (const field of fields) {
    field.typing = false;
    if ("clears" in form.dataset) Object.assign(field, field.type === "checkbox" ? { checked: false } : { value: "" });
  }
});

document.addEventListener("keydown", ({ key }) => {
  if (key !== "Escape") return;
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    menu.open = false;
    menu.querySelector("summary").focus();
  }
});

watchSliders();
start().then(restoreUnsent);

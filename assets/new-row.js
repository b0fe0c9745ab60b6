// The last row of each of the model's tables. It is sent whole and emptied at once, so that the next can be typed.
import { edited } from "./connection.js";
import { hasError } from "./errors.js";
import { setText } from "./field.js";
import { around, find, findAll, idOf, propsOf, setProps } from "./page.js";

const isField = (cell) => cell.matches("input");
const read = (cell) => (isField(cell) ? cell.value : (propsOf(idOf(cell))?.value ?? ""));
const write = (cell, value) => (isField(cell) ? setText(cell, value) : setProps(idOf(cell), { value }));
const cellsOf = (button) => findAll("input.input, button.dash-dropdown", button.closest("tr"));

async function add(button) {
  const cells = cellsOf(button);
  const values = cells.map(read);
  if (!values.some(Boolean) && find(":focus", button.closest("tr")) === cells[0]) return; // a second press of Enter
  setProps(idOf(button), { value: JSON.stringify(values) });
  for (const cell of cells) write(cell, "");
  cells[0].focus();
  await edited();
  const still = document.getElementById(button.id);
  if (!still || !hasError(still.id) || cellsOf(still).some(read)) return;
  for (const [index, cell] of cellsOf(still).entries()) write(cell, values[index]); // it was refused
}

document.addEventListener("click", (event) => {
  const button = around(event, "tr.new button.add");
  if (button) add(button);
});

document.addEventListener("keydown", (event) => {
  const row = event.key === "Enter" && !event.isComposing && around(event, "tr.new input.input")?.closest("tr");
  if (!row) return;
  event.preventDefault(); // or the press would go on to the first cell, which may be a menu
  add(find("button.add", row));
});

// After every key, a dcc.Input that reports on Enter puts the caret back where it was, a moment later. If the next key
// comes first, as on a busy machine, that scrambles the text. The browser keeps the caret in its place without it.
import { around } from "./dash.js";

addEventListener("focusin", (event) => {
  const input = around(event, ".dash-input-element");
  if (input instanceof HTMLInputElement) input.setSelectionRange = () => {};
});

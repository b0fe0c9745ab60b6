// Dash's sliders and dropdowns have no property for a label. They get that of the nearest `data-label` around them.
import { find, findAll } from "../page.js";

function set(element, name, value) {
  if (element && element.getAttribute(name) !== value) element.setAttribute(name, value);
}

export function nameControls() {
  // dcc.Upload's own input is only a means for the button inside it, which has the label and takes the focus.
  for (const input of findAll(".upload-button input")) set(input, "hidden", "");
  for (const holder of findAll("[data-label]")) {
    const { label, value } = holder.dataset;
    const slider = find("[role=slider]", holder);
    set(slider, "aria-label", label);
    if (value) set(slider, "aria-valuetext", value); // the slider itself counts positions

    const dropdown = find("button.dash-dropdown", holder);
    dropdown?.removeAttribute("aria-labelledby");
    set(dropdown, "role", "combobox");
    set(dropdown, "aria-label", label);
    set(dropdown, "tabindex", "0"); // in place of a stand-in that screen readers cannot see; see components.css
  }
}

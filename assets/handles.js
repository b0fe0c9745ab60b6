// What drag.js can follow: a slider, or a measure's band on a chart. Either counts the positions of one parameter.
import { forget } from "./field.js";
import { around, find } from "./page.js";

const EDGE_KEYS = { ArrowLeft: -1, ArrowRight: 1 };

function showIn(field, value) {
  if (!field) return;
  forget(field);
  field.value = value;
}

class SliderHandle {
  constructor(control) {
    this.control = control;
    this.parameter = control.dataset.control;
    this.thumb = control.querySelector("[role=slider]");
    this.last = Number(this.thumb.getAttribute("aria-valuemax"));
  }

  get position() {
    return Number(this.thumb.getAttribute("aria-valuenow"));
  }

  /** Returns the function that ends the watch. A callback on drag_value would be too slow; see dash/slider.js. */
  watch(moved) {
    const watcher = new MutationObserver(moved);
    watcher.observe(this.thumb, { attributeFilter: ["aria-valuenow"] });
    return () => watcher.disconnect();
  }

  /** The slider takes its own keys. */
  press() {}

  show(value) {
    showIn(this.control.querySelector("input"), value);
    this.thumb.setAttribute("aria-valuetext", value);
  }
}

/** labels.js draws a band anew with every frame, so this keeps what it needs and listens on the window. */
class BandHandle {
  constructor(grip, event) {
    const { moves, position, last, pixels } = grip.dataset;
    this.parameter = moves;
    this.last = Number(last);
    this.position = Number(position);
    this.grabbed = { position: this.position, x: event.clientX, pixels: Number(pixels) };
    this.moved = () => {};
  }

  moveTo(position) {
    const within = Math.min(Math.max(Math.round(position), 0), this.last);
    if (within === this.position) return;
    this.position = within;
    this.moved();
  }

  watch(moved) {
    this.moved = moved;
    const { position, x, pixels } = this.grabbed;
    const follow = (event) => x === undefined || this.moveTo(position + (event.clientX - x) / pixels);
    addEventListener("pointermove", follow);
    return () => removeEventListener("pointermove", follow);
  }

  press(event) {
    event.preventDefault();
    this.moveTo(this.position + (EDGE_KEYS[event.key] ?? 0));
  }

  show(value) {
    showIn(find(`[data-control="${this.parameter}"] input`), value);
  }
}

/** The handle that a pointer or key event is meant for. With Shift, the arrow keys move a band's end. */
export function handleAt(event) {
  const control = around(event, ".dash-slider-root")?.closest("[data-parameter]");
  if (control) return new SliderHandle(control);
  const band = around(event, ".labels .band");
  if (!band) return null;
  const isKey = event.type === "keydown";
  const grip = isKey && event.shiftKey ? find(".end", band) : around(event, "[data-moves]");
  return grip && (!isKey || event.key in EDGE_KEYS) ? new BandHandle(grip, event) : null;
}

// A band lies over the plot, whose tooltip must still follow the pointer.
addEventListener("mousemove", (event) => {
  const plot = around(event, ".labels .band")?.closest(".plot");
  if (plot && !event.buttons) plot.querySelector(".nsewdrag")?.dispatchEvent(new MouseEvent("mousemove", event));
});

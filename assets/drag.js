// Dragging a slider. The server computes exact frames for where the pointer is heading, a round trip ahead, and
// each redraw shows the nearest one whole: number field, readouts and chart always belong to the same value.
import { notify } from "./notice.js";
import { typed, valueAt } from "./scale.js";
import { post } from "./server.js";
import { dispatch, request, settled, showFrame } from "./session.js";

const FRAME_MS = 24; // no use fetching frames faster than Plotly draws them
const MOST_FRAMES = 10;
const CLICK_MS = 150;
const KEYBOARD_PAUSE_MS = 350;
let roundTrip = 30;
let drag = null;
let pointerDown = false;
let lastKey = {};

class Drag {
  constructor(slider) {
    this.slider = slider;
    this.knob = slider.dataset.knob;
    this.control = slider.closest(".control");
    this.frames = new Map();
    this.moves = [];
    this.shown = null;
    this.stop = new AbortController();
    this.control.held = true;
    document.body.classList.add("dragging");
  }

  get position() {
    return Number(this.slider.value);
  }

  moved() {
    const now = performance.now();
    this.moves = [...this.moves.filter(([time]) => now - time < 200), [now, this.position]];
    this.slider.setAttribute("aria-valuenow", this.position);
    this.slider.setAttribute("aria-valuetext", typed(valueAt(this.slider, this.position)));
    // A click on the track is over before any frame could show, and then costs the server one request, not two.
    if (this.moves.length > 1 || !pointerDown) this.fetch();
    else this.rest = setTimeout(() => drag === this && this.fetch(), CLICK_MS);
    this.redrawSoon();
  }

  /** Positions a millisecond. */
  speed() {
    const [[firstTime, first], [lastTime, last]] = [this.moves[0], this.moves.at(-1)];
    const moving = pointerDown && lastTime > firstTime && performance.now() - lastTime < 100;
    return moving ? (last - first) / (lastTime - firstTime) : 0;
  }

  /** Where the pointer will be between this answer and the next. */
  ahead() {
    const count = Math.min(Math.ceil(roundTrip / FRAME_MS), MOST_FRAMES);
    const speed = this.speed();
    const places = Array.from({ length: count }, (_, index) => this.position + speed * roundTrip * (1 + index / count));
    const positions = new Set(places.map((place) => Math.min(Math.max(Math.round(place), 0), this.slider.max)));
    return [...positions].filter((position) => !this.frames.has(position));
  }

  async fetch() {
    if (this.fetching) return;
    this.fetching = true;
    await settled();
    for (let positions; drag === this && (positions = this.ahead()).length; ) {
      const started = performance.now();
      const body = request({ knob: this.knob, values: positions.map((position) => valueAt(this.slider, position)) });
      const frames = await post("frames", body, { signal: this.stop.signal }).catch(() => null);
      if (!frames) break;
      roundTrip = (roundTrip + Math.min(performance.now() - started, 400)) / 2;
      frames.forEach((frame, index) => this.frames.set(positions[index], frame));
      this.redrawSoon();
    }
    this.fetching = false;
    // A pointer that has come to rest still needs the frame for exactly where it is.
    clearTimeout(this.rest);
    if (drag === this && !this.frames.has(this.position)) this.rest = setTimeout(() => this.fetch(), 60);
  }

  redrawSoon() {
    this.pending ??= requestAnimationFrame(() => {
      this.pending = null;
      if (drag === this) this.redraw();
    });
  }

  redraw() {
    const distance = (position) => (position === null ? Infinity : Math.abs(position - this.position));
    const nearest = [...this.frames.keys()].reduce((best, next) => (distance(next) < distance(best) ? next : best), this.shown);
    if (nearest === this.shown) return;
    this.shown = nearest;
    const [frame, value] = [this.frames.get(nearest), valueAt(this.slider, nearest)];
    this.control.querySelector(".number").value = typed(value);
    document.body.classList.toggle("stale", Boolean(frame.error));
    notify(frame.error, { bad: true });
    if (!frame.error) showFrame(frame, { do: "set", knob: this.knob, value });
  }

  finish() {
    drag = null;
    clearTimeout(this.pause);
    this.stop.abort();
    this.control.held = false;
    document.body.classList.remove("dragging");
    dispatch({ do: "set", knob: this.knob, value: valueAt(this.slider, this.position) }, { remember: !this.continues });
  }
}

export function watchSliders() {
  // Anything else that the user does comes after the slider's change, so that change is sent first.
  const finishUnless = ({ target }) => target !== drag?.slider && drag?.finish();
  const release = () => {
    if (pointerDown) drag?.finish();
    pointerDown = false;
  };
  document.addEventListener("pointerdown", (event) => {
    finishUnless(event);
    pointerDown = event.target.type === "range";
  });
  document.addEventListener("focusin", finishUnless);
  for (const type of ["pointerup", "pointercancel"]) document.addEventListener(type, release);
  document.addEventListener("input", ({ target }) => {
    if (!target.dataset.knob) return;
    finishUnless({ target });
    const continues = !pointerDown && lastKey.target === target && performance.now() - lastKey.time < KEYBOARD_PAUSE_MS;
    lastKey = pointerDown ? {} : { target, time: performance.now() };
    drag ??= Object.assign(new Drag(target), { continues });
    if (!pointerDown && !continues) return drag.finish();
    drag.moved();
    clearTimeout(drag.pause);
    // The first of a burst of arrow keys is sent at once; the rest join its step in the history.
    if (!pointerDown) drag.pause = setTimeout(() => drag.finish(), KEYBOARD_PAUSE_MS);
  });
}

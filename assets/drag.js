// Dragging a slider or a band; components/drag.py is the server's half. The server computes exact frames for where the pointer
// is heading, a round trip ahead, and each redraw shows the nearest one. Some frames have the words too, and so
// has the one at which the pointer rests.
import { hold } from "./connection.js";
import { callDirectly } from "./dash/requests.js";
import { dataOf, find, setData, triggeredId } from "./page.js";
import { handleAt } from "./handles.js";
import { notify } from "./notice.js";
import { showFigure } from "./plot.js";

const FRAME_MS = 14; // no use fetching frames faster than a screen shows them
const BATCH_MS = 60; // a request costs Dash as much as several frames, so each asks for a little more
const MOST_FRAMES = 24;
const CLICK_MS = 150;
const RETRY_MS = 500;
const KEYBOARD_PAUSE_MS = 250;
const PREVIEW_PAUSE_MS = 120; // leaves the server and the browser time for frames
let roundTrip = 70;
let lastParameter = "";
let isPointerDown = false;
/** @type {Drag | null} */
let drag = null;

class Drag {
  constructor(handle) {
    this.handle = handle;
    this.parameter = handle.parameter;
    lastParameter = this.parameter;
    this.start = this.position;
    this.hasMoved = false;
    this.frames = new Map();
    this.worded = new Map();
    this.shownWords = Infinity;
    /** @type {[time: number, position: number][]} */
    this.moves = [];
    this.shown = Infinity;
    this.shownFrame = undefined;
    this.askedAt = 0;
    this.isPreviewed = false;
    this.isPreviewing = false;
    this.previewed = this.start;
    this.timers = { rest: 0, keys: 0, redraw: 0 };
    this.release = hold();
    this.unwatch = handle.watch(() => this.moved());
  }

  get position() {
    return this.handle.position;
  }

  moved() {
    const now = performance.now();
    this.hasMoved = true;
    this.moves = [...this.moves.filter(([time]) => now - time < 400), [now, this.position]];
    document.body.classList.toggle("dragging", true);
    // A click on the track is over before any frame could show, and then costs the server none.
    if (this.moves.length > 1 || !isPointerDown) this.ask();
    clearTimeout(this.timers.rest);
    this.timers.rest = setTimeout(() => this.ask(), CLICK_MS); // a pointer at rest needs the frame for where it is
    this.redrawSoon();
  }

  /** Positions a millisecond. */
  speed() {
    const [firstTime, first] = this.moves[0];
    const [lastTime, last] = this.moves[this.moves.length - 1];
    const isMoving = isPointerDown && lastTime > firstTime && performance.now() - lastTime < CLICK_MS;
    return isMoving ? (last - first) / (lastTime - firstTime) : 0;
  }

  /** The positions that the pointer will pass between this answer and the next, and that have no frame near them. */
  ahead() {
    const speed = this.speed();
    if (!speed) return this.worded.has(this.position) ? [] : [this.position];
    // On a busy machine the slider moves less often, and more frames than moves would only make it busier.
    const step = Math.max(
      FRAME_MS,
      (0.7 * (this.moves[this.moves.length - 1][0] - this.moves[0][0])) / this.moves.length,
    );
    const near = Math.max(0.5, 0.5 * Math.abs(speed) * step);
    const last = this.handle.last;
    const held = [...this.frames.keys()];
    const positions = [];
    for (let time = roundTrip; time < 2.4 * roundTrip + BATCH_MS; time += step) {
      const position = Math.min(Math.max(Math.round(this.position + speed * time), 0), last);
      if ([...held, ...positions].some((other) => Math.abs(other - position) < near)) continue;
      if (!positions.length && time > 1.8 * roundTrip) break; // not due yet
      positions.push(position);
    }
    return positions.slice(0, MOST_FRAMES);
  }

  ask() {
    const positions = this.askedAt || drag !== this ? [] : this.ahead();
    if (!positions.length) return;
    this.askedAt = performance.now();
    const wanted = { parameter: this.parameter, positions };
    callDirectly("frames", { "frames-wanted": wanted }, { workspace: dataOf("workspace"), screen: dataOf("screen") })
      .catch(() => undefined)
      .then((answer) => (answer ? this.answered(answer) : this.failed()));
  }

  /** The drag goes on, and asks again after a pause. */
  failed() {
    this.askedAt = 0;
    setTimeout(() => this.ask(), RETRY_MS);
  }

  answered({ frames, previewed }) {
    roundTrip = (roundTrip + Math.min(performance.now() - this.askedAt, 400)) / 2;
    this.askedAt = 0;
    this.isPreviewed = previewed;
    for (const frame of frames) {
      const lines = frame.shown?.figure?.data ?? [];
      for (const line of lines) if (typeof line.x === "number") line.x = lines[line.x].x;
      if (!this.worded.has(frame.position)) this.frames.set(frame.position, frame);
      if (frame.error || frame.shown.readings) this.worded.set(frame.position, frame.shown?.readings ?? {});
    }
    this.ask();
    this.redrawSoon();
  }

  redrawSoon() {
    this.timers.redraw ||= requestAnimationFrame(() => {
      this.timers.redraw = 0;
      if (drag === this) this.redraw();
    });
  }

  /** The position closest to the slider's, of those held and the one on screen. */
  nearest(held, shown) {
    const here = this.position;
    let best = shown;
    for (const position of held.keys()) if (Math.abs(position - here) < Math.abs(best - here)) best = position;
    return best;
  }

  redraw() {
    const words = this.nearest(this.worded, this.shownWords);
    if (words !== this.shownWords) showReadings(this.worded.get(words));
    this.shownWords = words;
    const nearest = this.nearest(this.frames, this.shown);
    const frame = this.frames.get(nearest);
    if (frame === this.shownFrame) return; // a position's rough frame gives way to its exact one
    this.shown = nearest;
    this.shownFrame = frame;
    const { value, error, shown, readings } = frame;
    this.handle.show(value);
    if (error || document.body.classList.contains("stale")) notify(error ?? "", true);
    document.body.classList.toggle("stale", Boolean(error));
    if (error) return;
    showReadings(readings);
    if (shown.figure) showFigure(find(`#plot-${shown.chart} .js-plotly-plot`), shown.figure);
    this.preview();
  }

  preview() {
    if (!this.isPreviewed || this.isPreviewing || this.previewed === this.shown || drag !== this) return;
    if (this.frames.get(this.shown).error) return;
    this.isPreviewing = true;
    this.previewed = this.shown;
    setData("preview", { parameter: this.parameter, position: this.shown });
  }

  finish() {
    if (drag !== this) return;
    drag = null;
    this.unwatch();
    clearTimeout(this.timers.keys);
    document.body.classList.remove("dragging", "stale");
    if (this.hasMoved || this.position !== this.start)
      setData("released", { parameter: this.parameter, position: this.position });
    this.release();
  }
}

function showReadings(readings) {
  for (const [id, [text, kind]] of Object.entries(readings)) {
    const element = document.getElementById(id);
    if (!element) continue;
    if (element instanceof HTMLProgressElement) element.value = Number(text);
    else if (element.textContent !== text) element.textContent = text;
    if (element.className !== kind) element.className = kind;
  }
}

/** The slider reports its value when the pointer lets go of it, and after every key. */
export function sliderSet(position) {
  const { parameter } = triggeredId();
  if (parameter !== lastParameter) setData("released", { parameter, position }); // not by pointer or key, then
}

export function takePreview() {
  const current = drag;
  setTimeout(() => {
    if (!current) return;
    current.isPreviewing = false;
    current.preview();
  }, PREVIEW_PAUSE_MS);
}

/** Anything else that the user does comes after the slider's change, so that change is sent first. */
function begin(event) {
  const handle = handleAt(event);
  if (drag && (drag.parameter !== handle?.parameter || event.type === "pointerdown")) drag.finish();
  if (handle) drag ??= new Drag(handle);
  return drag;
}

function onPointerDown(event) {
  isPointerDown = true;
  begin(event);
}

export const finishDrag = () => drag?.finish();

function onPointerUp() {
  isPointerDown = false;
  drag?.finish();
}

/** A burst of arrow keys is one change, and one step for Back. */
function onKeyDown(event) {
  if (isPointerDown || event.key === "Shift") return;
  if (!/^(Arrow|Page|Home|End)/.test(event.key)) return drag?.finish();
  const current = begin(event);
  if (!current) return;
  current.handle.press(event);
  clearTimeout(current.timers.keys);
  current.timers.keys = setTimeout(() => current.finish(), KEYBOARD_PAUSE_MS);
}

addEventListener("pointerdown", onPointerDown, { capture: true });
addEventListener("keydown", onKeyDown, { capture: true });
for (const type of ["pointerup", "pointercancel"]) addEventListener(type, onPointerUp);

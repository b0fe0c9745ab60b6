// Sketching a prediction on the main chart, whose last line the server leaves blank. Heights are percentages.
import { around, find, noUpdate } from "./page.js";

const KEY_STEP = 5;

let question = "";
/** @type {(number | null)[]} */
let heights = [];
/** Where the pen was last, as [place, height]. */
let pen = [0, 0];
let isDown = false;

/** @returns {any} */
const graph = () => find("#sketch-pad") && find("#chart .js-plotly-plot");
const within = (value, most) => Math.min(Math.max(Math.round(value), 0), most);

/** A figure that comes anew from the server, as after a resize, gets the sketch back. Another question does not. */
export function showSketch() {
  const step = find("#sketch-pad")?.dataset.step ?? "";
  if (step !== question) [question, heights, pen] = [step, [], [0, 0]];
  const plot = graph();
  const line = plot?.data?.at(-1);
  if (!heights.length || line?.name !== "Your sketch") return;
  const top = plot.layout.meta.cells[0].y[1];
  const y = heights.map((height) => (height === null ? null : (height * top) / 100));
  if (y.every((value, place) => value === line.y[place])) return;
  Plotly.react(plot, [...plot.data.slice(0, -1), { ...line, y, connectgaps: true }], plot.layout);
}

function drawTo(place, height) {
  if (!heights.length)
    heights = graph()
      .data.at(-1)
      .x.map(() => null);
  const [from, to] = [pen, [within(place, heights.length - 1), within(height, 100)]];
  const length = Math.abs(to[0] - from[0]);
  for (let done = 0; done <= length; done++) {
    const share = length ? done / length : 1;
    heights[from[0] + done * Math.sign(to[0] - from[0])] = Math.round(from[1] + share * (to[1] - from[1]));
  }
  pen = to;
  requestAnimationFrame(showSketch);
}

function pointed({ clientX, clientY }) {
  const area = graph().querySelector(".nsewdrag").getBoundingClientRect();
  const last = graph().data.at(-1).x.length - 1;
  return [
    within(((clientX - area.left) / area.width) * last, last),
    within(((area.bottom - clientY) / area.height) * 100, 100),
  ];
}

addEventListener("pointerdown", (event) => {
  isDown = Boolean(around(event, "#plot-curves") && graph()?.querySelector(".nsewdrag"));
  if (!isDown) return;
  event.preventDefault();
  pen = pointed(event);
  drawTo(pen[0], pen[1]);
});
addEventListener("pointermove", (event) => {
  if (!isDown || !graph()) return;
  const [place, height] = pointed(event);
  drawTo(place, height);
});
for (const ending of ["pointerup", "pointercancel"])
  addEventListener(ending, () => {
    isDown = false;
  });

addEventListener("keydown", (event) => {
  const move = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, KEY_STEP], ArrowDown: [0, -KEY_STEP] }[event.key];
  if (!move || !around(event, "#sketch-pad")) return;
  event.preventDefault();
  drawTo(pen[0] + move[0], pen[1] + move[1]);
});

/** From the first drawn place to the last, with any gap bridged as it is on the chart. */
export function takeSketch(clicks) {
  if (!clicks) return noUpdate();
  const drawn = heights.flatMap((height, place) => (height === null ? [] : [[place, height]]));
  const bridged = drawn.flatMap(([place, height], index) => {
    const [next, nextHeight] = drawn[index + 1] ?? [place + 1, height];
    const slope = (nextHeight - height) / (next - place);
    return Array.from({ length: next - place }, (_, past) => Math.round(height + past * slope));
  });
  return { first: drawn[0]?.[0] ?? 0, heights: bridged };
}

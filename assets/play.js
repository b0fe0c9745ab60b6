// Play: time runs along the chart while the flow diagram fills and drains. components/views/player.py sends the film.
import { around, find, findAll, setProps, wasTriggered } from "./page.js";

const SECONDS = 14;
const SLIDER_MS = 100; // each move of the slider goes through Dash, which is too slow for every frame
/** @type {any} */
let film = null;
let share = 0;
let isPlaying = false;
let isScrubbing = false;
let wantsFocus = false;
let slider = { moment: -1, time: 0 };

export function play(_view, newFilm, scrubbed) {
  const opens = newFilm && !film;
  film = newFilm;
  if (opens) {
    share = 0;
    wantsFocus = true;
    isPlaying = !matchMedia("(prefers-reduced-motion: reduce)").matches;
    isScrubbing = false;
    requestAnimationFrame((now) => tick(now, now));
  } else if (film && wasTriggered("play-time") && isScrubbing) share = scrubbed / Math.max(film.days.length - 1, 1);
}

/** It paints while paused too, because a change of the scenario draws the diagram and the chart anew. */
function tick(now, before) {
  if (!film) return find("#plot-curves .veils")?.replaceChildren();
  if (isPlaying) share = Math.min(1, share + (now - before) / 1000 / SECONDS);
  isPlaying &&= share < 1;
  const moment = Math.round(share * (film.days.length - 1));
  if (!isScrubbing && moment !== slider.moment && now - slider.time > SLIDER_MS && find("#play-time")) {
    slider = { moment, time: now };
    setProps("play-time", { value: moment });
  }
  paint(moment);
  veil(film.days[moment]);
  requestAnimationFrame((next) => tick(next, now));
}

function write(element, text) {
  if (element && element.textContent !== text) element.textContent = text;
}

function paint(moment) {
  for (const box of findAll("#player [data-compartment]")) {
    const compartment = film.compartments[box.dataset.compartment ?? ""];
    box.style.setProperty("--level", compartment?.levels[moment] ?? 0);
    write(find(".label", box), compartment?.texts[moment] ?? "");
  }
  for (const arrow of findAll("#player [data-flows]")) {
    const flows = arrow.dataset.flows?.split(",") ?? [];
    const size = flows.reduce((sum, flow) => sum + (film.flows[flow]?.[moment] ?? 0), 0);
    arrow.style.setProperty("--width", String(0.6 + 7 * Math.sqrt(Math.min(size, 1))));
  }
  write(find("#play-moment"), film.times[moment]);
  write(find("#pause"), isPlaying ? "Pause" : "Play");
  // The button that opened the player has gone, and took the focus with it.
  if (wantsFocus && find("#pause")) {
    if (document.activeElement === document.body) find("#pause")?.focus({ preventScroll: true });
    wantsFocus = false;
  }
  find("#play-time [role=slider]")?.setAttribute("aria-valuetext", film.times[moment]);
}

/** Pale the part of each panel that is still to come. */
function veil(day) {
  /** @type {any} */
  const graph = find("#chart .js-plotly-plot");
  const layer = find("#plot-curves .veils");
  const cells = graph?.layout?.meta?.cells ?? [];
  if (!layer) return;
  if (layer.children.length !== cells.length) layer.replaceChildren(...cells.map(() => document.createElement("div")));
  for (const [index, pane] of findAll("div", layer).entries()) {
    const x = graph._fullLayout[`xaxis${cells[index].axis}`];
    const y = graph._fullLayout[`yaxis${cells[index].axis}`];
    const now = x.type === "date" ? x.d2c(film.dayZero) + day * 864e5 : day;
    const past = Math.min(Math.max(x.c2p(now), 0), x._length);
    pane.style.cssText = `left:${x._offset + past}px;top:${y._offset}px;width:${x._length - past}px;height:${y._length}px`;
  }
}

function onTouch(event) {
  if (!around(event, "#play-time") || event.key === "Tab") return;
  isPlaying = false;
  isScrubbing = true;
}

// Not through Dash, which would fold a press into the next move of the time slider.
document.addEventListener("click", (event) => {
  if (!around(event, "#pause")) return;
  isPlaying = !isPlaying;
  isScrubbing = false;
  if (isPlaying && share === 1) share = 0;
});

for (const type of ["pointerdown", "keydown"]) document.addEventListener(type, onTouch, { capture: true });

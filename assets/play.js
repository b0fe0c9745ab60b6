// Play: time runs along the chart while the flow diagram fills and drains. components/player.py sends every moment.
import { plotIn } from "./plot.js";

const SECONDS = 14;
let film = null;
let share = 0;
let playing = false;
let last = 0;

const player = () => document.querySelector(".player");

function paint() {
  const host = player();
  const moment = Math.round(share * (film.days.length - 1));
  for (const box of host.querySelectorAll("[data-compartment]")) {
    const { levels, texts } = film.compartments[box.dataset.compartment];
    box.style.setProperty("--level", levels[moment]);
    box.querySelector(".label").textContent = texts[moment];
  }
  for (const arrow of host.querySelectorAll("[data-flows]")) {
    const size = arrow.dataset.flows.split(",").reduce((sum, flow) => sum + film.flows[flow][moment], 0);
    arrow.style.setProperty("--width", 0.6 + 7 * Math.sqrt(Math.min(size, 1)));
  }
  const scrubber = host.querySelector("[type=range]");
  scrubber.value = share * scrubber.max;
  scrubber.ariaValueText = host.querySelector("output").textContent = film.times[moment];
  host.querySelector("[data-command=pause]").textContent = playing ? "Pause" : "Play";
  veil(film.days[moment]);
}

/** Pale the part of each panel that is still to come. */
function veil(day) {
  const host = document.getElementById("curves");
  host.querySelector(".veils")?.remove();
  const plot = plotIn(host);
  if (day === undefined || !plot?.graph._fullLayout) return;
  const veils = Object.assign(document.createElement("div"), { className: "veils" });
  for (const { axis } of plot.figure.rows.flat()) {
    const [x, y] = ["x", "y"].map((name) => plot.graph._fullLayout[`${name}axis${axis}`]);
    const now = x.type === "date" ? x.d2c(film.dayZero) + day * 864e5 : day;
    const left = Math.min(Math.max(x.c2p(now), 0), x._length);
    const style = `left:${x._offset + left}px;top:${y._offset}px;width:${x._length - left}px;height:${y._length}px`;
    veils.append(Object.assign(document.createElement("div"), { style }));
  }
  host.lastChild.before(veils);
}

function tick(now) {
  if (!playing || !player()) return;
  share = Math.min(1, share + Math.max(0, now - last) / 1000 / SECONDS);
  [last, playing] = [now, share < 1];
  paint();
  requestAnimationFrame(tick);
}

export function togglePlaying() {
  playing = !playing;
  if (playing && share === 1) share = 0;
  last = performance.now();
  paint();
  requestAnimationFrame(tick);
}

document.addEventListener("viewshown", () => {
  const opened = !film;
  film = player() && JSON.parse(player().dataset.film);
  if (!film) {
    [share, playing] = [0, false];
    if (!opened) veil();
  } else if (opened && !matchMedia("(prefers-reduced-motion: reduce)").matches) togglePlaying();
  else paint();
});

document.addEventListener("input", ({ target }) => {
  if (!target.matches(".player [type=range]")) return;
  [share, playing] = [target.value / target.max, false];
  paint();
});

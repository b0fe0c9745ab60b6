// Draws a figure from lazaretto/figures/plotly.py: lays its panels out in pixels, and keeps its axes still.
import { endLabelWidth, placeLabels } from "./labels.js";
import { remember, retraced } from "./retrace.js";

const CONFIG = { displayModeBar: false, doubleClick: false, showTips: false, showAxisDragHandles: false };
const plots = new Map();

/** Resolves once Dash has built the shell and its dcc.Graph has loaded Plotly. */
export const plotlyReady = new Promise(function check(resolve) {
  const graph = document.querySelector("#chart .js-plotly-plot");
  if (graph?._ev?.listenerCount("plotly_restyle")) resolve();
  else setTimeout(check, 8, resolve);
});

const resized = new ResizeObserver((entries) => {
  for (const { target } of entries) requestAnimationFrame(() => plots.get(target)?.resize());
});

export function draw(host, figure) {
  for (const [old, plot] of plots) {
    if (old.isConnected) continue;
    Plotly.purge(plot.graph);
    resized.unobserve(old);
    plots.delete(old);
  }
  for (const trace of figure.data) if (typeof trace.x === "number") trace.x = figure.xs[trace.x];
  if (!plots.has(host)) plots.set(host, new Plot(host));
  plots.get(host).draw(figure);
}

export const plotIn = (host) => plots.get(host);

class Plot {
  constructor(host) {
    if (!host.firstChild) host.innerHTML = '<div class="graph"></div><div class="labels"></div>';
    this.host = host;
    this.graph = host.querySelector(".js-plotly-plot") ?? host.firstChild;
    this.held = {};
    this.zoom = {};
    // dcc.Graph would answer a zoom by redrawing its own, empty, figure.
    for (const event of ["plotly_relayout", "plotly_restyle"]) this.graph.removeAllListeners?.(event);
    host.addEventListener("dblclick", () => this.unzoom());
    resized.observe(host);
  }

  resize() {
    if (this.host.clientWidth && `${this.host.clientWidth}x${this.host.clientHeight}` !== this.size) this.draw(this.figure);
  }

  unzoom() {
    this.zoom = {};
    this.draw(this.figure);
  }

  draw(figure) {
    this.figure = figure;
    const { host, graph } = this;
    const layout = structuredClone(figure.layout);
    if (this.rows !== figure.rows.length) {
      this.rows = figure.rows.length;
      host.style.setProperty("--rows", this.rows);
    }
    [layout.width, layout.height] = [host.clientWidth, host.clientHeight];
    if (!layout.width) return;
    this.size = `${layout.width}x${layout.height}`;
    for (const cell of figure.rows.flat()) this.steady(layout, cell);
    arrange(figure, layout, (cell) => this.held[`yaxis${cell.axis}`].tick);
    if (!(document.body.classList.contains("dragging") && retraced(graph, figure.data, layout))) {
      remember(graph, figure.data, layout);
      Plotly.react(graph, figure.data, layout, CONFIG);
    }
    graph.setAttribute("role", "img");
    graph.setAttribute("aria-label", figure.summary);
    this.label();
    if (!this.listening) this.listen();
  }

  label() {
    placeLabels(this.host.lastChild, this.figure, this.graph._fullLayout, Object.keys(this.zoom).length && (() => this.unzoom()));
  }

  listen() {
    this.listening = true;
    this.graph.on("plotly_relayout", (change) => {
      for (const axis of new Set(Object.keys(change).map((key) => key.split(".")[0]))) {
        if (this.held[axis]) this.zoom[axis] = [...this.graph.layout[axis].range];
      }
      this.label();
    });
    // Plotly's own click event needs a finished hover, which a tap or a quick click does not have.
    this.graph.addEventListener("pointerdown", (down) => {
      if (!down.target.matches(".nsewdrag")) return;
      const [box, { xaxis, yaxis }] = [down.target.getBoundingClientRect(), this.graph._fullLayout];
      const detail = { x: xaxis.p2c(down.clientX - box.left), y: yaxis.p2c(down.clientY - box.top) };
      const released = (up) => {
        if (Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY) > 4) return;
        this.host.dispatchEvent(new CustomEvent("plotclick", { bubbles: true, detail }));
      };
      addEventListener("pointerup", released, { once: true });
    });
  }

  /** Keep the user's zoom, and change the y range only when the curves leave it or shrink to under half of it. */
  steady(layout, cell) {
    const dragging = document.body.classList.contains("dragging");
    for (const name of [`xaxis${cell.axis}`, `yaxis${cell.axis}`]) {
      const axis = layout[name];
      const identity = `${cell.identity}|${axis.type}|${name[0] === "x" || !cell.steady ? axis.range : ""}`;
      const old = this.held[name]?.identity === identity ? this.held[name] : null;
      let tick = cell.tick;
      if (!old) delete this.zoom[name];
      else if (name[0] === "y" && cell.steady) {
        const [[low, high], [oldLow, oldHigh]] = [axis.range, old.range];
        const fits = low >= oldLow && high <= oldHigh + 0.04 * (oldHigh - oldLow);
        if (fits && (dragging || high - low > 0.55 * (oldHigh - oldLow))) [axis.range, tick] = [old.range, old.tick];
        else if (dragging) {
          const room = 0.3 * (high - low);
          axis.range = [Math.min(low, oldLow), high > oldHigh ? high + room : oldHigh];
          tick = Math.max(tick + 1, old.tick);
        }
      }
      this.held[name] = { identity, range: [...axis.range], tick };
      if (this.zoom[name]) axis.range = [...this.zoom[name]];
    }
  }
}

/** Give each panel its domain, leaving room for ticks, titles and labels. */
function arrange(figure, layout, tickLength) {
  const { width, height, font } = layout;
  const total = figure.heights.reduce((sum, share) => sum + share);
  const columns = Math.max(...figure.rows.map((row) => row.length));
  const gutter = (cell) => Math.min(tickLength(cell) * font.size * 0.6 + 12, width * 0.45);
  const leftmost = Math.max(...figure.rows.map((row) => gutter(row[0])));
  const labelsOf = (cell) => figure.labels.filter((label) => label.axis === cell.axis);
  // Panels stacked in one column share their right edge, so that days line up.
  const stacked = columns === 1 ? figure.labels : null;
  let top = 0;
  figure.rows.forEach((row, index) => {
    const tall = (height * figure.heights[index]) / total;
    const wide = width / (index && figure.heights[0] === 1 ? columns : row.length);
    row.forEach((cell, column) => {
      const [x, y] = [layout[`xaxis${cell.axis}`], layout[`yaxis${cell.axis}`]];
      const labels = labelsOf(cell);
      const keyWidth = labels.reduce((sum, it) => sum + (it.kind === "key" ? it.text.length * font.size * 0.56 + 40 : 0), 0);
      const above = font.size * (2.1 + 1.5 * Math.ceil(keyWidth / wide));
      const below = font.size * (2.2 + 1.5 * cell.titled + 1.2 * (x.type === "date"));
      const right = cell.colourbar ? font.size * 7 : Math.max(font.size * 1.8, endLabelWidth(stacked ?? labels, font, wide));
      const left = column * wide + (column ? gutter(cell) : leftmost);
      const [start, end] = [left, Math.max(left + 20, (column + 1) * wide - right)];
      const [ceiling, floor] = [top + above, Math.max(top + above + 10, top + tall - below)];
      x.domain = [start / width, Math.min(1, end / width)];
      y.domain = [Math.max(0, 1 - floor / height), 1 - ceiling / height];
      x.nticks = Math.max(3, Math.round((end - start) / (font.size * 6.5)));
      y.nticks = Math.max(3, Math.round((floor - ceiling) / (font.size * 3.8)));
      cell.box = { left: column * wide, right: (column + 1) * wide, top };
      const bar = figure.data.find((trace) => trace.colorbar && trace.xaxis === `x${cell.axis}`)?.colorbar;
      if (bar) Object.assign(bar, { x: x.domain[1] + 12 / width, y: y.domain[0], len: y.domain[1] - y.domain[0] });
    });
    top += tall;
  });
}

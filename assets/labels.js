// A chart's labels, from its `layout.meta`, as elements over the plot. They dodge each other in pixels, which Plotly's
// annotations cannot, and those at the ends of a model's lines are buttons that hide and show them.
import { find, findAll, setData } from "./page.js";

const ruler = document.createElement("canvas").getContext("2d");
const watched = new WeakSet();

export function watchGraphs() {
  for (const graph of findAll(".plot .js-plotly-plot")) watch(graph);
}

function watch(graph) {
  if (watched.has(graph) || !graph.on) return;
  watched.add(graph);
  for (const event of ["plotly_afterplot", "plotly_relayout"]) graph.on(event, () => placeLabels(graph));
  graph.addEventListener("dblclick", () => Plotly.relayout(graph, unzoomed(graph)));
  placeLabels(graph);
}

function textWidth(text, font) {
  if (!ruler) return 0;
  ruler.font = `600 ${font.size}px ${font.family}`;
  return ruler.measureText(text).width;
}

/** Positions as near the wanted ones as possible, `gap` apart and between the limits. */
function spreadOut(wanted, gap, least, most) {
  const order = wanted.map((_, index) => index).sort((a, b) => wanted[a] - wanted[b]);
  const placed = [...wanted];
  let floor = least;
  for (const index of order) {
    placed[index] = Math.max(placed[index], floor);
    floor = placed[index] + gap;
  }
  let ceiling = most;
  for (const index of order.reverse()) {
    placed[index] = Math.min(placed[index], ceiling);
    ceiling = placed[index] - gap;
  }
  return placed;
}

function element(tag, className, colour, ...content) {
  const made = Object.assign(document.createElement(tag), { className });
  made.style.color = colour;
  made.append(...content);
  return made;
}

function at(made, left, top, width) {
  Object.assign(made.style, { left: `${Math.round(left)}px`, top: `${Math.round(top)}px`, maxWidth: `${width}px` });
  return made;
}

function tag(label) {
  if (!label.key) return element("span", label.kind, label.colour, label.text);
  const button = element("button", label.kind, label.colour, label.text);
  Object.assign(button, { title: "Hide or show", ariaPressed: String(!label.hidden), name: label.key });
  button.onclick = () => setData("hidden-line", { series: label.key, is_hidden: !label.hidden });
  return button;
}

class Panel {
  constructor(cell, layout) {
    this.cell = cell;
    this.font = layout.font;
    this.line = layout.font.size * 1.45;
    this.x = layout[`xaxis${cell.axis}`];
    this.y = layout[`yaxis${cell.axis}`];
    this.left = this.x._offset;
    this.right = this.left + this.x._length;
    this.top = this.y._offset;
    this.bottom = this.top + this.y._length;
  }

  across(value) {
    return this.left + this.x.d2p(value);
  }

  down(value) {
    return this.y.type === "log" && value <= 0 ? this.bottom : this.top + this.y.d2p(value);
  }

  heading(titles, keys) {
    const left = Math.max(0, this.left - this.cell.left);
    const top = this.top - this.cell.above;
    const width = this.right + this.cell.right - left;
    const entries = keys.map((key) =>
      element("span", "", key.colour, element("i", `swatch ${key.swatch}`, ""), key.text),
    );
    const legend = at(element("div", "keys", "", ...entries), left, top + 2 + this.line * titles.length, width);
    return [...titles.map((title) => at(tag(title), left, top + 2, width - 8)), ...(keys.length ? [legend] : [])];
  }

  ends(labels) {
    const gap = Math.min(this.line, (this.y._length + this.line) / labels.length);
    const wanted = labels.map((label) => this.down(label.y));
    const heights = spreadOut(wanted, gap, this.top, this.bottom - this.line / 4);
    return labels.map((label, index) =>
      at(tag(label), this.right + 6, heights[index] - this.line / 2, this.cell.right - 6),
    );
  }

  /** Each as near its place as the earlier ones allow. One that has no room is left out. */
  marks(labels) {
    const taken = [];
    const made = [];
    for (const label of labels) {
      const isPoint = label.kind === "point" || label.kind === "callout";
      const anchor = label.kind === "across" ? this.right : this.across(label.x);
      const level = isPoint || label.kind === "across" ? this.down(label.y) : this.top;
      if (!(anchor >= this.left - 1 && anchor <= this.right + 1 && level >= this.top - 1 && level <= this.bottom + 1))
        continue;
      const width = Math.min(textWidth(label.text, this.font) + 8, this.x._length);
      const within = (left) => Math.max(this.left, Math.min(left, this.right - width));
      // A point's label goes to its left before it goes up or down, where it could be taken for another's.
      const sides = isPoint ? [within(anchor + 5), within(anchor - 5 - width)] : [within(anchor + 1)];
      const highest = this.top - (label.kind === "callout" ? this.line / 2 : 0);
      let top = Math.max(highest, level - this.line - (isPoint ? 2 : 0));
      const step = top > (this.top + this.bottom) / 2 ? -this.line : this.line;
      const isFree = (left) =>
        !taken.some(
          (other) => left < other.end && left + width > other.start && Math.abs(top - other.top) < this.line - 1,
        );
      while (!sides.some(isFree)) top += step;
      const start = sides.find(isFree) ?? 0;
      if (top < highest || top > this.bottom - this.line / 2) continue;
      taken.push({ start, end: start + width, top });
      made.push(at(tag(label), start, top, width));
      if (label.kind === "callout") made.push(at(element("i", "dot", label.colour), anchor, level, width));
    }
    return made;
  }

  /** A measure that can be dragged, or its edges; handles.js reads what these carry. */
  band({ x, until, text, grips }) {
    const start = Math.max(this.across(x), this.left);
    const end = Math.min(this.across(until), this.right);
    if (end < start) return [];
    const day = this.x.type === "date" ? 864e5 : 1;
    const pixelsADay = (this.x._length * day) / (this.x._rl[1] - this.x._rl[0]);
    const held = (made, { parameter, position, last, days }) => {
      Object.assign(made.dataset, { moves: parameter, position, last, pixels: days * pixelsADay });
      return made;
    };
    const edges = ["start", "end"]
      .filter((edge) => grips[edge])
      .map((edge) => held(element("i", edge, ""), grips[edge]));
    const band = held(element("button", "band", "", ...edges), grips.whole);
    const help = "Drag it to move it, or an edge to lengthen it. Arrow keys move it; with Shift, its end.";
    // Only the first panel names its bands, and only those take the keyboard.
    if (text) Object.assign(band, { name: grips.whole.parameter, ariaLabel: `${text}. ${help}` });
    else Object.assign(band, { tabIndex: -1, ariaHidden: "true" });
    band.style.cssText = `left:${start}px;top:${this.top}px;width:${end - start}px;height:${this.y._length}px`;
    return [band];
  }

  labels(all) {
    const of = (...kinds) => all.filter((label) => label.axis === this.cell.axis && kinds.includes(label.kind));
    const marks = this.marks([...of("callout"), ...of("span", "upright", "across", "point")]);
    const bands = of("band").flatMap((band) => this.band(band));
    return [...bands, ...this.heading(of("title"), of("key")), ...this.ends(of("end")), ...marks];
  }
}

/** The change to the layout that would undo the user's zoom. It is empty if there is none. */
function unzoomed({ layout, _fullLayout }) {
  const change = {};
  for (const cell of layout.meta?.cells ?? []) {
    for (const letter of ["x", "y"]) {
      const name = `${letter}axis${cell.axis}`;
      const { range, autorange, autorangeoptions } = layout[name];
      const { r2l } = _fullLayout[name];
      const isZoomed = range?.some((end, index) => r2l(end) !== r2l(cell[letter][index]));
      if (autorangeoptions && !autorange) change[`${name}.autorange`] = true;
      else if (!autorangeoptions && isZoomed) change[`${name}.range`] = [...cell[letter]];
    }
  }
  return change;
}

function unzoomButton(graph) {
  if (!Object.keys(unzoomed(graph)).length) return [];
  const button = element("button", "link unzoom", "", "Reset zoom");
  button.onclick = () => Plotly.relayout(graph, unzoomed(graph));
  return [button];
}

/** A label that is as it was stays, so that a frame of a drag paints no more than it must. */
function renew(layer, wanted) {
  const shown = [...layer.children];
  if (shown.length !== wanted.length) return layer.replaceChildren(...wanted);
  for (const [index, label] of wanted.entries()) if (!label.isEqualNode(shown[index])) shown[index].replaceWith(label);
}

function placeLabels(graph) {
  const layer = find(".labels", graph.closest(".plot"));
  if (!layer || !graph.layout?.meta) return;
  const { labels, cells, summary } = graph.layout.meta;
  const layout = graph._fullLayout;
  const focused = layer.contains(document.activeElement) && document.activeElement?.getAttribute("name");
  layer.style.fontSize = `${layout.font.size}px`;
  renew(layer, [...cells.flatMap((cell) => new Panel(cell, layout).labels(labels)), ...unzoomButton(graph)]);
  if (focused) find(`[name="${CSS.escape(focused)}"]`, layer)?.focus({ preventScroll: true });
  if (graph.ariaLabel !== summary) Object.assign(graph, { role: "img", ariaLabel: summary });
}

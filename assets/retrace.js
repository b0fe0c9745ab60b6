// The quick redraw of a drag. Plotly rebuilds axes, ticks and defaults on every redraw, which takes ten times as
// long as moving the lines. Where nothing but the lines has changed, this moves them and leaves the rest standing.
// It relies on Plotly's SVG layout, so on any surprise it declines, and Plotly draws the frame.

const styleOf = (data) => JSON.stringify(data.map((trace) => ({ ...trace, x: 0, y: 0, yhoverformat: 0 })));
const isSame = (a, b) => a.length === b.length && a.every((value, index) => value === b[index]);

const TOLERANCE = 0.2; // pixels

/** Without the points that lie on the line between their neighbours, which would take long to paint for nothing. */
function simplified(points) {
  const kept = points.slice(0, 1);
  let first = 0;
  for (let index = 2; index < points.length; index++) {
    const [[x0, y0], [x1, y1]] = [points[first], points[index]];
    const limit = TOLERANCE * Math.hypot(x1 - x0, y1 - y0);
    const isOff = ([x, y]) => Math.abs((x - x0) * (y1 - y0) - (y - y0) * (x1 - x0)) > limit;
    if (!isOff(points[index - 1]) && !isOff(points[(first + index) >> 1]) && index - first < 24) continue;
    first = index - 1;
    kept.push(points[first]);
  }
  return [...kept, ...points.slice(1).slice(-1)];
}

function pathOf({ x, y }, across, up) {
  /** @type {number[][][]} */
  const stretches = [[]];
  for (let index = 0; index < x.length; index++) {
    const left = across.type === "date" ? across.d2p(x[index]) : across.c2p(x[index]);
    const top = Math.min(Math.max(up.c2p(y[index]), -1e5), 1e5);
    if (y[index] === null || (up.type === "log" && y[index] <= 0)) stretches.push([]);
    else stretches[stretches.length - 1].push([Math.round(left * 10) / 10, Math.round(top * 10) / 10]);
  }
  return stretches.map((points) => (points.length ? `M${simplified(points).join("L")}` : "")).join("");
}

export function retraced(graph, data) {
  if (styleOf(graph.data) !== styleOf(data)) return false;
  const drawn = [...graph.querySelectorAll(".scatterlayer .trace")];
  const groups = new Map(drawn.map((group) => [group.__data__?.[0]?.trace?.index, group]));
  const moves = [];
  for (const [index, trace] of data.entries()) {
    const old = graph.data[index];
    if (!trace.visible || (isSame(trace.y, old.y) && isSame(trace.x, old.x))) continue;
    const lines = groups.get(index)?.querySelectorAll("path.js-line");
    if (trace.mode !== "lines" || trace.fill || lines?.length !== 1) return false;
    const [across, up] = [trace.xaxis, trace.yaxis].map((id) => graph._fullLayout[`${id[0]}axis${id.slice(1)}`]);
    moves.push([lines[0], pathOf(trace, across, up)]);
  }
  for (const [line, path] of moves) line.setAttribute("d", path);
  graph.data = data;
  for (const [index, { x, y }] of data.entries()) Object.assign(graph._fullData[index], { x, y });
  return true;
}

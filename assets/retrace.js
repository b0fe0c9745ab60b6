// The quick redraw of a drag. Plotly rebuilds axes, ticks and defaults on every redraw, which takes ten times as
// long as moving the lines. Where nothing but the lines has changed, this moves them and leaves the rest standing.
// It relies on Plotly's SVG layout, so on any surprise it declines, and Plotly draws the frame.

const styleOf = (data, layout) => JSON.stringify([data.map(({ x, y, yhoverformat, ...style }) => style), layout]);

/** Call before each full redraw, while the figure is still as it came: Plotly adds to it. */
export const remember = (graph, data, layout) => (graph.drawnStyle = styleOf(data, layout));

function pathOf({ x, y }, across, up) {
  let [path, pen] = ["", "M"];
  for (let index = 0; index < x.length; index++) {
    const gap = y[index] === null || (up.type === "log" && y[index] <= 0);
    const height = Math.min(Math.max(up.c2p(y[index]), -1e5), 1e5);
    if (!gap) path += `${pen}${across.type === "date" ? across.d2p(x[index]) : across.c2p(x[index])},${height}`;
    pen = gap ? "M" : "L";
  }
  return path;
}

const sameValues = (a, b) => a.length === b.length && a.every((value, index) => value === b[index]);

export function retraced(graph, data, layout) {
  if (graph.drawnStyle !== styleOf(data, layout)) return false;
  const groups = new Map([...graph.querySelectorAll(".scatterlayer .trace")].map((it) => [it.__data__?.[0]?.trace?.index, it]));
  const moves = [];
  for (const [index, trace] of data.entries()) {
    const old = graph.data[index];
    if (!trace.visible || (sameValues(trace.y, old.y) && sameValues(trace.x, old.x))) continue;
    const lines = groups.get(index)?.querySelectorAll("path.js-line");
    if (trace.mode !== "lines" || trace.fill || lines?.length !== 1) return false;
    const axes = [trace.xaxis, trace.yaxis].map((id) => graph._fullLayout[`${id[0]}axis${id.slice(1)}`]);
    moves.push([lines[0], pathOf(trace, ...axes)]);
  }
  for (const [line, path] of moves) line.setAttribute("d", path);
  graph.data = data;
  data.forEach(({ x, y }, index) => Object.assign(graph._fullData[index], { x, y }));
  graph.emit("plotly_afterplot");
  return true;
}

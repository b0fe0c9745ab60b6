// A frame of a drag on a graph. Its axes hold still until a curve leaves them; the release brings a figure that fits.
import { retraced } from "./retrace.js";

const HEADROOM = 0.6;

/** Whether the graph's own axes serve for the frame too. */
function fits(shown, wanted) {
  if (shown.meta?.cells.length !== wanted.meta.cells.length) return false;
  return wanted.meta.cells.every(({ axis, y: [low, high] }, index) => {
    const [heldLow, heldHigh] = shown.meta.cells[index].y;
    const slack = 0.04 * (heldHigh - heldLow); // the server leaves 6% free
    const isSame = [`xaxis${axis}`, `yaxis${axis}`].every((name) => shown[name].uirevision === wanted[name].uirevision);
    return isSame && low >= heldLow && high <= heldHigh + slack;
  });
}

function withHeadroom(shown, wanted) {
  const layout = structuredClone(wanted);
  for (const [index, cell] of layout.meta.cells.entries()) {
    const axis = layout[`yaxis${cell.axis}`];
    const [low, high] = cell.y;
    const [heldLow, heldHigh] = shown.meta?.cells[index]?.y ?? cell.y;
    const headroom = axis.type === "log" ? Math.log10(1 + HEADROOM) : HEADROOM * (high - low);
    cell.y = [Math.min(low, heldLow), high > heldHigh ? high + headroom : heldHigh];
    if (axis.autorangeoptions) axis.autorangeoptions = { minallowed: cell.y[0], maxallowed: cell.y[1] };
    else axis.range = [...cell.y];
  }
  return layout;
}

export function showFigure(graph, { data, layout }) {
  if (!graph?.layout) return;
  if (!fits(graph.layout, layout)) {
    Plotly.react(graph, data, { ...withHeadroom(graph.layout, layout), autosize: true });
    return;
  }
  const meta = { ...graph.layout.meta, labels: layout.meta.labels };
  const hasSameMarks = JSON.stringify(layout.shapes) === JSON.stringify(graph.layout.shapes ?? []);
  if (hasSameMarks && retraced(graph, data)) {
    graph.layout.meta = meta;
    graph.emit("plotly_afterplot");
  } else Plotly.react(graph, data, { ...graph.layout, meta, shapes: structuredClone(layout.shapes) });
}

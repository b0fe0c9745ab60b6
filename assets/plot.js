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

/** The frame's layout, with the axes on screen where they serve. Plotly keeps a zoom only while they stay as sent. */
function withSteadyAxes(shown, wanted, isFitting) {
  const layout = structuredClone(wanted);
  for (const [index, cell] of layout.meta.cells.entries()) {
    const axis = layout[`yaxis${cell.axis}`];
    const [low, high] = cell.y;
    const [heldLow, heldHigh] = shown.meta?.cells[index]?.y ?? cell.y;
    const headroom = axis.type === "log" ? Math.log10(1 + HEADROOM) : HEADROOM * (high - low);
    cell.y = [Math.min(low, heldLow), high > heldHigh && !isFitting ? high + headroom : heldHigh];
    if (axis.autorangeoptions) axis.autorangeoptions = { minallowed: cell.y[0], maxallowed: cell.y[1] };
    else axis.range = [...cell.y];
  }
  return { ...layout, autosize: true };
}

export function showFigure(graph, { data, layout }) {
  if (!graph?.layout) return;
  const isFitting = fits(graph.layout, layout);
  const hasSameMarks = JSON.stringify(layout.shapes) === JSON.stringify(graph.layout.shapes ?? []);
  if (isFitting && hasSameMarks && retraced(graph, data)) {
    graph.layout.meta = { ...graph.layout.meta, labels: layout.meta.labels };
    graph.emit("plotly_afterplot");
  } else Plotly.react(graph, data, withSteadyAxes(graph.layout, layout, isFitting));
}

// A chart's labels, as HTML over the plot. Those at the ends of a model's lines also hide and show them.
import { morph } from "./morph.js";

const ruler = document.createElement("canvas").getContext("2d");
const escaped = (text) => text.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

function textWidth(text, font) {
  ruler.font = `600 ${font.size}px ${font.family}`;
  return ruler.measureText(text).width;
}

export function endLabelWidth(labels, font, panelWidth) {
  const widths = labels.filter((label) => label.kind === "end").map((label) => textWidth(label.text, font) + 16);
  return Math.min(Math.max(0, ...widths), panelWidth * 0.3);
}

/** Positions as near the wanted ones as possible, `gap` apart and between the limits. */
function spreadOut(wanted, gap, least, most) {
  const order = wanted.map((_, index) => index).sort((a, b) => wanted[a] - wanted[b]);
  const placed = [...wanted];
  order.reduce((floor, index) => (placed[index] = Math.max(placed[index], floor)) + gap, least);
  order.reduceRight((ceiling, index) => (placed[index] = Math.min(placed[index], ceiling)) - gap, most);
  return placed;
}

function tag(label, left, top, width) {
  const style = `left:${left.toFixed(0)}px;top:${top.toFixed(0)}px;max-width:${width.toFixed(0)}px;color:${label.colour}`;
  const text = escaped(label.text);
  if (!label.key) return `<span class="${label.kind}" style="${style}" title="${text}">${text}</span>`;
  const action = escaped(JSON.stringify({ do: "toggle", key: "hidden", item: label.key }));
  return `<button style="${style}" title="Hide or show" aria-pressed="${!label.hidden}" data-action="${action}">${text}</button>`;
}

function panelLabels(labels, cell, layout) {
  const [x, y, font] = [layout[`xaxis${cell.axis}`], layout[`yaxis${cell.axis}`], layout.font];
  const [left, right, top, bottom] = [x._offset, x._offset + x._length, y._offset, y._offset + y._length];
  const across = (value) => left + x.d2p(value);
  const down = (value) => top + (y.type === "log" && value <= 0 ? y._length : y.d2p(value));
  const line = font.size * 1.45;
  const of = (...kinds) => labels.filter((label) => kinds.includes(label.kind));
  const { box } = cell;
  const html = of("title").map((label) => tag(label, box.left, box.top + 2, box.right - box.left - 8));

  const keys = of("key").map(
    (label) => `<span style="color:${label.colour}"><i class="swatch ${label.swatch}"></i>${escaped(label.text)}</span>`,
  );
  const keyStyle = `left:${box.left}px;top:${box.top + line + 2}px;width:${box.right - box.left}px`;
  if (keys.length) html.push(`<div class="keys" style="${keyStyle}">${keys.join("")}</div>`);

  const ends = of("end");
  const gap = Math.min(line, (y._length + line) / ends.length);
  const heights = spreadOut(ends.map((label) => down(label.y)), gap, top, bottom - line / 4);
  ends.forEach((label, index) => html.push(tag(label, right + 6, heights[index] - line / 2, box.right - right - 6)));

  const taken = [];
  for (const label of of("span", "upright", "across", "point")) {
    const width = Math.min(textWidth(label.text, font) + 8, x._length);
    const anchor = label.kind === "across" ? right : across(label.x);
    const level = ["across", "point"].includes(label.kind) ? down(label.y) : top;
    if (!(anchor >= left - 1 && anchor <= right + 1 && level >= top - 1 && level <= bottom + 1)) continue;
    const start = Math.max(left, Math.min(anchor + (label.kind === "point" ? 6 : 1), right - width));
    let height = Math.max(top, level - line - 2 * (label.kind === "point"));
    const step = height > (top + bottom) / 2 ? -line : line;
    const collides = ([a, b, c]) => start < b && start + width > a && Math.abs(height - c) < line - 1;
    while (taken.some(collides)) height += step;
    if (height < top || height > bottom - line / 2) continue;
    taken.push([start, start + width, height]);
    html.push(tag(label, start, height, width));
  }
  return html.join("");
}

export function placeLabels(layer, figure, layout, unzoom) {
  const panels = figure.rows.flat().map((cell) => {
    return panelLabels(figure.labels.filter((label) => label.axis === cell.axis), cell, layout);
  });
  layer.style.fontSize = `${layout.font.size}px`;
  morph(layer, panels.join("") + (unzoom ? '<button id="unzoom" class="link">Reset zoom</button>' : ""));
  if (unzoom) layer.lastChild.onclick = unzoom;
}

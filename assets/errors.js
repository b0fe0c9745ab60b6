// Errors beside their controls. Each floats where it covers no other control, so that nothing on the page moves.
import { CONTROLS, findAll } from "./page.js";

const GAP = 8;
/** @type {Map<string, HTMLElement>} By the id of the control. */
const errors = new Map();

export const hasError = (id) => errors.has(id);

export function showError(id, text) {
  clearError(id);
  const bubble = Object.assign(document.createElement("p"), { className: "error", role: "alert", textContent: text });
  bubble.id = `error-${performance.now()}`;
  errors.set(id, bubble);
  placeErrors();
}

export function clearError(id) {
  errors.get(id)?.remove();
  if (!errors.delete(id)) return;
  for (const name of ["aria-invalid", "aria-describedby"]) document.getElementById(id)?.removeAttribute(name);
}

/** A field's error stands for as long as its text does. Any other is about one attempt. */
export function clearPassingErrors() {
  for (const id of errors.keys()) if (!document.getElementById(id)?.matches("input, textarea")) clearError(id);
}

const overlap = (a, b) =>
  Math.max(0, Math.min(a.right, b.right) - Math.max(a.left, b.left)) *
  Math.max(0, Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top));

/** Of the places around the control, the first that covers least. */
function bestPlace(box, { width, height }, others, panelTop) {
  const across = (left) => Math.max(GAP, Math.min(left, innerWidth - width - GAP));
  const level = box.top + (box.height - height) / 2;
  const places = [
    [box.right + GAP, level],
    [across(box.left), box.bottom + GAP],
    [across(box.right - width), box.bottom + GAP],
    [box.left - width - GAP, level],
    [across(box.left), box.top - height - GAP],
    [across(box.right - width), box.top - height - GAP],
    [across(box.left), panelTop - height - GAP], // on a phone, over the foot of the chart
  ].map(([left, top]) => new DOMRect(left, top, width, height));
  const screen = new DOMRect(0, 0, innerWidth, innerHeight);
  const cost = (place) =>
    Math.round(
      10 * (width * height - overlap(place, screen)) + others.reduce((sum, it) => sum + overlap(place, it), 0),
    );
  return places.reduce((best, place) => (cost(place) < cost(best) ? place : best));
}

function isInSight(control, box) {
  const frame = control.closest("#controls, #stage, dialog")?.getBoundingClientRect();
  return box.width > 0 && (!frame || overlap(box, frame) > 0);
}

export function placeErrors() {
  if (!errors.size) return;
  const others = findAll(`${CONTROLS}, .dash-slider-root, .caption`)
    .filter((other) => !other.matches(".band, .scroll"))
    .map((other) => other.getBoundingClientRect());
  for (const [id, bubble] of errors) {
    const control = document.getElementById(id);
    if (!control) {
      clearError(id);
      continue;
    }
    // After its label and not inside it, where it would become part of the control's name.
    const holder = control.closest("label, .field") ?? control;
    if (bubble.parentNode !== holder.parentNode) holder.after(bubble);
    if (control.matches("input, textarea")) control.ariaInvalid = "true";
    control.setAttribute("aria-describedby", bubble.id);
    const box = control.getBoundingClientRect();
    bubble.hidden = !isInSight(control, box);
    const panelTop = (control.closest("#controls") ?? control).getBoundingClientRect().top;
    const place = bestPlace(box, bubble.getBoundingClientRect(), others, panelTop);
    Object.assign(bubble.style, { left: `${place.left}px`, top: `${place.top}px` });
    others.push(place);
  }
}

addEventListener("scroll", placeErrors, { capture: true, passive: true });
addEventListener("resize", placeErrors);

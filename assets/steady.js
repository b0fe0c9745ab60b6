// An answer from the server redraws whole panels. The focus stays where it was through that, and so does the field
// or slider in use. And a button that is pressed twice before the page has caught up acts once.
import { drawn } from "./connection.js";
import { around, CONTROLS, find, findAll } from "./page.js";

/** @type {{element: HTMLElement, places: [HTMLElement, number][]} | null} */
let focused = null;
/** @type {{id: string, top: number} | null} Of the field or slider in use. */
let anchor = null;

// What a closed menu holds has a box, but cannot be seen. Older browsers cannot tell.
const canFocus = (it) =>
  !it.matches(":disabled, .absent") && (it.checkVisibility?.() ?? it.getClientRects().length > 0);
const usable = (within) => findAll(CONTROLS, within).filter(canFocus);

/** For each of its ancestors, its position among the controls there. */
function placesOf(element) {
  /** @type {[HTMLElement, number][]} */
  const places = [];
  for (let parent = element.parentElement; parent && parent.id !== "app"; parent = parent.parentElement) {
    places.push([parent, findAll(CONTROLS, parent).indexOf(element)]);
  }
  return places;
}

/** The same control if it has only been mounted anew, or else the one that has taken its place. */
function successor({ element, places }) {
  const twin = element.id && document.getElementById(element.id);
  if (twin && canFocus(twin)) return twin;
  const card = element.matches(".tile, #write-lesson") && find("#lesson .stack button, #writing .primary");
  if (card) return card;
  for (const [parent, position] of places.filter(([parent]) => parent.isConnected)) {
    // A text field would bring up a phone's keyboard, and take keys that were not meant for it.
    const candidates = usable(parent).filter((it) => !it.matches("input, textarea"));
    const all = findAll(CONTROLS, parent);
    const next = candidates.find((it) => all.indexOf(it) >= position) ?? candidates.at(-1);
    if (next) return next;
  }
  return null;
}

function keepFocus() {
  if (!focused) return;
  const isGone = !focused.element.isConnected || !canFocus(focused.element);
  const active = document.activeElement;
  if (isGone && (active === document.body || active === focused.element))
    successor(focused)?.focus({ preventScroll: true });
}

function noteAnchor() {
  const active = document.activeElement;
  const field = active?.closest("[data-parameter]")?.querySelector("input") ?? active?.closest("input");
  anchor = field?.id ? { id: field.id, top: field.getBoundingClientRect().top } : null;
}

/** The browser's own scroll anchoring holds what is at the top, and nothing at all until the panel has been scrolled. */
function keepPlace() {
  const field = anchor && document.getElementById(anchor.id);
  if (!anchor || !field) return;
  const shift = field.getBoundingClientRect().top - anchor.top;
  if (Math.abs(shift) >= 1) field.closest("#controls, #stage")?.scrollBy(0, shift);
  anchor.top = field.getBoundingClientRect().top;
}

document.addEventListener("focusin", ({ target }) => {
  if (target instanceof HTMLElement) focused = { element: target, places: placesOf(target) };
  noteAnchor();
});
document.addEventListener("focusout", ({ target }) => {
  // If the element is still there a moment later, it is the user who has left it.
  setTimeout(() => {
    if (focused?.element !== target || !focused.element.isConnected || document.activeElement === target) return;
    focused = null;
    anchor = null;
  });
});
addEventListener("scroll", noteAnchor, { capture: true, passive: true });
addEventListener("resize", noteAnchor);

new MutationObserver(() => {
  if (document.body.classList.contains("dragging")) return;
  keepPlace();
  keepFocus();
}).observe(document.body, { childList: true, subtree: true, attributeFilter: ["disabled", "class", "open"] });

/** @type {{id: string} | null} The button that was pressed last, until the page shows what it did. */
let pressed = null;

function onClick(event) {
  const button = around(event, "button[id]:not(.dash-dropdown, #pause, #theme, #present, #exit)");
  if (!button) return;
  // The second half of a double click may land on a button that has come in the meantime.
  if (event.detail === 2 || pressed?.id === button.id) return event.stopImmediatePropagation();
  const own = { id: button.id };
  pressed = own;
  setTimeout(async () => {
    await drawn(button);
    if (pressed === own) pressed = null;
  });
}

addEventListener("click", onClick, { capture: true });
for (const type of ["input", "pointerdown"]) {
  addEventListener(type, (event) => {
    if (around(event, "button")?.id !== pressed?.id) pressed = null; // something else came between the two
  });
}

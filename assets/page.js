// Short names for Dash's public browser API, and for finding elements.

export const setProps = (id, props) => window.dash_clientside.set_props(id, props);
export const setData = (id, data) => setProps(id, { data });
export const propsOf = (id) => window.dash_component_api.getLayout(id)?.props;
export const dataOf = (id) => propsOf(id)?.data;
export const noUpdate = () => window.dash_clientside.no_update;

/** The id of the component that set off the clientside callback that is running. */
export const triggeredId = () => window.dash_clientside.callback_context.triggered_id;

/** For a callback with several inputs. Two may change at once, and `triggeredId` then names only one. */
export const wasTriggered = (id) =>
  window.dash_clientside.callback_context.triggered.some(({ prop_id }) => prop_id.startsWith(`${id}.`));

/** That of the component which an element stands for. */
export const idOf = (element) => (element.id.startsWith("{") ? JSON.parse(element.id) : element.id);

export const CONTROLS = "button, input:not([hidden], [tabindex='-1']), textarea, summary, a[href], [tabindex='0']";

/** @returns {HTMLElement | null} */
export const find = (selector, within = document.body) => within.querySelector(selector);

/** @returns {HTMLElement[]} */
export const findAll = (selector, within = document.body) => [...within.querySelectorAll(selector)];

/** @returns {HTMLElement | null} The event's target or its nearest ancestor that matches. */
export const around = (event, selector) => (event.target instanceof Element ? event.target.closest(selector) : null);

export function deferred() {
  let resolve = () => {};
  const promise = new Promise((done) => {
    resolve = () => done(null);
  });
  return { promise, resolve };
}

/** Storage can be refused, as in an embedded frame or when full; the page then just forgets. */
export function stored(area, key, value) {
  try {
    const storage = area === "local" ? localStorage : sessionStorage;
    if (value === undefined) return storage.getItem(key);
    if (value === null) storage.removeItem(key);
    else storage.setItem(key, value);
  } catch {
    // nothing is kept
  }
  return null;
}

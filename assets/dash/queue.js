// Dash has no way to ask which callbacks are still to come. Its Redux store knows: one enters it at the moment that its
// input changes, some time before its request leaves.

const STAGES = ["requested", "prioritized", "blocked", "executing", "watched", "executed"];
const store = () => window.dash_stores?.[0];

/** @typedef {{inputs: {id: unknown}[], state: {id: unknown}[], outputs: unknown[]}} Callback */

/** @param {(callback: Callback) => boolean} test */
export function isDue(test) {
  const callbacks = store()?.getState().callbacks;
  return Boolean(callbacks) && STAGES.some((stage) => callbacks[stage].some(({ callback }) => test(callback)));
}

/** @param {(callback: Callback) => boolean} test */
export async function noneDue(test) {
  while (isDue(test)) {
    await new Promise((resolve) => {
      const unsubscribe = store().subscribe(() => {
        if (isDue(test)) return;
        unsubscribe();
        resolve(null);
      });
    });
  }
}

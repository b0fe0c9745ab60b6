// Dash's hooks can look at a callback's request, but cannot delay, repeat or drop it. So `fetch` is wrapped.

const ROUTE = "_dash-update-component";
export const plainFetch = window.fetch.bind(window);

/** @param {(url: string, options: RequestInit, isPoll: boolean) => Promise<Response>} exchange */
export function routeCallbacks(exchange) {
  window.fetch = (url, options = {}) =>
    String(url).includes(ROUTE)
      ? exchange(String(url), options, String(url).includes("cacheKey="))
      : plainFetch(url, options);
}

/** Dash applies such an answer before the browser handles another event, since nothing is left to wait for. */
export function atOnce(text, response) {
  return Object.assign(new Response(text, response), { json: async () => JSON.parse(text) });
}

/** What Dash takes for "nothing changes". */
export const noAnswer = () => new Response(null, { status: 204 });

/**
 * Call a server callback between stores, and return its output without putting it into the store.
 * For the frames of a drag: Dash's own route visits every component some twenty times for each answer.
 */
export async function callDirectly(output, inputs, states) {
  const items = (stores) => Object.entries(stores).map(([id, value]) => ({ id, property: "data", value }));
  const call = {
    output: `${output}.data`,
    outputs: { id: output, property: "data" },
    inputs: items(inputs),
    changedPropIds: Object.keys(inputs).map((id) => `${id}.data`),
    state: items(states),
  };
  const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(call) };
  const response = await fetch(new URL(`../../../${ROUTE}`, import.meta.url), options);
  return response.status === 200 ? (await response.json()).response[output]?.data : undefined;
}

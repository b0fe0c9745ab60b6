// Three things that Dash's requests lack, added where they leave the browser:
// - one that cannot reach the server is repeated until it does, so that a restart loses nothing;
// - edits go one at a time, each on the workspace that the last one left, so that none overwrites another;
// - a panel drawn from a workspace that has changed since is dropped, so that no control jumps back.
import { dataOf, find } from "./dash.js";
import { complain } from "./notice.js";

const SERVER_AWAY = [502, 503, 504];
const HANDOVER_MS = 150; // for Dash to turn a changed store into a request
const plainFetch = window.fetch.bind(window);

/** @type {Promise<unknown>} */
let edits = Promise.resolve();
const holds = new Set();
let inFlight = 0;

/** Resolves once every edit made so far has been applied. */
export async function edited() {
  const last = edits;
  await last;
  if (last !== edits) await edited();
}

/** Keep panels from being drawn while a change is under way in the browser. Call the result once it has been sent. */
export function hold() {
  const held = deferred();
  holds.add(held.promise);
  showBusy();
  return () => {
    setTimeout(() => {
      holds.delete(held.promise);
      held.resolve();
      showBusy();
    }, HANDOVER_MS);
  };
}

function deferred() {
  let resolve = () => {};
  const promise = new Promise((done) => {
    resolve = () => done(null);
  });
  return { promise, resolve };
}

const showBusy = () => document.body.classList.toggle("busy", inFlight + holds.size > 0);
const noUpdate = () => new Response(null, { status: 204 });

function showConnection(isLost) {
  if (document.body.classList.contains("offline") === isLost) return;
  document.body.classList.toggle("offline", isLost);
  find("#connection")?.replaceChildren(isLost ? "Reconnecting… The chart is stale. Your settings are kept." : "");
}

/** The whole body is read here, so that a connection lost halfway is tried again too. */
async function persistently(url, options) {
  for (let attempt = 1; ; attempt++) {
    try {
      const response = await plainFetch(url, options);
      if (!SERVER_AWAY.includes(response.status)) {
        const text = await response.text();
        showConnection(false);
        if (response.status === 413) complain("That is larger than the server's limit. Your settings are unchanged.");
        return [204, 413].includes(response.status) ? noUpdate() : new Response(text, response);
      }
    } catch {
      if (options.signal?.aborted) return noUpdate(); // otherwise the server cannot be reached
    }
    showConnection(true);
    await new Promise((resolve) => setTimeout(resolve, Math.min(250 * attempt, 2000)));
  }
}

/** For a callback that has the workspace as a State. One without outputs may be an edit, and others wait for it. */
async function inTurn(url, options, call, state) {
  const earlier = edits;
  const turn = deferred();
  if (!call.outputs) edits = turn.promise;
  await earlier;
  state.value = dataOf("workspace");
  const response = await persistently(url, { ...options, body: JSON.stringify(call) });
  if (response.status !== 200) {
    turn.resolve();
    return response;
  }
  // Dash applies an answer as soon as it has parsed it.
  const parse = response.json.bind(response);
  response.json = () => parse().finally(() => setTimeout(turn.resolve));
  return response;
}

let finishing = new AbortController();

/** The page's second answer may take seconds. Once the page is drawn anew, closing its connection stops that work. */
function withAbort(options, inputs) {
  if (inputs.includes("workspace")) {
    finishing.abort();
    finishing = new AbortController();
  }
  return inputs.includes("unfinished") ? { ...options, signal: finishing.signal } : options;
}

async function exchange(url, plainOptions) {
  const call = JSON.parse(plainOptions.body);
  const inputs = call.inputs.map((input) => input.id);
  const options = withAbort(plainOptions, inputs);
  const drawsPage = inputs.includes("workspace") || inputs.includes("unfinished");
  const state = call.state?.find((item) => item.id === "workspace");
  const drawnFrom = dataOf("workspace");
  const response = await (state ? inTurn(url, options, call, state) : persistently(url, options));
  if (!drawsPage && !inputs.includes("preview")) return response;
  while (drawsPage && holds.size) await Promise.all(holds);
  await edited();
  return dataOf("workspace") === drawnFrom ? response : noUpdate();
}

/**
 * Call a server callback between stores, and return its output without putting it into the store.
 * For the frames of a drag: Dash's own route visits every component some twenty times for each answer.
 */
export async function callDirectly(output, inputs, states) {
  const item = (id, value) => ({ id, property: "data", value });
  const call = {
    output: `${output}.data`,
    outputs: { id: output, property: "data" },
    inputs: Object.entries(inputs).map(([id, value]) => item(id, value)),
    changedPropIds: Object.keys(inputs).map((id) => `${id}.data`),
    state: states.map((id) => item(id, dataOf(id))),
  };
  const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(call) };
  const response = await fetch(new URL("../../_dash-update-component", import.meta.url), options);
  return response.status === 200 ? (await response.json()).response[output]?.data : undefined;
}

window.fetch = async (url, options) => {
  if (!String(url).includes("_dash-update-component")) return plainFetch(url, options);
  if (String(url).includes("cacheKey=")) return persistently(url, options); // a long job's poll
  inFlight++;
  showBusy();
  try {
    return await exchange(url, options);
  } finally {
    inFlight--;
    showBusy();
  }
};

// The order of things between the page and the server:
// - a request that cannot reach the server is repeated until it does, so that a restart loses nothing;
// - edits go one at a time, each on the workspace that the last one left, so that none overwrites another;
// - a panel drawn from a workspace that has changed since is dropped, so that no control jumps back.
import { isDue, noneDue } from "./dash/queue.js";
import { atOnce, noAnswer, plainFetch, routeCallbacks } from "./dash/requests.js";
import { complain } from "./notice.js";
import { dataOf, deferred, find } from "./page.js";

const SERVER_AWAY = [502, 503, 504];

const has = (items, ...ids) => items.some(({ id }) => ids.includes(id));
/** One without outputs that reads the workspace may write it too. What it leaves in these stores is part of it. */
const isEdit = ({ inputs, state, outputs }) =>
  (!outputs.length && has(state, "workspace")) || has(inputs, "link", "message");
const isFirstAnswer = ({ inputs, state }) => has(inputs, "workspace") && has(state, "shown");
const isSecondAnswer = ({ inputs }) => has(inputs, "unfinished");

/** @type {Promise<unknown>} The turn of the last edit to have left Dash. */
let lastTurn = Promise.resolve();
let turns = 0;
const holds = new Set();
let inFlight = 0;

export const isEditing = () => turns > 0 || isDue(isEdit);

/** Resolves once every edit made so far has been applied, and is in the address bar. */
export async function edited() {
  while (isEditing()) await Promise.all([lastTurn, noneDue(isEdit)]);
}

/** Resolves once the page shows every edit made so far, as far as this element goes. A view may come second. */
export async function drawn(element) {
  const isInView = Boolean(element.closest("#view"));
  const isDrawing = (callback) => isFirstAnswer(callback) || (isInView && isSecondAnswer(callback));
  while (isEditing() || isDue(isDrawing)) await Promise.all([edited(), noneDue(isDrawing)]);
}

/** Keep panels from being drawn while a change is under way in the browser. Call the result once it is made. */
export function hold() {
  const held = deferred();
  holds.add(held.promise);
  showBusy();
  return () => {
    holds.delete(held.promise);
    held.resolve();
    showBusy();
  };
}

const showBusy = () => document.body.classList.toggle("busy", inFlight + holds.size > 0);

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
        return [204, 413].includes(response.status) ? noAnswer() : atOnce(text, response);
      }
    } catch {
      if (options.signal?.aborted) return noAnswer(); // otherwise the server cannot be reached
    }
    showConnection(true);
    await new Promise((resolve) => setTimeout(resolve, Math.min(250 * attempt, 2000)));
  }
}

/** For a callback that has the workspace as a State: it goes with the one that the earlier edits leave. */
async function inTurn(url, options, call, state) {
  const earlier = lastTurn;
  const turn = deferred();
  if (!call.outputs) {
    lastTurn = turn.promise.then(() => turns--);
    turns++;
  }
  try {
    await earlier;
    state.value = dataOf("workspace");
    return await persistently(url, { ...options, body: JSON.stringify(call) });
  } finally {
    setTimeout(turn.resolve); // the next task, by which Dash has applied the answer; see `atOnce`
  }
}

let finishing = new AbortController();

/** The page's second answer may take seconds. Once the page is drawn anew, closing its connection stops that work. */
function withAbort(options, inputs) {
  if (has(inputs, "workspace")) {
    finishing.abort();
    finishing = new AbortController();
  }
  return has(inputs, "unfinished") ? { ...options, signal: finishing.signal } : options;
}

async function exchange(url, plainOptions) {
  const call = JSON.parse(plainOptions.body);
  const options = withAbort(plainOptions, call.inputs);
  const drawsPage = has(call.inputs, "workspace", "unfinished");
  const state = call.state?.find((item) => item.id === "workspace");
  const drawnFrom = dataOf("workspace");
  const response = await (state ? inTurn(url, options, call, state) : persistently(url, options));
  if (!drawsPage && !has(call.inputs, "preview")) return response;
  while (isEditing() || (drawsPage && holds.size)) await Promise.all([edited(), ...(drawsPage ? holds : [])]);
  return dataOf("workspace") === drawnFrom ? response : noAnswer();
}

routeCallbacks(async (url, options, isPoll) => {
  if (isPoll) return persistently(url, options); // that of a long job
  inFlight++;
  showBusy();
  try {
    return await exchange(url, options);
  } finally {
    inFlight--;
    showBusy();
  }
});

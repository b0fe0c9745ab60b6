// When a long job starts and stops, and the results that this browser keeps; see components/jobs/running.py.
import { edited } from "./connection.js";
import { dataOf, noUpdate, setData, triggeredId, wasTriggered } from "./page.js";
import { complain } from "./notice.js";

const KEPT_CHARACTERS = 1e6; // for each view besides its newest result, since they travel with its requests
const EDIT = "edit"; // in place of a view, for a result that changes the workspace
const results = new Map();
const tried = new Set();
let running = { key: "", view: "", automatic: false };

export function offerJob(offer, clicks, isIdle) {
  if (!offer || (!isIdle && offer.key === running.key)) return noUpdate();
  const isAsked = wasTriggered("run-job") && clicks > 0;
  const isFree = isIdle || running.view !== EDIT;
  const starts = isAsked || (offer.automatic && isFree && !tried.has(offer.key));
  // A job whose inputs have changed is of no more use. One left behind in another view runs on.
  if (!isIdle && (starts || offer.view === running.view)) {
    tried.delete(running.key);
    if (!starts) setData("job-outdated", running.key);
  }
  if (!starts) return noUpdate();
  running = { ...offer, automatic: !isAsked };
  tried.add(offer.key);
  return { task: offer.task, view: offer.view };
}

/** From a button whose id names the task, or from an edit that does. */
export function startEditJob(wanted) {
  const task = wanted?.task ?? triggeredId().task;
  running = { key: "", view: EDIT, automatic: false };
  edited().then(() => setData("job-request", { task, view: EDIT }));
}

export function keepResult({ task, view, key, option, result, error, busy }) {
  // A busy server is no news for a job that nobody asked for; its button stays.
  if (error && !(busy && running.automatic)) complain(error);
  if (error) return;
  if (task === "plan") return setData("found-plan", { key, option, result });
  if (view === EDIT) return setData("found-fit", { task, key, option, result });
  const older = Object.entries(results.get(view) ?? {});
  while (JSON.stringify(older).length > KEPT_CHARACTERS) older.shift();
  results.set(view, Object.fromEntries([...older, [key, result]]));
  if (dataOf("workspace").view === view) setData("job-results", results.get(view));
}

export function resultsOfView(workspace) {
  const own = results.get(workspace.view) ?? null;
  return own === (dataOf("job-results") ?? null) ? noUpdate() : own;
}

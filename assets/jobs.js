// Long jobs. One request streams the progress, and closing it cancels the work. Results stay in this browser, under
// a key made from their inputs; a view names the keys it can use, so an outdated result is never shown.
import { complain } from "./notice.js";
import { keepResult } from "./results.js";
import { post, Refusal } from "./server.js";
import { reloadView, request } from "./session.js";

const declined = new Set();
let running = null;

const controlOf = (key) => document.getElementById(`job-${key}`);

function show(job) {
  const control = controlOf(job.key);
  control?.classList.toggle("running", job === running);
  if (control && job.progress) control.querySelector("progress").value = job.progress;
  document.body.classList.toggle("working", Boolean(running));
}

async function lastEvent(response, job) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  for (let text = ""; ; ) {
    const { value, done } = await reader.read();
    if (done) throw new Error("cut off");
    const lines = (text + value).split("\n");
    text = lines.pop();
    for (const event of lines.map((line) => JSON.parse(line))) {
      if (event.key || event.error) return event;
      show(Object.assign(job, event));
    }
  }
}

export async function runJob(control, { unasked = false } = {}) {
  running?.stop.abort();
  const job = (running = { key: control.dataset.key, stop: new AbortController() });
  control.querySelector("progress").removeAttribute("value");
  show(job);
  try {
    const body = { task: control.dataset.task, state: request().state };
    const event = await post("job", body, { signal: job.stop.signal, tries: 2, read: (answer) => lastEvent(answer, job) });
    if (event.error) throw new Refusal(event.error[0].toUpperCase() + event.error.slice(1) + ".");
    if (event.key !== job.key) declined.add(job.key); // the settings moved on before it began
    keepResult(event.key, event.result);
    reloadView();
  } catch (error) {
    // A busy server is no news for a job that nobody asked for; its button stays.
    if (!job.stop.signal.aborted && !(unasked && /is busy/.test(error.message))) complain(error);
    if (running === job) declined.add(job.key);
  }
  if (running !== job) return show(job);
  running = null;
  show(job);
}

export const cancelJob = () => running?.stop.abort();

document.addEventListener("viewshown", () => {
  const control = document.querySelector("#view .job");
  if (running && control?.dataset.key === running.key) return show(running);
  // A job whose inputs have changed is of no more use. One left behind in another view runs on.
  if (control && running) {
    running.stop.abort();
    running = null;
  }
  const due = control && "automatic" in control.dataset && !declined.has(control.dataset.key);
  if (due && !document.body.classList.contains("dragging")) runJob(control, { unasked: true });
});

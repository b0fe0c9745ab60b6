// The page's state. Actions go to the server one at a time; its answer is the next state and what to show.
import { morph } from "./morph.js";
import { complain, notify } from "./notice.js";
import { draw, plotlyReady } from "./plot.js";
import { wantedResults, wantResults } from "./results.js";
import { onScreenChange, screen } from "./screen.js";
import { post, Refusal } from "./server.js";

const byId = (id) => document.getElementById(id);
const queue = [];
let page = null; // the last answer of /api/page
let sending = false;
let idle = Promise.resolve();

export const request = (more) => ({ state: page?.state, screen: screen(), ...more });
export const settled = () => idle;

/** Resolves to whether the server took the action. A newer value for the same knob replaces one still waiting. */
export function dispatch(action, { remember = true } = {}) {
  return new Promise((resolve) => {
    const last = queue.at(-1);
    if (action?.do === "set" && last?.action?.do === "set" && last.action.knob === action.knob) queue.pop().resolve(true);
    queue.push({ action, remember, resolve });
    if (!sending) idle = send();
  });
}

export const refresh = () => dispatch(null, { remember: false });

async function send() {
  sending = true;
  document.body.classList.add("sending");
  while (queue.length) {
    const { action, remember, resolve } = queue.shift();
    try {
      const { page: answer, notice } = await post("page", request({ actions: action ? [action] : [] }));
      await plotlyReady;
      const moved = answer.link !== page?.link;
      page = answer;
      if (action) {
        history[remember && moved ? "pushState" : "replaceState"](null, "", location.pathname + page.link);
        notify(notice);
        byId("announcer").textContent = page.announcement;
      }
      if (!queue.length) showPage();
      resolve(true);
    } catch (error) {
      await plotlyReady;
      complain(error);
      if (page) showPage();
      resolve(false);
      if (!(error instanceof Refusal)) console.error(error);
    }
  }
  sending = false;
  document.body.classList.remove("sending");
}

function showPage() {
  document.title = page.title;
  // A drag that began meanwhile has newer frames on screen.
  const dragging = document.body.classList.contains("dragging");
  for (const [id, html] of Object.entries(page.panels)) {
    if (!(dragging && id === "readouts")) morph(byId(id), html, { force: id !== "readouts" });
  }
  if (dragging) return;
  document.body.classList.remove("stale");
  if (page.view) showView(page.view);
  else loadView();
}

export function showFrame(frame, action) {
  morph(byId("readouts"), frame.panels.readouts);
  if (frame.view) showView(frame.view);
  else loadView(action);
}

function showView(view) {
  const stage = byId("stage");
  if (stage.dataset.view !== view.name) {
    byId("view").replaceChildren();
    stage.scrollTop = 0;
  }
  morph(byId("view"), view.html, { force: !document.body.classList.contains("dragging") });
  stage.dataset.view = view.name;
  stage.classList.toggle("with-curves", "curves" in view.charts);
  stage.classList.remove("waiting");
  for (const [name, figure] of Object.entries(view.charts)) draw(byId(name === "curves" ? name : `plot-${name}`), figure);
  document.dispatchEvent(new CustomEvent("viewshown"));
}

// Slower views load apart, so that they never hold up the sliders: one request at a time, ending on the newest.
let wanted = null;
let loading = false;
const openView = () => page.state.view ?? "curves";

export const reloadView = () => page.view || document.body.classList.contains("dragging") || loadView();

async function loadView(action) {
  wanted = request({ actions: action ? [action] : [], results: wantedResults() });
  byId("stage").classList.add("waiting");
  if (loading) return;
  loading = true;
  while (wanted) {
    const [asked, name] = [wanted, openView()];
    wanted = null;
    const view = await post("view", asked).catch((error) => ({ name, html: "", charts: {}, results: [], error }));
    if (page.view || name !== openView()) continue;
    if (wantResults(view.results, asked.results)) {
      wanted = { ...(wanted ?? asked), results: wantedResults() };
      continue;
    }
    if (view.error) complain(view.error);
    // A refusal leaves the view's own controls in place, so that the setting at fault can be changed.
    if (!view.error || byId("stage").dataset.view !== name) showView(view);
    byId("stage").classList.toggle("waiting", Boolean(wanted));
  }
  loading = false;
}

const openAddress = () => dispatch({ do: "open_link", value: location.href }, { remember: false });

export async function start() {
  addEventListener("popstate", openAddress);
  onScreenChange(refresh);
  // A broken link keeps its message and its place in the address bar, above the default scenario.
  if (!(await openAddress())) refresh();
}

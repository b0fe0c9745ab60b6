// What belongs to this device and not to a link: theme, width, open folds and Present mode.
import { dataOf, find, findAll, setData, stored, wasTriggered } from "./page.js";
import { keptModels } from "./own-models.js";

const dark = matchMedia("(prefers-color-scheme: dark)");
const narrow = matchMedia("(max-width: 760px)");
const root = document.documentElement;

function applyTheme(chosen = stored("local", "theme")) {
  const usual = dark.matches ? "dark" : "light";
  root.dataset.theme = chosen === "light" || chosen === "dark" ? chosen : usual;
}

function togglePresenting() {
  const isPresenting = root.classList.toggle("presenting");
  if (isPresenting && !find("#view .plot, .with-curves")) find("#tabs button")?.click();
  find(isPresenting ? ".levers [role=slider]" : "#present")?.focus();
}

const screen = () => ({
  theme: root.dataset.theme,
  narrow: narrow.matches,
  presenting: root.classList.contains("presenting"),
  kept_models: keptModels(),
  // In round steps, so that a class shares its answers and a resize seldom asks for new ones.
  width: Math.max(300, Math.floor((find("#stage")?.clientWidth ?? 0) / 100) * 100),
});

export function describeScreen() {
  if (wasTriggered("theme")) {
    const theme = root.dataset.theme === "dark" ? "light" : "dark";
    stored("local", "theme", theme);
    applyTheme(theme);
  }
  if (wasTriggered("present") || wasTriggered("exit")) togglePresenting();
  return screen();
}

function report() {
  if (find("#stage") && JSON.stringify(screen()) !== JSON.stringify(dataOf("screen"))) setData("screen", screen());
}

dark.addEventListener("change", () => {
  applyTheme();
  report();
});
addEventListener("resize", report);

// html.Details does not report whether it is open.
function reportFolds({ target }) {
  if (target.dataset.fold)
    setData(
      "open-folds",
      findAll("[data-fold][open]").map((fold) => fold.dataset.fold),
    );
}
document.addEventListener("toggle", reportFolds, { capture: true });
applyTheme();

let shownStep = "";

/** The side bar keeps its place through a change, but a lesson's next step is read from the top. */
export function scrollToLesson() {
  const step = find("#lesson h2")?.textContent ?? "";
  if (step && step !== shownStep) find("#controls")?.scrollTo(0, 0);
  shownStep = step;
}

// The user's own models, kept in this browser by name, as they were last set, so that the picker can offer them again.
import { dataOf, noUpdate, setData, stored } from "./dash.js";

const MOST = 10; // limits.KEPT_MODELS
const MOST_CHARACTERS = 2e6; // of all together; the oldest give way
const PREFIX = "(kept) ";
const FORMAT = 1;

/** @returns {[name: string, scenario: object][]} The newest first. */
function kept() {
  try {
    const { format, models } = JSON.parse(stored("local", "own-models") ?? "{}");
    return format === FORMAT ? models.slice(0, MOST) : [];
  } catch {
    return [];
  }
}

export const keptNames = () =>
  kept()
    .map(([name]) => name)
    .sort();

/** `name` is that of the model in the workspace, whether it is the user's own or not. */
export function keepOwnModel(name) {
  const { scenario } = dataOf("workspace");
  if (scenario.model_text) {
    const models = [[name, scenario], ...kept().filter(([other]) => other !== name)].slice(0, MOST);
    while (models.length > 1 && JSON.stringify(models).length > MOST_CHARACTERS) models.pop();
    stored("local", "own-models", JSON.stringify({ format: FORMAT, models }));
  }
  // The picker has the open one anyway, and a change of the screen draws the whole page again.
  const screen = dataOf("screen");
  const isMissing = (other) => !screen.kept_models.includes(other) && !(scenario.model_text && other === name);
  if (keptNames().some(isMissing)) setData("screen", { ...screen, kept_models: keptNames() });
}

export function openKept(value) {
  const found = kept().find(([name]) => PREFIX + name === value);
  return found ? found[1] : noUpdate();
}

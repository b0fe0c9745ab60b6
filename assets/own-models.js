// The user's own models, kept in this browser as they were last set, so that the picker can offer them again.
// Each is {id, name, version, state}, where the state is that of a link of that version. None is ever dropped unasked.
import { complain, followWithDialog, offerUndo } from "./notice.js";
import { dataOf, setData, stored, triggeredId } from "./page.js";

const MOST = 50; // limits.KEPT_MODELS
const PREFIX = "(kept) ";
const FORMAT = 2;
const LINK_FORMAT = 3;
const KEPT_FIELDS = ["assumptions", "given", "baseline", "baseline_name", "exploring", "next_id", "draft"];

/** The open model, and its text when this page last saved it. */
let open = { id: "", text: "" };
/** The one last taken from the list. Its text changes on the way if it has been renamed. */
let picked = open;
let refused = "";

const textOf = ({ state }) => (state.assumptions ?? state.scenario).model_text;

/** The oldest first. Format 1 had [name, scenario] for each, the newest first. */
function kept() {
  try {
    const { format, models } = JSON.parse(stored("local", "own-models") ?? "{}");
    if (format === FORMAT) return models.filter(textOf).slice(0, MOST);
    if (format !== 1) return [];
    return models
      .map(([name, scenario], age) => ({ id: `first-${age}`, name, version: 2, state: { scenario } }))
      .reverse();
  } catch {
    return [];
  }
}

/** Whether the browser took them. */
function save(models) {
  const written = JSON.stringify({ format: FORMAT, models });
  if (models.length <= MOST) stored("local", "own-models", written);
  return stored("local", "own-models") === written;
}

export const keptModels = () => kept().map(({ id, name }) => ({ id, name }));

/** The picker has the open one anyway, and a change of the screen draws the whole page again. */
function tellPicker() {
  const screen = dataOf("screen");
  const others = (models) => JSON.stringify(models.filter(({ id }) => id !== open.id));
  if (others(keptModels()) !== others(screen.kept_models)) setData("screen", { ...screen, kept_models: keptModels() });
}

function withModel(models, model) {
  const text = textOf(model);
  const isSource = (it) => [open, picked].some((source) => source.id === it.id && source.text === textOf(it));
  // A link may bring an older text of a model, or another tab a newer one. Then both are kept.
  const isOther = (it) => it.id === model.id && textOf(it) !== text && !isSource(it);
  const apart = models.map((it) => (isOther(it) ? { ...it, id: Date.now().toString(36) } : it));
  const own = apart.find((it) => it.id === model.id) ?? apart.find((it) => textOf(it) === text);
  return own ? apart.map((it) => (it === own ? model : it)) : [...apart, model];
}

/** `id` is empty unless the open model is the user's own. */
export function keepOwnModel(id, name) {
  const workspace = dataOf("workspace");
  const text = id && workspace.assumptions.model_text;
  if (text) {
    const state = Object.fromEntries(KEPT_FIELDS.map((field) => [field, workspace[field]]));
    const isSaved = save(withModel(kept(), { id, name, version: LINK_FORMAT, state }));
    if (!isSaved && refused !== id) {
      refused = id;
      complain(`This browser has no room for “${name}”. Delete one of your own models, or keep this page's link.`);
    }
    if (!isSaved) return;
  }
  open = { id, text };
  if (picked.id === id) picked = open;
  tellPicker();
}

export function openKept(value) {
  const model = kept().find(({ id }) => PREFIX + id === value);
  if (!model) return;
  picked = { id: model.id, text: textOf(model) };
  setData("kept-model", model);
}

export function renameKept(typed) {
  const { id } = triggeredId();
  const name = typed.trim();
  if (id === open.id) return setData("renamed-model", name);
  if (!name) return complain("A model needs a name.");
  save(kept().map((model) => (model.id === id ? { ...model, name } : model)));
  listChanged();
}

export function deleteKept() {
  const { id } = triggeredId();
  const models = kept();
  const place = models.findIndex((model) => model.id === id);
  save(models.filter((model) => model.id !== id));
  if (id === open.id || place < 0) {
    setData("screen", { ...dataOf("screen"), kept_models: keptModels() });
    return setData("deleted-model", id); // the page moves to another, and Undo brings it back by its link
  }
  listChanged();
  offerUndo(`Deleted “${models[place].name}”.`, () => {
    const now = kept();
    save([...now.slice(0, place), models[place], ...now.slice(place)]);
    listChanged();
  });
}

function listChanged() {
  tellPicker();
  followWithDialog();
}

// The clientside callbacks, as components/ names them with ClientsideFunction("lazaretto", …).
import { copyLink, copyShownLink, readAddress, writeAddress } from "./address.js";
import { nameControls } from "./dash/names.js";
import { quietenSliders } from "./dash/slider.js";
import { sliderSet, takePreview } from "./drag.js";
import { goToLine } from "./editor.js";
import { placeErrors } from "./errors.js";
import { Field } from "./field.js";
import { deliverPicture, printPage, promisePicture, takeFile } from "./files.js";
import { keepResult, offerJob, resultsOfView, startEditJob } from "./jobs.js";
import { watchGraphs } from "./labels.js";
import { keepUnsavedStep, showDialog, showNotice } from "./notice.js";
import { deleteKept, keepOwnModel, openKept, renameKept } from "./own-models.js";
import { play } from "./play.js";
import { describeScreen, scrollToLesson } from "./screen.js";
import { showSketch, takeSketch } from "./sketch.js";
import "./new-row.js";
import "./present.js";
import "./steady.js";

quietenSliders();
window.lazaretto = { Field }; // where Dash looks for the component

window.dash_clientside.lazaretto = {
  copyLink,
  copyShownLink,
  deleteKept,
  deliverPicture,
  describeScreen,
  goToLine,
  keepResult,
  keepUnsavedStep,
  offerJob,
  openKept,
  play,
  printPage,
  promisePicture,
  readAddress,
  renameKept,
  resultsOfView,
  showDialog,
  showModelName({ name, own }) {
    document.title = `${name} · Lazaretto`;
    keepOwnModel(own, name);
  },
  showNotice,
  sliderSet,
  startEditJob,
  takeFile,
  takePreview,
  takeSketch,
  writeAddress,
};

// Graphs, sliders and dropdowns load late and announce nothing, so the page is watched for them.
let isDue = false;
new MutationObserver(() => {
  if (isDue || document.body.classList.contains("dragging")) return;
  isDue = true;
  requestAnimationFrame(() => {
    isDue = false;
    watchGraphs();
    nameControls();
    placeErrors();
    showSketch();
    scrollToLesson();
  });
}).observe(document.body, {
  childList: true,
  subtree: true,
  attributeFilter: ["data-value", "data-label", "data-step"],
});

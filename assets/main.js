// The clientside callbacks, as components/ names them with ClientsideFunction("lazaretto", …).
import { nameControls } from "./access.js";
import { copyLink, copyShownLink, readAddress, writeAddress } from "./address.js";
import { sliderSet, takePreview } from "./drag.js";
import { goToLine, modelTyped } from "./editor.js";
import { deliverPicture, printPage, promisePicture, takeFile } from "./files.js";
import { keepResult, offerJob, resultsOfView, startEditJob } from "./jobs.js";
import { watchGraphs } from "./labels.js";
import { showDialog, showNotice } from "./notice.js";
import { keepOwnModel, openKept } from "./own-models.js";
import { play } from "./play.js";
import { describeScreen, scrollToLesson } from "./screen.js";
import { showSketch, takeSketch } from "./sketch.js";
import { quietenSliders } from "./slider.js";
import "./input.js";
import "./present.js";

quietenSliders();

window.dash_clientside.lazaretto = {
  copyLink,
  copyShownLink,
  deliverPicture,
  describeScreen,
  goToLine,
  keepResult,
  modelTyped,
  offerJob,
  openKept,
  play,
  printPage,
  promisePicture,
  readAddress,
  resultsOfView,
  showDialog,
  showModelName(name) {
    document.title = `${name} · Lazaretto`;
    keepOwnModel(name);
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
    showSketch();
    scrollToLesson();
  });
}).observe(document.body, {
  childList: true,
  subtree: true,
  attributeFilter: ["data-value", "data-label", "data-step"],
});

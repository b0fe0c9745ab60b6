// What buttons with data-command do: the things that need the browser and not only the server.
import { goToLine } from "./editor.js";
import { choicesAround, closeDialog, copyPicture, openDialog } from "./export.js";
import { base64Of, chooseFile, fetchFile, save } from "./files.js";
import { cancelJob, runJob } from "./jobs.js";
import { complain, notify } from "./notice.js";
import { togglePlaying } from "./play.js";
import { togglePresenting } from "./present.js";
import { switchTheme } from "./screen.js";
import { dispatch, settled } from "./session.js";
import { openData, pasteData } from "./upload.js";

const LARGEST_FILE = 2e6;

export const commands = {
  async "copy-link"() {
    await settled();
    try {
      await navigator.clipboard.writeText(location.href);
      notify("Link copied. It holds every setting on this page.");
    } catch {
      notify("The browser refused the clipboard. Copy the address bar: it holds every setting on this page.");
    }
  },

  "run-job": (button) => runJob(button.closest(".job")),
  "cancel-job": cancelJob,
  "close-dialog": closeDialog,
  "copy-picture": copyPicture,
  dialog: (button) => openDialog(button.dataset.name).catch(complain),
  "go-to-line": goToLine,
  "open-data": openData,
  "paste-data": pasteData,
  pause: togglePlaying,
  present: togglePresenting,
  theme: switchTheme,

  download: (button) => fetchFile({ what: button.dataset.what, ...choicesAround(button) }).then(save, complain),

  async "open-file"() {
    const file = await chooseFile(".toml,.txt,.xml,.sbml");
    if (file.size > LARGEST_FILE) return notify(`${file.name} is larger than the limit of 2 MB.`, { bad: true });
    dispatch({ do: "open_file", name: file.name, content: await base64Of(file) });
  },
};

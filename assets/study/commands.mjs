// What the study's commands in sleepqc/dashboard/commands.py do, and those of the frame around every page.

import { go } from "../shared/address.mjs";
import * as bulk from "../shared/bulk.mjs";
import { showDialog, showForm } from "../shared/dialogs.mjs";
import { byId, element } from "../shared/dom.mjs";
import * as corrections from "./corrections.mjs";
import * as drop from "./drop.mjs";
import * as folders from "./folders.mjs";
import * as settings from "./settings.mjs";
import * as uploads from "./uploads.mjs";
import * as watch from "./watch.mjs";

const chooser = element("input", { type: "file", multiple: "", hidden: "" });
let offered = []; // to the demo, until the user insists

const ANYWHERE = {
  help: () => showDialog("help", byId("help-dialog").querySelector("button")),
  study: () => go("/"),
  choose_files: () => chooser.click(),
  add_to_demo: () => uploads.add(offered),
  cancel_uploads: uploads.cancel,
  close_uploads: uploads.close,
  show_folders: folders.show,
  folder_up: folders.up,
  open_folder: folders.open,
  show_settings: settings.show,
  show_export: () => showForm("export", Date.now()),
  show_import: corrections.show,
  choose_corrections: corrections.choose,
  show_open_study: () => location.assign("/"),
};

const ON_THE_STUDY = {
  accept_confident: () => bulk.offer(),
  undo: bulk.takeBack,
  take_back: bulk.takeBack,
};

/** The command's function, if it applies to what is on the screen. */
export const find = (name) => ANYWHERE[name] ?? (byId("study") ? ON_THE_STUDY[name] : undefined);

export function start() {
  document.body.append(chooser);
  chooser.onchange = () => {
    if (chooser.files.length) offer([...chooser.files].map(drop.asSource));
    chooser.value = ""; // so that the same file can be chosen again
  };
  drop.start(offer);
  uploads.start();
  watch.start();
}

function offer(sources) {
  if (byId("demo-banner")?.hidden !== false) return uploads.add(sources);
  offered = sources;
  showDialog("demo");
}

// Getting files and settings into a study. Dash calls the exports; sleepqc/dashboard/actions.py makes the buttons.

import { byId, element } from "../shared/dom.mjs";
import * as corrections from "./corrections.mjs";
import * as drop from "./drop.mjs";
import * as folders from "./folders.mjs";
import * as uploads from "./uploads.mjs";
import * as watch from "./watch.mjs";

const chooser = element("input", { type: "file", multiple: "", hidden: "" });
let offered = []; // to the demo, until the user insists

const ACTIONS = {
  choose_files: () => chooser.click(),
  add_to_demo: () => uploads.add(offered),
  cancel_uploads: uploads.cancel,
  close_uploads: uploads.close,
  show_folders: folders.show,
  folder_up: folders.up,
  open_folder: folders.open,
  show_settings: showSettings,
  show_export: showExport,
  show_import: corrections.show,
  choose_corrections: corrections.choose,
  show_open_study: () => location.assign("/"),
};

document.body.append(chooser);
chooser.onchange = () => {
  if (chooser.files.length) offer([...chooser.files].map(drop.asSource));
  chooser.value = ""; // so that the same file can be chosen again
};
document.addEventListener("click", ({ target }) => ACTIONS[target.closest("[data-action]")?.dataset.action]?.());
drop.start(offer);
uploads.start();
watch.start();

export function settingsSaved(time) {
  if (!time) return;
  byId("settings-dialog").close();
  // The study's page follows the folder, and keeps its grid as it is. Any other is drawn again.
  dash_clientside.set_props(byId("drop-zone") ? "study-changed" : "page-ready", { data: time });
}

export function settingsRefused(refusal) {
  document.querySelector("#settings-form [aria-invalid]")?.removeAttribute("aria-invalid");
  const field = refusal && byId(refusal.field);
  if (!field) return;
  field.setAttribute("aria-invalid", "true");
  field.setAttribute("aria-errormessage", "settings-error");
  field.addEventListener("input", () => field.removeAttribute("aria-invalid"), { once: true });
  field.focus();
}

export const movedOn = uploads.closeIfAllWentWell;

function offer(sources) {
  if (byId("demo-banner")?.hidden !== false) return uploads.add(sources);
  offered = sources;
  byId("demo-dialog").showModal();
  byId("demo-title").focus();
}

function showExport() {
  dash_clientside.set_props("export-asked", { data: Date.now() });
  byId("export-dialog").showModal();
  byId("export-title").focus();
}

function showSettings() {
  const dialog = byId("settings-dialog");
  const askForForm = (data) => dash_clientside.set_props("settings-asked", { data });
  askForForm({ zone: Intl.DateTimeFormat().resolvedOptions().timeZone });
  dialog.onclose = () => dialog.open || askForForm(null);
  dialog.showModal();
  byId("settings-title").focus();
}

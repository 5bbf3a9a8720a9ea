// Accepting the confident nights of a recording or the study: see sleepqc/dashboard/study/bulk_dialog.py.

import { ask } from "./server.mjs";
import { byId, showParts, toast } from "./dom.mjs";
import * as outbox from "./outbox.mjs";
import { edit, isOpen, state } from "../recording/state.mjs";

let recording; // null for the study
let counting;

const chips = () => [...document.querySelectorAll("#bulk-dialog [data-threshold]")];

export function start() {
  for (const chip of chips()) {
    chip.onclick = () => {
      for (const other of chips()) other.ariaPressed = other === chip;
      count();
    };
  }
}

export function offer() {
  recording = isOpen() ? state.view.name : null;
  byId("bulk-dialog").showModal();
  byId("bulk-title").focus();
  count();
}

export async function takeBack() {
  const button = document.querySelector("[data-batch]");
  if (!button) return toast("There is no bulk acceptance to undo. To undo a night, open its recording.");
  if (button.disabled) return;
  button.disabled = true;
  toast("Undoing…");
  try {
    toast((await ask("POST", "take-back", { batch: button.dataset.batch })).message);
    announce();
  } catch (error) {
    toast(error.message, "fail");
  }
  button.disabled = false;
}

async function count(problem = "") {
  const [own, confirm] = [(counting = {}), byId("bulk-confirm")];
  const { threshold } = chips().find((chip) => chip.ariaPressed === "true").dataset;
  showParts({ "bulk-count": "Counting…", "bulk-risk": "", "bulk-left-out": "", "bulk-confirm": "Accept" });
  showParts({ "bulk-error": problem });
  confirm.disabled = true;
  try {
    await outbox.sent();
    const found = await ask("GET", "confident", { threshold, ...(recording && { recording }) });
    if (own !== counting) return;
    showParts(found.parts);
    confirm.disabled = !found.nights;
    confirm.onclick = () => (recording ? acceptInRecording(found) : acceptInStudy(found));
    if (!problem) confirm.focus();
  } catch (error) {
    if (own === counting) showParts({ "bulk-count": "", "bulk-error": error.message });
  }
}

function acceptInRecording({ sleeps }) {
  byId("bulk-dialog").close();
  // The browser's Back button works even while a dialog is open.
  if (isOpen() && state.view.name === recording) edit("accept_confident", { counted: sleeps[recording] });
}

async function acceptInStudy({ sleeps }) {
  const body = JSON.stringify({ sleeps });
  byId("bulk-confirm").disabled = true;
  showParts({ "bulk-confirm": "Accepting…" });
  try {
    await ask("POST", "confident", {}, { body, headers: { "Content-Type": "application/json" } });
    byId("bulk-dialog").close();
    announce();
  } catch (error) {
    if (byId("bulk-dialog").open) count(error.message);
    else toast(error.message, "fail");
  }
}

const announce = () => dash_clientside.set_props("saved", { data: Date.now() });

// What each name in sleepqc/dashboard/shortcuts.py does, whether by key or by button.

import { go } from "./address.mjs";
import { askReason, showForm, showHelp } from "./dialogs.mjs";
import { byId, toast } from "./dom.mjs";
import * as editor from "./editor.mjs";
import { adoptNext } from "./lanes.mjs";
import * as outbox from "./outbox.mjs";
import { TABS, edit, isDecided, isOpen, night, nights, reviewer, select, state } from "./state.mjs";

const ANYWHERE = {
  help: showHelp,
  study: () => go("/"),
  review_next: reviewNext,
};

const ON_A_RECORDING = {
  undo: () => replay("undo", "Undone"),
  redo: () => replay("redo", "Redone"),
  nights_tab: () => select(state.date),
  ...Object.fromEntries(TABS.map((tab) => [`${tab}_tab`, () => select(state.date, tab)])),
  method: () => showForm("method", state.view.name, reviewer()),
  join: () => showForm("join", state.view.name, reviewer()),
  confirm_ch: () => edit("confirm_ch"),
  dismiss_ch: () => edit("dismiss_ch"),
  flag_recording: () =>
    state.view.flagged ? edit("unflag_recording") : withReason("flag_recording", "Flag", "this recording"),
  exclude_recording: () =>
    state.view.excluded ? edit("include_recording") : withReason("exclude_recording", "Exclude", "this recording"),
};

const ON_A_NIGHT = {
  accept,
  no_sleep: () => edit("no_sleep", {}, { state: "no_sleep", sleep: null }),
  exclude,
  exclude_unworn: () => edit("exclude_unworn"),
  add: () => edit("add"),
  adopt: adoptNext,
  note: () => byId("note").focus(),
  reset: () => edit("reset"),
  pick_onset: () => editor.pick("onset"),
  pick_offset: () => editor.pick("offset"),
  earlier: () => editor.nudge(-1),
  later: () => editor.nudge(1),
  much_earlier: () => editor.nudge(-10),
  much_later: () => editor.nudge(10),
  type: () => byId(`${state.edge}-time`).focus(),
  cancel: editor.cancel,
  previous_night: () => step(-1),
  next_night: () => step(1),
  zoom_in: () => editor.zoom(1 / 2),
  zoom_out: () => editor.zoom(2),
  zoom_fit: editor.fit,
  pan_left: () => editor.pan(-1 / 4),
  pan_right: () => editor.pan(1 / 4),
};

/** The command's function, if it applies to what is on the screen. */
export function available(command) {
  if (!isOpen()) return ANYWHERE[command];
  return ANYWHERE[command] ?? ON_A_RECORDING[command] ?? (state.tab ? undefined : ON_A_NIGHT[command]);
}

function accept() {
  const selected = night();
  if (!isDecided(selected)) {
    if (selected.unscorable) return exclude();
    if (!selected.sleep) return toast("There is no sleep to accept. Add it (A), choose No sleep (S), or exclude (X).");
    edit("accept", {}, { state: "accepted" });
  }
  const all = nights();
  const here = all.findIndex(({ date }) => date === state.date);
  const left = [...all.slice(here), ...all.slice(0, here)].filter((other) => !isDecided(other));
  const next = left.find((other) => other.state === "flagged") ?? left[0];
  if (next) select(next.date);
  else if (isDecided(selected)) toast("Every night of this recording is reviewed. Press G for the next recording.");
}

function exclude() {
  const { state: was, label, suggested_reason: suggestion } = night();
  if (was === "excluded") edit("include");
  else withReason("exclude", "Exclude", `the night of ${label}`, suggestion, { state: "excluded", sleep: null });
}

function withReason(command, verb, what, suggestion = "", preview = null) {
  const [recording, date] = [state.view.name, state.date];
  askReason(`${verb} ${what}`, verb, suggestion, (text) => {
    // The browser's Back button works even while a dialog is open.
    if (isOpen() && state.view.name === recording) edit(command, { night: date, text }, preview);
  });
}

function replay(command, done) {
  const known = !outbox.waiting.length;
  if (known && !state.view[command]) return toast(`There is nothing to ${command}.`);
  edit(command);
  if (known) toast(`${done}: ${state.view[command]}`);
}

function step(by) {
  const dates = state.view.nights.map(({ date }) => date);
  select(dates[dates.indexOf(state.date) + by] ?? state.date);
}

async function reviewNext() {
  await outbox.sent();
  try {
    const { url, message, error } = await (await fetch("/api/next")).json();
    if (url === location.pathname + location.search) toast("This is the next thing to review.");
    if (message || error) toast(message ?? error, error && "fail");
    if (url) go(url);
  } catch {
    toast(outbox.NO_ANSWER, "fail");
  }
}

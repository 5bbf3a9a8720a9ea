// What each name in sleepqc/dashboard/shortcuts.py does, whether by key or by button.

import { go, inQueue } from "../shared/address.mjs";
import * as alternatives from "./editor/alternatives.mjs";
import * as bulk from "../shared/bulk.mjs";
import { askReason, showForm, showHelp } from "../shared/dialogs.mjs";
import { byId, toast } from "../shared/dom.mjs";
import * as edges from "./editor/edges.mjs";
import * as editor from "./editor/editor.mjs";
import { adoptNext } from "./editor/lanes.mjs";
import * as annotations from "./editor/annotations.mjs";
import * as queue from "./queue/queue.mjs";
import { TABS, edit, isDecided, isLeaving, isOpen, nextToReview, night, select, state } from "./state.mjs";
import { MINUTE } from "./time.mjs";
import * as undo from "./undo.mjs";

const ANYWHERE = {
  help: showHelp,
  study: () => go("/"),
  review_next: queue.reviewNext,
  adjudicate: queue.adjudicate,
};

const ON_THE_STUDY = {
  accept_confident: bulk.offer,
  undo: bulk.takeBack,
  take_back: bulk.takeBack,
};

const ON_A_RECORDING = {
  undo: () => undo.replay("undo", "Undone"),
  redo: () => undo.replay("redo", "Redone"),
  leave_queue: queue.leave,
  accept_confident: bulk.offer,
  nights_tab: () => select(state.date),
  ...Object.fromEntries(TABS.map((tab) => [`${tab}_tab`, () => select(state.date, tab)])),
  method: () => showForm("method", state.view.name),
  join: () => showForm("join", state.view.name),
  sign_off: () => (state.view.signed_off ? withReason("reopen", "Reopen", "this recording") : edit("sign_off")),
  restore: ({ night, entry }) => edit("restore", { night, entry }),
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
  pick_onset: () => edges.pick("onset"),
  pick_offset: () => edges.pick("offset"),
  earlier: () => edges.nudge(-1),
  later: () => edges.nudge(1),
  much_earlier: () => edges.nudge(-10),
  much_later: () => edges.nudge(10),
  other_time: jumpToOtherTime,
  snap: edges.snap,
  type: () => byId(`${state.annotation ? "annotation-" : ""}${state.edge}-time`).focus(),
  cancel: edges.cancel,
  explain,
  use_first: () => edit("use_first"),
  use_second: () => edit("use_second"),
  ...Object.fromEntries(annotations.KINDS.map((kind) => [kind, () => begin(kind)])),
  pick_annotation: () => {
    annotations.chooseNext();
    edges.pick(state.edge);
  },
  slide_earlier: () => annotations.slide(-5 * MINUTE),
  slide_later: () => annotations.slide(5 * MINUTE),
  remove: annotations.remove,
  make_main: () => annotations.withNap("make_main"),
  merge_earlier: () => annotations.withNap("merge", { edge: "onset" }),
  merge_later: () => annotations.withNap("merge", { edge: "offset" }),
  previous_night: () => step(-1),
  next_night: () => step(1),
  zoom_in: () => editor.zoom(1 / 2),
  zoom_out: () => editor.zoom(2),
  zoom_fit: editor.fit,
  pan_left: () => editor.pan(-1 / 4),
  pan_right: () => editor.pan(1 / 4),
};

const MOVES = ["earlier", "later", "much_earlier", "much_later", "slide_earlier", "slide_later", "snap", "type"];
const VERDICTS = ["accept", "no_sleep", "exclude", "add"];
const STEPS = ["previous_night", "next_night"];

/** The command's function, if it applies to what is on the screen. It was given at `time`. */
export function available(command, time) {
  if (!isOpen()) return ANYWHERE[command] ?? (byId("study") ? ON_THE_STUDY[command] : undefined);
  if (!(command in ON_A_NIGHT)) return ANYWHERE[command] ?? ON_A_RECORDING[command];
  if (state.tab) return undefined;
  if (night().locked && MOVES.includes(command)) return () => toast(state.view.hints.locked);
  return STEPS.includes(command) || !tooEarly(command, time) ? ON_A_NIGHT[command] : () => {};
}

/** No night is decided unseen. In the queue, where the reviewer cannot know what comes next, none is touched. */
function tooEarly(command, time) {
  if (inQueue()) return isLeaving() || undo.isUnderWay() || !editor.wasOnScreenAt(time);
  return VERDICTS.includes(command) && !editor.wasOnScreenAt(time);
}

function accept() {
  if (annotations.isNew()) return annotations.confirm();
  const selected = night();
  annotations.drop();
  if (selected.state === "disputed") edit("accept", {}, { state: "adjudicated" });
  else if (!isDecided(selected) || (selected.state === "bulk_accepted" && !selected.locked)) {
    if (selected.unscorable) return exclude();
    if (!selected.sleep) return toast("There is no sleep to accept. Add it (A), choose No sleep (S), or exclude (X).");
    edit("accept", {}, { state: "accepted" });
  }
  if (inQueue()) return queue.advance();
  const next = nextToReview();
  if (next) select(next.date);
  else if (isDecided(selected)) toast("Every night of this recording is decided. Press G to go on with the study.");
}

function begin(kind) {
  if (byId(kind).disabled) return toast(state.view.hints.barred);
  annotations.begin(kind);
}

function explain() {
  if (byId("explain").hidden) return toast("Only a changed night takes a reason. Write a note (N) instead.");
  withReason("explain", "Save", "", night().reason);
}

function jumpToOtherTime() {
  const edge = alternatives.keyedEdge();
  if (!edge) return toast("No other time is likely for this night's edges.");
  alternatives.jump(edge);
  edges.pick(edge);
}

function exclude() {
  const { state: was, status, label, suggested_reason: suggestion } = night();
  if (was === "excluded" || (status === "excluded" && ["disputed", "adjudicated"].includes(was))) edit("include");
  else withReason("exclude", "Exclude", `the night of ${label}`, suggestion, { state: "excluded", sleep: null });
}

function withReason(command, verb, what, suggestion = "", preview = null) {
  const [recording, date] = [state.view.name, state.date];
  const title = what ? `${verb} ${what}` : "Why was this night changed?";
  askReason(title, verb, suggestion, command, (text) => {
    // The browser's Back button works even while a dialog is open.
    if (isOpen() && state.view.name === recording) edit(command, { night: date, text }, preview);
  });
}

function step(by) {
  const dates = state.view.nights.map(({ date }) => date);
  select(dates[dates.indexOf(state.date) + by] ?? state.date);
}

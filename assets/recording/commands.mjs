// What the commands in sleepqc/dashboard/commands.py do to a recording, where their row does not say it all.

import { inQueue } from "../shared/address.mjs";
import * as bulk from "../shared/bulk.mjs";
import { commandCalled } from "../shared/commands.mjs";
import { askReason, showForm } from "../shared/dialogs.mjs";
import { byId, toast } from "../shared/dom.mjs";
import * as alternatives from "./editor/alternatives.mjs";
import * as annotations from "./editor/annotations.mjs";
import * as edges from "./editor/edges.mjs";
import * as editor from "./editor/editor.mjs";
import * as figure from "./editor/figure.mjs";
import { adoptNext } from "./editor/lanes.mjs";
import * as feedback from "./feedback.mjs";
import * as queue from "./queue/queue.mjs";
import { edit, isDecided, isLeaving, isOpen, nextToReview, night, select, state, tabCalled, update } from "./state.mjs";
import * as tabs from "./tabs/actions.mjs";
import { MINUTE } from "./time.mjs";
import * as undo from "./undo.mjs";

const ANYWHERE = {
  review_next: () =>
    inQueue() && isOpen() && !isLeaving() ? feedback.unlessHeld(queue.reviewNext) : queue.reviewNext(),
  adjudicate: queue.adjudicate,
};

const ON_A_RECORDING = {
  undo: () => undo.replay("undo"),
  redo: () => undo.replay("redo"),
  leave_queue: queue.leave,
  queue_order: queue.switchOrder,
  accept_confident: offerBulk,
  accept_rest: () => bulk.offer(),
  review_rest: queue.reviewRest,
  accept_scanned: tabs.acceptScanned,
  use_times: tabs.useTimes,
  open_night: ({ night }) => select(night),
  method: () => showForm("method", { recording: state.view.name }),
  join: () => showForm("join", { recording: state.view.name }),
  sign_off: () => (state.view.signed_off ? withReason("reopen", "Reopen", "this recording") : edit("sign_off")),
  restore: ({ night, entry }) => edit("restore", { night, entry }),
  flag_recording: () =>
    state.view.flagged ? edit("unflag_recording") : withReason("flag_recording", "Flag", "this recording"),
  exclude_recording: () =>
    state.view.excluded
      ? edit("include_recording")
      : withReason("exclude_recording", "Exclude", "this recording, with all its nights"),
};

const ON_A_NIGHT = {
  accept,
  no_sleep: () => edit("no_sleep", {}, { state: "no_sleep", sleep: null }),
  exclude,
  adopt: adoptNext,
  note: () => byId("note").focus(),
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
  pick_annotation: () => {
    annotations.chooseNext();
    edges.pick(state.edge);
  },
  slide_earlier: () => annotations.slide(-5 * MINUTE),
  slide_later: () => annotations.slide(5 * MINUTE),
  remove: annotations.remove,
  previous_night: () => step(-1),
  next_night: () => step(1),
  zoom_in: () => editor.zoom(1 / 2),
  zoom_out: () => editor.zoom(2),
  zoom_fit: editor.fit,
  taller: () => figure.rescale(1),
  lower: () => figure.rescale(-1),
  unfold: figure.unfold,
  pan_left: () => editor.pan(-1 / 4),
  pan_right: () => editor.pan(1 / 4),
};

const MOVES = ["earlier", "later", "much_earlier", "much_later", "slide_earlier", "slide_later", "snap", "type"];
const STEPS = ["previous_night", "next_night"];
const NUDGE_KEYS = ["ArrowLeft", "ArrowRight"];

export function start() {
  document.addEventListener("keyup", ({ key }) => isOpen() && NUDGE_KEYS.includes(key) && edges.finishNudge());
}

/** Saves a nudge that is under way, unless the key goes on with it or cancels it. */
export function beforeKey(name, key) {
  if (isOpen() && name !== "cancel" && !NUDGE_KEYS.includes(key)) edges.finishNudge();
}

/** The note of the selected night, made ready for words that were typed with no field in focus. */
export function noteField() {
  if (!isOpen() || byId("note").disabled) return null;
  update({ leaving: null }); // the words are about the night that is on the screen
  select(state.date);
  return byId("note");
}

/** The function of a command given at `time`, if it applies to what is on the screen. */
export function find(name, time) {
  if (!isOpen()) return ANYWHERE[name];
  const command = commandCalled(name); // a row with nothing but words stays on the server
  if (command?.tab) return () => select(state.date, tabCalled(command.tab));
  if (command?.sends === "recording") return () => edit(name, command.details);
  const action = ON_A_NIGHT[name] ?? (command && declaredOnANight(command));
  if (!action) return ANYWHERE[name] ?? ON_A_RECORDING[name];
  if (state.tab && name === "accept") return tabs.offersAccept() && !undo.isUnderWay() ? action : undefined;
  if (state.tab && STEPS.includes(name)) return tabs.offersSteps() ? action : undefined;
  if (state.tab && command.verdict) return () => toast("Open the night (1) to do that.");
  if (state.tab && command.toolbar !== "recording") return undefined;
  if (state.tab)
    return () => {
      select(state.date);
      action();
    }; // a trim from the menu, which is set on the plot
  if (night().locked && MOVES.includes(name)) return () => toast(state.view.hints.locked);
  return STEPS.includes(name) || !tooEarly(command, time) ? action : () => {};
}

/** @param {import("../shared/types").Command} command */
function declaredOnANight({ name, sends, details, draws }) {
  if (draws) return () => begin(name);
  if (sends === "nap") return () => annotations.withNap(name, details);
  if (sends === "night") return () => edit(name, details);
}

/** Whether a command would decide a night unseen. In the queue, where any night may come next, none may touch it. */
function tooEarly(command, time) {
  if (inQueue()) return isLeaving() || undo.isUnderWay() || !editor.wasOnScreenAt(time);
  return command?.verdict && !editor.wasOnScreenAt(time);
}

function offerBulk() {
  const { name } = state.view;
  bulk.offer(name, (counted) => editIfStillOpen(name, "accept_confident", { counted }));
}

/** Sends the edit that a dialog asked about, unless the browser's Back button has left its recording meanwhile. */
function editIfStillOpen(recording, command, details, preview = null) {
  if (isOpen() && state.view.name === recording) edit(command, details, preview);
}

function accept() {
  if (annotations.isNew()) return annotations.confirm();
  if (!isLeaving()) feedback.unlessHeld(acceptAndGoOn);
}

function acceptAndGoOn() {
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
  if (next) select(next.date, state.tab);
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
  askReason(title, verb, suggestion, command, (text) =>
    editIfStillOpen(recording, command, { night: date, text }, preview),
  );
}

function step(by) {
  const dates = state.view.nights.map(({ date }) => date);
  select(dates[dates.indexOf(state.date) + by] ?? state.date, state.tab);
}

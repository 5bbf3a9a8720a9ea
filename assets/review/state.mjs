// The open recording: the server's last view of it, what the reviewer has selected, and edits on their way.

import { go, parameter, replace, withParameters } from "./address.mjs";
import { byId, showParts } from "./dom.mjs";
import * as outbox from "./outbox.mjs";
import { setClock } from "./time.mjs";

export const EDGES = ["onset", "offset"];
export const TABS = ["maps", "rhythm", "wasserstein"]; // beside Nights, which is `null`

export const state = {
  view: null,
  date: null,
  tab: null,
  edge: "onset", // the one that keys act on
  draft: null, // {edge, time} while an edge is being moved
};

const listeners = [];
let path; // of the page that `state.view` belongs to
let lastAnswer;

export const onChange = (listener) => listeners.push(listener);

export const isOpen = () => Boolean(state.view && path === location.pathname && byId("overlay"));

export function update(changes = {}) {
  Object.assign(state, changes);
  if (isOpen()) for (const listener of listeners) listener();
}

/** The nights with unanswered edits already applied, so that the page never waits for the server. */
export function nights() {
  const own = outbox.waiting.filter((letter) => letter.recording === state.view.name && letter.preview);
  return state.view.nights.map((night) =>
    Object.assign({}, night, ...own.filter(({ edit }) => edit.night === night.date).map(({ preview }) => preview)),
  );
}

export const night = () => nights().find(({ date }) => date === state.date);

/** [onset, offset] of the selected night, with the edge that is being moved; null if it has no sleep. */
export function sleep() {
  const { draft } = state;
  return night().sleep?.map((time, i) => (draft?.edge === EDGES[i] ? draft.time : time)) ?? null;
}

export const isDecided = (night) => !["auto", "flagged"].includes(night.state);

export const reviewer = () => byId("reviewer").value.trim() || byId("reviewer").placeholder;

export function open(view) {
  // A page that was asked for before the last edit was saved is older than that edit's answer.
  const stale = lastAnswer?.name === view.name && lastAnswer.revision > view.revision;
  path = location.pathname;
  Object.assign(state, { view: stale ? lastAnswer : view, date: null, tab: null, edge: "onset", draft: null });
  setClock(view.clock);
}

export function followAddress() {
  if (!isOpen()) return;
  const [asked, tab] = [parameter("night"), TABS.find((name) => name === parameter("tab")) ?? null];
  const night = state.view.nights.some(({ date }) => date === asked) ? asked : state.view.first_night;
  if (night !== asked) replace(withParameters({ night, tab }));
  show(night, tab);
}

export function select(date, tab = null) {
  if (date === state.date && tab === state.tab) return;
  show(date, tab);
  go(withParameters({ night: date, tab }));
}

export function edit(command, details = {}, preview = null) {
  const { name, sha256 } = state.view;
  showParts({ toast: "" });
  const times = night().sleep;
  const about = { night: state.date, seen: times && { start: times[0], end: times[1] } };
  outbox.send({ recording: name, sha256, preview, edit: { command, reviewer: reviewer(), ...about, ...details } });
  update({ draft: null });
}

export function receive({ recording, edit }, answer) {
  lastAnswer = answer.view ?? lastAnswer;
  if (!isOpen() || recording !== state.view.name) return;
  const frame = ({ nights, clock }) =>
    String([nights.map(({ date }) => date), clock.map((step) => [step.start, step.shift_s])]);
  // The file or the time zone has changed, so the pictures are out of date.
  if (answer.view && frame(answer.view) !== frame(state.view)) return location.reload();
  update({ view: answer.view ?? state.view });
  if (state.tab) dash_clientside.set_props("revision", { data: state.view.revision });
  if (answer.refused) select(edit.night);
  else if (["undo", "redo"].includes(edit.command) && answer.night) {
    // A map shows the change itself; the other tabs would hide it.
    select(answer.night, state.tab === "maps" ? "maps" : null);
  }
}

function show(date, tab) {
  const recording = state.view.name;
  if (date !== state.date) {
    // Leaving a field saves it, and that must happen while its night is still the selected one.
    if (document.activeElement.closest(".panel input, .panel textarea")) document.activeElement.blur();
    dash_clientside.set_props("shown-night", { data: { recording, night: date } });
    Object.assign(state, { edge: "onset", draft: null });
  }
  if (tab && tab !== state.tab) dash_clientside.set_props("shown-tab", { data: { recording, tab, night: date } });
  update({ date, tab });
}

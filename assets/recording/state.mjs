// The open recording: the server's last view of it, what the reviewer has selected, and edits on their way.

import { addressOf, go, parameter, replace } from "../shared/address.mjs";
import { commandCalled } from "../shared/commands.mjs";
import { byId, showParts, toast } from "../shared/dom.mjs";
import * as outbox from "../shared/outbox.mjs";
import * as page from "../shared/page.mjs";
import { reviewer } from "../shared/reviewer.mjs";
import * as cache from "./cache.mjs";
import * as tabs from "./tabs/shown.mjs";
import { MINUTE, setClock } from "./time.mjs";

/** @import { Mark, Night, Span, View } from "./view" */

export const EDGES = ["onset", "offset"];

/** What is shown. Only this file assigns to it: the others call `update`. */
const own = {
  view: /** @type {View} */ (null),
  actogram: /** @type {{ image: string, hours: string[] }} */ (null),
  date: /** @type {string} */ (null),
  arrived: false, // this is the first night shown since the recording changed
  leaving: null, // {from: address} while the queue waits for the next night
  tab: null,
  edge: "onset", // the one that keys act on
  mistyped: null, // {edge, text, why} while an edge's field holds a time that cannot be used
  draft: null, // {edge, time} while an edge is being moved
  annotation: /** @type {Mark & { was: Span, touched?: boolean, mistake?: string }} */ (null), // the picked one
};

/** @type {Readonly<typeof own>} */
export const state = own;

const listeners = [];
let path; // of the page that `state.view` belongs to

export const onChange = (listener) => listeners.push(listener);

export const isOpen = () => Boolean(state.view && path === location.pathname && byId("overlay")?.firstChild);

/** The tab of this name. Null stands for Nights, and for a name that no tab has. */
export const tabCalled = (name) => (name !== "nights" && commandCalled(`${name}_tab`) ? name : null);

export const isLeaving = () => state.leaving?.from === location.href;

export function update(changes = {}) {
  Object.assign(own, changes);
  if (isOpen() && state.date) for (const listener of listeners) listener();
}

/**
 * The night with unanswered edits already applied, so that the page never waits for the server.
 * @param {Night} night
 * @returns {Night & { marks?: Mark[] }}
 */
export function withEdits(recording, night) {
  const unsent = [...outbox.waiting, ...outbox.tentative].filter(
    (pendingEdit) => pendingEdit.recording === recording && pendingEdit.edit.night === night.date,
  );
  return unsent.length ? Object.assign({}, night, ...unsent.map(({ preview }) => preview)) : night;
}

export const nights = () => state.view.nights.map((night) => withEdits(state.view.name, night));

export function night() {
  const found = state.view.nights.find(({ date }) => date === state.date);
  return found && withEdits(state.view.name, found);
}

/** [onset, offset] of the selected night, with the edge that is being moved; null if it has no sleep. */
export function sleep() {
  const { draft } = state;
  return night().sleep?.map((time, i) => (draft?.edge === EDGES[i] ? draft.time : time)) ?? null;
}

/** @param {Night} night */
export const isDecided = (night) => !["auto", "flagged", "disputed"].includes(night.state);

/** An edge's range: inside the data, clear of decided nights and reviewers' naps, a minute short of the other edge. */
export function limits(edge) {
  const { room, sleep } = night();
  const naps = nights().flatMap((each) => (each.own_naps ? each.naps : []));
  const earliest = Math.max(room[0], ...naps.map(([, end]) => end).filter((end) => end <= sleep[0]));
  const latest = Math.min(room[1], ...naps.map(([start]) => start).filter((start) => start >= sleep[1]));
  return edge === "onset" ? [earliest, sleep[1] - MINUTE] : [sleep[0] + MINUTE, latest];
}

/** Whether an edge can go to this time: within its limits, and with the middle of the sleep still in its day. */
export function fits(edge, time) {
  const { sleep, day } = night();
  const [earliest, latest] = limits(edge);
  const middle = (time + sleep[1 - EDGES.indexOf(edge)]) / 2;
  return earliest <= time && time <= latest && day[0] <= middle && middle < day[1];
}

/** Where Enter leads outside the queue: onward through this recording, flagged nights first. */
export function nextToReview() {
  const all = nights();
  const here = all.findIndex(({ date }) => date === state.date);
  const left = [...all.slice(here + 1), ...all.slice(0, here)].filter((other) => !isDecided(other));
  return left.find((other) => other.state !== "auto") ?? left[0];
}

/** @param {{ view: View, actogram: any }} sheet */
export function open({ view, actogram }) {
  leaveFields();
  path = location.pathname;
  Object.assign(own, { view, actogram, date: null, tab: null, edge: "onset", draft: null, annotation: null });
  setClock(view.clock);
}

/**
 * Fills the open page with any recording, without the server.
 * @param {{ view: View, actogram: any }} sheet
 */
export function turnTo(sheet, address) {
  leaveFields();
  go(address);
  page.keep();
  if (sheet.view.render_key === state.view.render_key) own.view = cache.viewOf(sheet.view.name);
  else open(sheet);
  followAddress();
}

export function followAddress() {
  if (!isOpen()) return;
  const [asked, tab] = [parameter("night"), tabCalled(parameter("tab"))];
  const night = state.view.nights.some(({ date }) => date === asked) ? asked : state.view.first_night;
  if (night !== asked) replace(addressOf(state.view.name, { night, tab }));
  show(night, tab);
}

export function select(date, tab = null) {
  if (date === state.date && tab === state.tab) return;
  go(addressOf(state.view.name, { night: date, tab }));
  show(date, tab);
}

export function edit(command, details = {}, preview = null, { name, sha256 } = state.view) {
  showParts({ toast: "" });
  own.mistyped = null;
  const [times, { render_key, revision, layers: view } = {}] = [night().sleep, shownOf(name)];
  const known = outbox.waiting
    .filter(({ recording }) => recording === name)
    .map((pendingEdit) => pendingEdit.edit.token);
  const about = {
    night: state.date,
    seen: times && { start: times[0], end: times[1] },
    view,
    revision,
    known,
    ask_first: true,
  };
  outbox.send({
    recording: name,
    sha256,
    basis: render_key,
    preview,
    edit: { command, reviewer: reviewer(), ...about, ...details },
  });
  update({ draft: null });
}

const shownOf = (name) => (name === state.view.name ? state.view : cache.viewOf(name));

/** @type {(pendingEdit: any, answer: { view?: View, actogram?: any, night?: string }) => void} */
export function receive({ recording }, { view, actogram, night }) {
  if (view) {
    cache.keepView(view, true);
    if (actogram) cache.keepSheet({ view, actogram });
    cache.dropFigure(view.render_key, night);
  }
  if (!view || !isOpen() || recording !== state.view.name) return update();
  if (actogram && view.name === recording && !state.tab && view.nights.some(({ date }) => date === state.date)) {
    setClock(view.clock);
    Object.assign(own, { view, actogram });
  } else if (view.render_key !== state.view.render_key) {
    // It has a new name, or waits for a new analysis, or another tab must be drawn again.
    replace(addressOf(view.name, { night: state.date, tab: state.tab }));
    path = null;
    tabs.keepZooms();
    return page.outdated();
  }
  update({ view: cache.viewOf(view.name) });
  if (state.tab) tabs.show(state.view, state.date, state.tab);
}

function show(date, tab) {
  if (date !== state.date) {
    leaveFields();
    dropAnnotation();
    Object.assign(own, { edge: "onset", draft: null, mistyped: null, arrived: !state.date });
  }
  if (!tab && state.tab) tabs.keepZooms();
  if (tab && (tab !== state.tab || date !== state.date)) tabs.show(state.view, date, tab, tab !== state.tab);
  update({ date, tab });
}

/** Picks an annotation, or none, without drawing: for a caller that draws next, or is drawing now. */
export function setAnnotation(annotation) {
  own.annotation = annotation;
}

export function dropAnnotation() {
  const { annotation } = state;
  if (annotation?.touched && !annotation.was)
    toast(`${commandCalled(annotation.kind).draws.name}: not saved. Enter saves a new one.`);
  setAnnotation(null);
}

/** Leaves the focused field, which saves it. That must happen while its night is still the selected one. */
function leaveFields() {
  if (document.activeElement.closest(".nights input, .nights textarea")) document.activeElement.blur();
}

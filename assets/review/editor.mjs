// The sleep band and its two edges, laid over the night's plot.
// Plotly's own editable shapes will not do: they slide vertically, do not snap, and zoom on a near miss.

import * as alternatives from "./alternatives.mjs";
import { axisOf, showAround } from "./axis.mjs";
import { byId, element } from "./dom.mjs";
import * as lanes from "./lanes.mjs";
import { EDGES, edit, isLeaving, isOpen, limits, night, nights, sleep, state, update } from "./state.mjs";
import { HOUR, MINUTE, clockText, nearestMinute } from "./time.mjs";

const DRAG_STARTS_PX = 2; // a click that trembles only picks the edge
const LABEL_ROOM_PX = 28;

let observer;
let drag = null;
let drawn = null; // {night, at}: what the plot holds, and since when it is on the screen

export function mount() {
  const bands = ["before", "after", "selected"].map((name) => element("div", { id: `band-${name}`, class: "band" }));
  const beneath = [element("div", { class: "bands" }, ...bands), element("div", { id: "lanes" })];
  byId("overlay").replaceChildren(...beneath, ...alternatives.marks(), ...EDGES.map(slider));
  drawn = null;
  byId("plot").onmousedown = ({ detail }) => void (detail === 2 && fit()); // plotly swallows dblclick
  // Plotly redraws on a new figure, a zoom, each step of a pan and a resize, and this hears of them all.
  observer?.disconnect();
  observer = new MutationObserver(() => isOpen() && state.date && render());
  observer.observe(byId("plot"), { subtree: true, childList: true, attributeFilter: ["transform", "width"] });
}

export function render() {
  const axis = axisOf(state);
  noteDrawing(axis && `${state.view.basis} ${state.date}`);
  byId("editor").classList.toggle("loading", !drawn?.at);
  byId("editor").classList.toggle("leaving", isLeaving());
  if (!axis) return;
  for (const [side, pixels] of Object.entries(axis.box)) byId("overlay").style[side] = `${pixels}px`;

  const [all, shown] = [nights(), sleep()];
  const index = all.findIndex(({ date }) => date === state.date);
  placeBand("before", all[index - 1]?.sleep, axis);
  placeBand("after", all[index + 1]?.sleep, axis);
  placeBand("selected", shown, axis);
  lanes.render(axis);
  alternatives.render(axis);
  EDGES.forEach((edge, i) => placeEdge(edge, shown?.[i], axis));
}

/** A key that was pressed while plotly was still drawing arrives afterwards, so its own time has to decide. */
export const wasOnScreenAt = (time) => Boolean(axisOf(state)) && drawn?.at <= time;

function noteDrawing(night) {
  if (drawn?.night === night) return;
  const own = (drawn = { night });
  if (!night) return;
  requestAnimationFrame(() => {
    own.at = performance.now();
    if (isOpen() && state.date) render();
  });
}

export function pick(edge) {
  update({ edge });
  if (!sleep()) return;
  reveal();
  byId(`edge-${edge}`).focus({ preventScroll: true });
}

/** Moves the picked edge. It is saved when the key is let go, so a held key is one step of undo. */
export function nudge(minutes) {
  if (!sleep() || drag) return;
  propose(state.edge, pickedTime() + minutes * MINUTE);
  pick(state.edge);
}

export function finishNudge() {
  if (!drag) commit();
}

export function cancel() {
  drag = null;
  update({ draft: null });
}

export function zoom(factor) {
  withAxis((axis) => {
    const onEdge = factor < 1 && sleep();
    showAround(axis, onEdge ? pickedTime() : (axis.start + axis.end) / 2, (axis.end - axis.start) * factor);
  });
}

export function pan(share) {
  withAxis((axis) => showAround(axis, axis.time((0.5 + share) * axis.box.width), axis.end - axis.start));
}

export function fit() {
  const [day, edges] = [night().shown, sleep()];
  const start = Math.min(day[0], edges ? edges[0] - HOUR : Infinity);
  const end = Math.max(day[1], edges ? edges[1] + HOUR : -Infinity);
  withAxis((axis) => showAround(axis, (start + end) / 2, end - start));
}

function withAxis(action) {
  const axis = axisOf(state);
  if (axis) action(axis);
}

const pickedTime = () => sleep()[EDGES.indexOf(state.edge)];

function reveal() {
  const time = pickedTime();
  withAxis((axis) => {
    if (time < axis.start || time > axis.end) showAround(axis, time, axis.end - axis.start);
  });
  render();
}

function propose(edge, time) {
  const [earliest, latest] = limits(edge);
  update({ edge, draft: { edge, time: Math.min(Math.max(nearestMinute(time), earliest), latest) } });
}

function commit() {
  const { draft } = state;
  if (!draft) return;
  if (String(sleep()) === String(night().sleep)) cancel();
  else edit("move", draft, { sleep: sleep(), state: "edited" });
}

function slider(edge) {
  const attributes = { id: `edge-${edge}`, class: "edge", role: "slider", tabindex: 0, "aria-label": `Sleep ${edge}` };
  const node = element("div", attributes, element("span", { class: "edge-time" }));
  node.onfocus = () => update({ edge });
  node.onblur = finishNudge;
  node.onpointerdown = (event) => {
    if (event.button !== 0) return;
    event.preventDefault();
    node.setPointerCapture(event.pointerId);
    pick(edge);
    drag = { night: drawn.night, x: event.clientX, time: pickedTime(), started: false };
  };
  node.onpointermove = (event) => {
    const axis = axisOf(state);
    if (!axis || drag?.night !== drawn.night || !sleep()) return;
    const moved = event.clientX - drag.x;
    drag.started ||= Math.abs(moved) >= DRAG_STARTS_PX;
    const pixel = Math.min(Math.max(axis.pixel(drag.time) + moved, 0), axis.box.width);
    if (drag.started) propose(edge, axis.time(pixel));
  };
  node.onpointerup = () => {
    drag = null;
    commit();
  };
  node.onpointercancel = cancel;
  return node;
}

function placeBand(name, span, axis) {
  const band = byId(`band-${name}`);
  band.hidden = !span;
  if (!span) return;
  const [left, right] = span.map(axis.pixel);
  Object.assign(band.style, { left: `${left}px`, width: `${right - left}px` });
}

function placeEdge(edge, time, axis) {
  const node = byId(`edge-${edge}`);
  const moving = state.draft?.edge === edge;
  node.hidden = time === undefined || (!moving && (time < axis.start - MINUTE || time > axis.end + MINUTE));
  if (node.hidden) return;
  const [earliest, latest] = limits(edge);
  const pixel = axis.pixel(time);
  node.style.left = `${pixel}px`;
  node.firstChild.textContent = clockText(time);
  node.classList.toggle("moving", moving);
  node.classList.toggle("picked", state.edge === edge);
  node.classList.toggle("label-left", edge === "onset" || pixel > axis.box.width - LABEL_ROOM_PX);
  const values = { valuenow: time / MINUTE, valuemin: earliest / MINUTE, valuemax: latest / MINUTE };
  for (const [name, value] of Object.entries({ ...values, valuetext: clockText(time) })) {
    node.setAttribute(`aria-${name}`, value);
  }
}

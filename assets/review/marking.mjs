// The pieces on the screen: their bands on the plot, their bars in the Episodes lane, their toolbar, and drawing a new one.

import { axisOf, plotIn } from "./axis.mjs";
import { byId, element, showParts, textField } from "./dom.mjs";
import { DRAG_STARTS_PX } from "./edges.mjs";
import { fill, saveOnLeaving } from "./fields.mjs";
import * as pieces from "./pieces.mjs";
import { EDGES, night, nights, sleep, state, update } from "./state.mjs";
import { MINUTE, clockText, durationText, nearestMinute } from "./time.mjs";

const OF_THE_NIGHT = ["nap", "bed", "split", "snap"]; // the other tools are of the recording

let drag = null; // {x, time, span, started}: across the plot, or of a bar

export function layers() {
  const track = element("span", { id: "own-track", class: "lane-track" });
  const sheet = element("div", { id: "drawing" });
  track.onpointerdown = grabBar;
  sheet.onpointerdown = grab;
  track.onpointermove = (event) => follow(event, (time) => pieces.slide(time - drag.time, drag.span));
  sheet.onpointermove = (event) => follow(event, draw);
  track.onpointerup = () => release();
  sheet.onpointerup = (event) => release(event);
  sheet.onwheel = (event) => plotIn("night-graph").querySelector(".nsewdrag").dispatchEvent(new WheelEvent("wheel", event));
  for (const edge of EDGES) {
    const field = textField(`piece-${edge}`, { id: `piece-${edge}-time`, size: 5 });
    field.onfocus = () => {
      update({ edge });
      field.select();
    };
    saveOnLeaving(field, (text) => state.piece && pieces.type(edge, text), { escapeDrops: true });
  }
  const lane = element("div", { id: "own-lane", class: "lane" }, element("span", { class: "lane-label" }, "Episodes"), track);
  return [element("div", { id: "piece-bands" }), lane, sheet];
}

export function renderToolbar() {
  const { piece, view } = state;
  const { locked, state: status } = night();
  byId("editor").classList.toggle("with-piece", Boolean(piece));
  byId("editor").classList.toggle("drawing", pieces.isNew());
  byId("editor").classList.toggle("locked", locked);
  byId("editor").dataset.tool = piece?.kind ?? "";
  for (const tool of [...pieces.KINDS, "snap"]) {
    const barred = OF_THE_NIGHT.includes(tool) ? locked || status === "excluded" : view.signed_off;
    byId(tool).disabled = view.excluded || barred;
  }
  const savedNap = piece?.kind === "nap" && !pieces.isNew();
  showParts({
    tools: !piece,
    "piece-tools": Boolean(piece),
    "plot-keys": !piece,
    "piece-hint": pieces.isNew() && pieces.words().how,
    "plot-hint": hint(),
    ...Object.fromEntries(["make_main", "merge_earlier", "merge_later"].map((id) => [id, savedNap])),
    remove: Boolean(piece?.was),
    "piece-save": pieces.isNew(),
    "cancel-label": pieces.isNew() ? "Cancel" : "Done",
  });
  if (!piece) return;
  showParts({ "piece-name": pieces.words().name, "piece-duration": extent(piece) });
  EDGES.forEach((edge, i) => {
    byId(`piece-${edge}-field`).hidden = edge === pieces.FIXED_EDGE[piece.kind];
    fill(byId(`piece-${edge}-time`), clockText(piece.span[i]));
    byId(`piece-${edge}-time`).classList.toggle("with-zone", clockText(piece.span[i]).includes(" "));
  });
}

export function render(axis) {
  const { piece } = state;
  const own = pieces.all().filter(({ kind, span }) => kind !== piece?.kind || String(span) !== String(piece.was));
  const shown = [...own, ...(piece ? [{ ...piece, look: pieces.isNew() ? "new" : "picked" }] : [])];
  const around = nights().filter(({ date, day }) => date !== state.date && pieces.overlap(day, axis.bounds));
  const others = around.flatMap(({ naps }) => naps.map((span) => ({ kind: "other", span })));
  const placed = (className, { kind, span, look = "" }, attributes = {}) => {
    const [left, right] = span.map((time) => Math.min(Math.max(axis.pixel(time), -9), axis.box.width + 9));
    const style = `left: ${left}px; width: ${right - left}px`;
    return element("span", { class: `${className} ${look}`, "data-piece": kind, style, ...attributes });
  };
  const bar = (each) => {
    const name = each.kind === "sleep" ? "Sleep" : pieces.words(each.kind).name;
    const node = placed("piece", each, { title: `${name}, ${each.span.map(clockText).join(" to ")}`, "data-span": each.span });
    if (each.kind !== "bed" && parseFloat(node.style.width) > 6 * name.length + 2) node.append(name);
    return node;
  };
  byId("piece-bands").replaceChildren(...[...others, ...shown].map((each) => placed("band", each)));
  byId("own-track").replaceChildren(...[...(sleep() ? [{ kind: "sleep", span: sleep() }] : []), ...shown].map(bar));
  byId("own-lane").style.top = `${axis.box.height - axis.lanes_px + 4}px`;
  byId("piece-bands").style.bottom = byId("drawing").style.bottom = `${axis.lanes_px}px`;
}

/** A new piece has its hint in the toolbar. A saved one's buttons leave no room there. */
function hint() {
  if (state.piece) return !pieces.isNew() && pieces.words().then;
  return night().locked ? state.view.hints.locked : sleep() && state.view.hints.open;
}

function extent({ kind, span }) {
  const length = durationText(span[1] - span[0]);
  if (!pieces.hasFixedEdge(kind)) return length;
  const cut = nights().filter(({ sleep, core }) => span[0] <= (sleep ?? core)[0] && (sleep ?? core)[1] <= span[1]).length;
  return `leaves out ${length}${cut ? `, with ${cut} whole ${cut > 1 ? "nights" : "night"}` : ""}`;
}

function timeAt({ clientX }) {
  const axis = axisOf(state);
  return axis && axis.time(Math.min(Math.max(clientX - byId("overlay").getBoundingClientRect().left, 0), axis.box.width));
}

function grab(event) {
  if (event.button !== 0 || !axisOf(state)) return;
  event.preventDefault();
  document.activeElement.blur();
  event.currentTarget.setPointerCapture(event.pointerId);
  drag = { x: event.clientX, time: timeAt(event), span: state.piece.span, started: false };
  pieces.setDragged(true);
}

function grabBar(event) {
  const { piece: kind, span } = event.target.dataset;
  if (!kind || kind === "sleep") return pieces.drop();
  if (!event.target.matches(".new")) pieces.choose({ kind, span: span.split(",").map(Number) });
  grab(event);
}

function follow(event, move) {
  if (!drag || !pieces.isDragged() || !state.piece || !axisOf(state)) return;
  drag.started ||= Math.abs(event.clientX - drag.x) >= DRAG_STARTS_PX;
  if (drag.started) move(timeAt(event));
}

function draw(time) {
  const { kind, span } = state.piece;
  const [earliest, latest] = pieces.room([drag.time, drag.time]);
  const [from, to] = [drag.time, time].map((each) => Math.min(Math.max(nearestMinute(each), earliest), latest));
  const drawn = [Math.min(from, to), Math.max(from, to, Math.min(from, to) + MINUTE)];
  if (kind === "trim_start") pieces.show([span[0], to]);
  else if (kind === "trim_end") pieces.show([to, span[1]]);
  else if (kind === "bed") pieces.show([Math.min(drawn[0], sleep()[0]), Math.max(drawn[1], sleep()[1])]);
  else pieces.show(drawn, to < from ? "onset" : "offset");
}

/** A trim has one edge, so on the plot a click is enough. */
function release(onPlot) {
  const held = drag && pieces.isDragged() && state.piece;
  const clicked = held && onPlot && !drag.started && pieces.hasFixedEdge(state.piece.kind);
  if (clicked) draw(drag.time);
  pieces.setDragged(false);
  if (held && (drag.started || clicked) && (onPlot || state.piece.kind !== "split")) pieces.save();
  drag = null;
}

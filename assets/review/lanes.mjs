// A lane for each detector, under the night's plot. A click on one adopts that detector's night.

import { axisOf } from "./axis.mjs";
import { byId, element, toast } from "./dom.mjs";
import { edit, night, state } from "./state.mjs";
import { clockText } from "./time.mjs";

let drawn; // the lanes on the screen, each with the elements of its bars

export function render(axis) {
  if (drawn?.lanes !== axis.lanes || !byId("lanes").firstChild) draw(axis.lanes);
  for (const { node, span } of drawn.bars) {
    const [left, right] = span.map(axis.pixel);
    Object.assign(node.style, { left: `${left}px`, width: `${right - left}px` });
  }
}

/** For the keyboard: the next lane down whose night differs from the present one. */
export function adoptNext() {
  const lanes = axisOf(state.date)?.lanes.filter((lane) => lane.sleep) ?? [];
  const present = String(night().sleep);
  const distinct = lanes.filter((lane, i) => i === lanes.findIndex(({ sleep }) => `${sleep}` === `${lane.sleep}`));
  const next = distinct[(distinct.findIndex(({ sleep }) => String(sleep) === present) + 1) % distinct.length];
  if (next) adopt(next);
}

function adopt({ label, sleep, hint }) {
  if (!sleep) return toast(hint);
  const [middle, [start, end]] = [(sleep[0] + sleep[1]) / 2, night().day];
  if (middle < start || middle >= end) return toast("That sleep belongs to another night.");
  edit("adopt", { seen: { start: sleep[0], end: sleep[1] } }, { sleep, state: "edited" });
  toast(`Using ${label}'s ${sleep.map(clockText).join(" to ")}. Ctrl+Z takes it back.`);
}

function draw(lanes) {
  drawn = { lanes, bars: [] };
  const rows = lanes.map((lane) => {
    const bars = lane.bars.map(({ kind, span, hint }) => {
      const node = element("span", { class: "bar", "data-kind": kind, title: kind === "night" ? lane.hint : hint });
      node.dataset.span = span;
      drawn.bars.push({ node, span });
      return node;
    });
    const track = element("span", { class: "lane-track" }, ...bars);
    const label = element("span", { class: "lane-label" });
    if (!lane.detector) {
      label.append(...lane.kinds.map((kind) => element("span", { "data-key": kind }, kind)));
      return element("div", { class: "lane" }, label, track);
    }
    label.append(lane.label);
    track.append(element("span", { class: "lane-text" }, lane.text));
    const attributes = { class: "lane", "data-detector": lane.detector, title: lane.hint, "aria-label": lane.hint };
    const row = element("button", attributes, label, track);
    row.classList.toggle("in-use", lane.in_use);
    row.classList.toggle("empty", !lane.sleep);
    row.onclick = ({ target }) => adopt({ ...lane, sleep: target.dataset.span?.split(",").map(Number) ?? lane.sleep });
    return row;
  });
  byId("lanes").replaceChildren(...rows);
}

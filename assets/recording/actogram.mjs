// A row for each night, under the picture of their activity that sleepqc/figures/actogram.py draws.

import { byId, element } from "../shared/dom.mjs";
import { nights, select, sleep, state, update } from "./state.mjs";
import { clockText, localTime } from "./time.mjs";

const AT_FIRST = { rows: 30, ms: 300 }; // on each side of the selected one; a year's would hold up its plot

let render_key; // of the recording that the rows are of
let rows;
let scrolledTo;
let reach;

export function mount() {
  render_key = null;
}

function layOut() {
  render_key = state.view.render_key;
  byId("actogram-image").src = state.actogram.image;
  byId("actogram-hours").replaceChildren(...state.actogram.hours.map((hour) => element("span", {}, hour)));
  rows = state.view.nights.map(({ date }) => {
    const node = element("button", { class: "night-row", "data-night": date, tabindex: -1 });
    node.onclick = () => select(date);
    return { node, drawn: null };
  });
  byId("actogram-rows").replaceChildren(...rows.map(({ node }) => node));
  scrolledTo = null;
  reach = AT_FIRST.rows;
  if (rows.length > reach) setTimeout(drawTheRest, AT_FIRST.ms);
}

function drawTheRest() {
  reach = Infinity;
  update();
}

export function render() {
  if (render_key !== state.view.render_key) layOut();
  const all = nights().map((night) => (night.date === state.date ? { ...night, sleep: sleep() } : night));
  const here = all.findIndex(({ date }) => date === state.date);
  all.forEach((night, i) => {
    if (Math.abs(i - here) > reach) return;
    const selected = night.date === state.date;
    // A neighbour's sleep may reach into this day.
    const spans = all
      .slice(Math.max(i - 1, 0), i + 2)
      .flatMap(({ sleep, naps }) => [sleep, ...naps.map((nap) => [...nap, "nap"])]);
    const wanted = JSON.stringify([selected, night.state, Boolean(night.note), spans]);
    if (rows[i].drawn !== wanted) draw(rows[i].node, night, spans.filter(Boolean), selected);
    rows[i].drawn = wanted;
    if (selected && scrolledTo !== night.date && !state.tab) {
      rows[i].node.scrollIntoView({ block: scrolledTo ? "nearest" : "center" });
      scrolledTo = night.date;
    }
  });
}

/** @param {import("./view").Night} night */
function draw(node, night, spans, selected) {
  const [mark, words] = state.view.states[night.state];
  const [start, end] = night.day; // read as local times, as the picture does
  const percent = (time) => (100 * (localTime(time) - start)) / (end - start);
  const bands = spans.map(([onset, offset, kind = ""]) =>
    element("span", { class: `band ${kind}`, style: `left: ${percent(onset)}%; right: ${100 - percent(offset)}%` }),
  );
  const summary = [night.label, words, night.sleep?.map(clockText).join(" to "), night.note && "has a note"];
  node.title = node.ariaLabel = summary.filter(Boolean).join(", ");
  node.ariaCurrent = selected;
  node.dataset.state = night.state;
  node.replaceChildren(
    element("span", { class: "night-label" }, night.label, night.note ? "*" : ""),
    element("span", { class: "mark", "data-tone": night.state }, mark),
    element("span", { class: "track" }, ...bands),
  );
}

// Clicks on the tabs' plots, and the hover on the maps, read from the pointer's place on the axes.
// Plotly's own click needs its hover data, which any redraw between press and release throws away.

import { byId, element, setStore } from "../../shared/dom.mjs";
import { plotIn, timeAxis, timesAt } from "../axis.mjs";
import { isDecided, nights, select, state } from "../state.mjs";
import { clockText, DAY, iso, localTime } from "../time.mjs";

const PAN_STARTS_PX = 8; // as in plotly
const HOVER_REACH_PX = 20; // likewise
const CUT_REACH_PX = { above: 3, below: 10 }; // a cut is a line in the upper plot, and has a dot in the lower
const OF_NIGHTS = ["trends-series", "trends-clock", "trends-scatter"]; // their points are nights

// The night and the local time at a point of each map: see sleepqc/figures/maps/.
const MAPS = {
  "score-map": ({ x, y }) => nightAt(x, y, iso(x).slice(0, 10)),
  "double-plot": ({ x, y }) => nightAt(y, x),
};

const ACTIONS = {
  "score-map": (times) => select(MAPS["score-map"](times).night.date),
  "double-plot": (times) => select(MAPS["double-plot"](times).night.date),
  "wasserstein-series": pick,
};

let press = null;

/** Listens on the document, because plotly covers the whole page while the button is down. */
export function start() {
  document.addEventListener("pointerdown", (event) => {
    const id = event.button === 0 && event.target.closest(".dash-graph")?.id;
    const times = ACTIONS[id] && timesAt(id, event);
    const date = OF_NIGHTS.includes(id) && nightNear(id, event);
    const act = times ? () => ACTIONS[id](times) : date && (() => select(date));
    press = act ? { act, x: event.clientX, y: event.clientY } : null;
  });
  document.addEventListener("pointermove", (event) => {
    const { clientX, clientY } = event;
    showHover(event);
    if (press && Math.max(Math.abs(clientX - press.x), Math.abs(clientY - press.y)) >= PAN_STARTS_PX) press = null;
  });
  document.addEventListener("pointerup", () => {
    press?.act();
    press = null;
  });
  // These can change what lies under the pointer.
  for (const type of ["pointerdown", "keydown", "wheel"]) {
    document.addEventListener(type, () => byId("map-hover")?.remove(), { capture: true, passive: true });
  }
}

/** The date of the nearest point that has one, the last of equals as for the hover: see sleepqc/figures/trends.py. */
function nightNear(id, { clientX, clientY }) {
  let nearest = { distance: HOVER_REACH_PX };
  for (const point of plotIn(id)?.querySelectorAll(".point") ?? []) {
    const { x, y, width, height } = point.getBoundingClientRect();
    const distance = Math.hypot(x + width / 2 - clientX, y + height / 2 - clientY);
    const date = point.__data__.data; // where plotly keeps a point's `customdata`
    if (date && distance <= nearest.distance) nearest = { distance, date };
  }
  return nights().find(({ date }) => date === nearest.date)?.date;
}

function pick({ x, y }) {
  const axis = timeAxis("wasserstein-series");
  const pixels = y * 1000 < 0.54 ? CUT_REACH_PX.below : CUT_REACH_PX.above; // `y` is a share of the height, over 1000
  setStore("wasserstein-click", { time: Math.floor(x), reach_s: Math.round(axis.time(pixels) - axis.start) });
}

/** The night whose sleep or nap holds a point, or else the one that names its column, or else that of its day. */
function nightAt(day, sinceMidnight, column = null) {
  const time = Math.floor(day / DAY) * DAY + sinceMidnight;
  const all = nights();
  const holds = (span) => span && localTime(span[0]) <= time && time < localTime(span[1]);
  const night =
    all.find(({ sleep, naps }) => [sleep, ...naps].some(holds)) ??
    all.find(({ date }) => date === column) ??
    all.find(({ day }) => time < day[1]) ??
    all.at(-1); // the hours at either end of a recording can lie in a day that has no night
  return { night, time };
}

/** Names the night that a click on a map would open. */
function showHover(event) {
  byId("map-hover")?.remove();
  const id = !event.buttons && event.target.closest?.(".dash-graph")?.id;
  const times = MAPS[id] && timesAt(id, event);
  if (!times) return;
  const { night, time } = MAPS[id](times);
  const lines = [
    [state.view.states[night.state][1], night.sleep?.map(clockText).join(" to ")].filter(Boolean).join(", "),
    ...(isDecided(night) ? [] : night.flags),
  ];
  const moment = `${new Date(time * 1000).toUTCString().slice(0, 3)} ${iso(time).slice(11, 16)}`;
  const title = element("strong", {}, `Night of ${night.label}`, element("span", {}, ` · you point at ${moment}`));
  const hover = element("div", { id: "map-hover" }, title, ...lines.map((line) => element("p", {}, line)));
  document.body.append(hover);
  const { width, height } = hover.getBoundingClientRect();
  const place = (at, size, room) => `${at + 14 + size < room ? at + 14 : at - 14 - size}px`;
  Object.assign(hover.style, {
    left: place(event.clientX, width, innerWidth),
    top: place(event.clientY, height, innerHeight),
  });
}

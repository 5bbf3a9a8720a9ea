// Clicks on the tabs' plots, read from the pointer's place on the axes.
// Plotly's own click needs its hover data, which any redraw between press and release throws away.

import { setStore } from "../shared/dom.mjs";
import { plotIn, timesAt } from "./axis.mjs";
import { nights, select } from "./state.mjs";
import { DAY, localTime } from "./time.mjs";

const PAN_STARTS_PX = 8; // as in plotly
const HOVER_REACH_PX = 20; // likewise
const OF_NIGHTS = ["trends-series", "trends-clock", "trends-scatter"]; // their points are nights

const ACTIONS = {
  "score-map": ({ x, y }) => openNight(x, y),
  "double-plot": ({ x, y }) => openNight(y, x),
  "wasserstein-series": ({ x }) => setStore("wasserstein-click", Math.floor(x)),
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
  document.addEventListener("pointermove", ({ clientX, clientY }) => {
    if (press && Math.max(Math.abs(clientX - press.x), Math.abs(clientY - press.y)) >= PAN_STARTS_PX) press = null;
  });
  document.addEventListener("pointerup", () => {
    press?.act();
    press = null;
  });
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

/** Opens the night at a point of a map, whose axes are in local time: see sleepqc/figures/maps.py. */
function openNight(day, sinceMidnight) {
  const time = Math.floor(day / DAY) * DAY + sinceMidnight;
  const all = nights();
  const asleep = all.find(({ sleep }) => sleep && localTime(sleep[0]) <= time && time < localTime(sleep[1]));
  // The hours at either end of a recording can lie in a day that has no night.
  select((asleep ?? all.find(({ day }) => time < day[1]) ?? all.at(-1)).date);
}

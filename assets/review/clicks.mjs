// Clicks on the tabs' plots, read from the pointer's place on the axes.
// Plotly's own click needs its hover data, which any redraw between press and release throws away.

import { timesAt } from "./axis.mjs";
import { nights, select } from "./state.mjs";
import { DAY, localTime } from "./time.mjs";

const PAN_STARTS_PX = 8; // as in plotly

const ACTIONS = {
  "score-map": ({ x, y }) => openNight(x, y),
  "double-plot": ({ x, y }) => openNight(y, x),
  "wasserstein-series": ({ x }) => dash_clientside.set_props("wasserstein-click", { data: Math.floor(x) }),
};

let press = null;

/** Listens on the document, because plotly covers the whole page while the button is down. */
export function start() {
  document.addEventListener("pointerdown", (event) => {
    const id = event.button === 0 && event.target.closest(".dash-graph")?.id;
    const times = ACTIONS[id] && timesAt(id, event);
    press = times ? { id, times, x: event.clientX, y: event.clientY } : null;
  });
  document.addEventListener("pointermove", ({ clientX, clientY }) => {
    if (press && Math.max(Math.abs(clientX - press.x), Math.abs(clientY - press.y)) >= PAN_STARTS_PX) press = null;
  });
  document.addEventListener("pointerup", () => {
    if (press) ACTIONS[press.id](press.times);
    press = null;
  });
}

/** The maps' axes are in local time: see sleepqc/figures/maps.py. */
function openNight(day, sinceMidnight) {
  const time = Math.floor(day / DAY) * DAY + sinceMidnight;
  const all = nights();
  const asleep = all.find(({ sleep }) => sleep && localTime(sleep[0]) <= time && time < localTime(sleep[1]));
  // The hours at either end of a recording can lie in a day that has no night.
  select((asleep ?? all.find(({ day }) => time < day[1]) ?? all.at(-1)).date);
}

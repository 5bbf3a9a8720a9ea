// The Agreement page: a click on a point of its plots opens that night.
// Plotly's own click needs its hover data, which any redraw between press and release throws away.

import { go } from "../shared/address.mjs";
import { closeDialog, showDialog } from "../shared/dialogs.mjs";
import { byId } from "../shared/dom.mjs";

const REACH_PX = 12;

let pressed = null;

/** Opens the question before a withdrawal when the server gives it a title, and closes it when that goes. */
export function showWithdrawal(title) {
  if (!title) closeDialog("withdraw");
  else if (byId("withdraw-dialog")) showDialog("withdraw");
}

document.addEventListener("pointerdown", (event) => {
  const plot = event.button === 0 && event.target.closest(".opens-nights .js-plotly-plot");
  pressed = plot ? nearestPoint(plot, event) : null;
});

document.addEventListener("pointerup", (event) => {
  if (pressed && distance(pressed, event) <= REACH_PX) {
    const [recording, night] = pressed.night;
    go(`/recording/${encodeURIComponent(recording)}?night=${night}`);
  }
  pressed = null;
});

/** The point nearest the pointer. Only the first trace has points, in its order: see sleepqc/figures/agreement.py. */
function nearestPoint(plot, event) {
  const points = Array.from(plot.querySelectorAll(".scatterlayer .point"), (point, index) => {
    const { left, top, width, height } = point.getBoundingClientRect();
    return { x: left + width / 2, y: top + height / 2, night: plot.data[0].customdata[index] };
  });
  return points.sort((a, b) => distance(a, event) - distance(b, event))[0];
}

const distance = ({ x, y }, { clientX, clientY }) => Math.hypot(x - clientX, y - clientY);

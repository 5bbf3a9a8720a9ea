// A click on a point of the Agreement page's plots opens its night.
// Plotly's own click needs its hover data, which any redraw between press and release throws away.

import { go } from "../shared/address.mjs";

const REACH_PX = 12;

let pressed = null;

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

/** Only the first trace has points, and they are drawn in its order: see sleepqc/figures/agreement.py. */
function nearestPoint(plot, event) {
  const points = Array.from(plot.querySelectorAll(".scatterlayer .point"), (point, index) => {
    const { left, top, width, height } = point.getBoundingClientRect();
    return { x: left + width / 2, y: top + height / 2, night: plot.data[0].customdata[index] };
  });
  return points.sort((a, b) => distance(a, event) - distance(b, event))[0];
}

const distance = ({ x, y }, { clientX, clientY }) => Math.hypot(x - clientX, y - clientY);

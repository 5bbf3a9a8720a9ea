// Local time on the plots' time axes, which run evenly on the device's clock.
// Plotly can only tick evenly, so where the two clocks part, its ticks, grid and hover time give way to these.

import { element } from "../shared/dom.mjs";
import { plotIn, timeAxis } from "./axis.mjs";
import { DAY, dateParts, HOUR, MINUTE, nearestMinute, preciseText, steps } from "./time.mjs";

const GRAPHS = ["night-graph", "rhythm-graph", "wasserstein-series"];
const LABEL_PX = 64;
const MARKER_LABEL_PX = 200;
const INTERVALS_S = [
  ...[1, 5, 15, 30],
  ...[1, 2, 5, 10, 15, 30].map((minutes) => minutes * MINUTE),
  ...[1, 2, 3, 6, 12].map((hours) => hours * HOUR),
  ...[1, 2, 7, 14, 28, 91, 364].map((days) => days * DAY),
];

const observer = new MutationObserver(render);

export function mount() {
  observer.disconnect();
  const page = document.querySelector(".recording");
  observer.observe(page, { subtree: true, childList: true, attributeFilter: ["transform", "width"] });
}

export function render() {
  const needed = steps.some((step) => step.shift_s || step.change);
  for (const id of GRAPHS) {
    const axis = needed && timeAxis(id);
    if (!needed) plotIn(id)?.querySelector(".local-axis")?.remove(); // the last recording's
    if (!axis) continue;
    const layer = plotIn(id).querySelector(".local-axis") ?? addLayer(id);
    const wanted = JSON.stringify([axis.start, axis.end, axis.box, axis.look, steps]);
    if (layer.drawn !== wanted) draw(layer, axis);
    layer.drawn = wanted;
  }
}

function addLayer(id) {
  const [plot, hover] = [plotIn(id), element("span", { class: "hover-time" })];
  const layer = element("span", { class: "local-axis" }, element("span"), hover); // plotly restyles any div
  plot.querySelector(".main-svg").after(layer); // above the data, beneath plotly's hover labels
  plot.onpointermove = ({ clientX }) => {
    const axis = timeAxis(id);
    if (!axis) return;
    const pixel = clientX - layer.getBoundingClientRect().left;
    const time = axis.look.seconds ? Math.round(axis.time(pixel)) : nearestMinute(axis.time(pixel));
    hover.textContent = `${dateParts(time).weekday} ${preciseText(time, axis.look.seconds)}`;
    hover.style.left = `${pixel}px`;
  };
  return layer;
}

function draw(layer, axis) {
  for (const [side, pixels] of Object.entries(axis.box)) layer.style[side] = `${pixels}px`;
  layer.style.setProperty("--height", `${axis.box.height}px`);
  layer.style.setProperty("--standoff", `${axis.look.standoff}px`);
  layer.classList.toggle("with-grid", axis.look.grid);
  layer.firstChild.replaceChildren(...ticks(axis), ...markers(axis));
}

function ticks(axis) {
  const least = (axis.end - axis.start) / Math.min(axis.look.mostTicks, axis.box.width / LABEL_PX);
  const interval = INTERVALS_S.find((seconds) => seconds >= least) ?? INTERVALS_S.at(-1);
  const nodes = [];
  let last = { pixel: -Infinity };
  for (const time of roundTimes(axis, interval)) {
    const pixel = axis.pixel(time);
    if (pixel - last.pixel < LABEL_PX - 1) continue; // a change of clock can bring two ticks close
    const { weekday, day, month, year } = dateParts(time);
    const date = interval < DAY ? `${weekday} ${day} ${month}` : `${day} ${month} ${year}`;
    const text = preciseText(time, interval < MINUTE);
    nodes.push(upright("local-tick", pixel, text, date === last.date ? "" : date));
    nodes.at(-1).classList.toggle("with-zone", text.includes(" "));
    last = { pixel, date };
  }
  return nodes;
}

/** The device times in view at which the wall clock reads a multiple of `interval`. */
function* roundTimes(axis, interval) {
  for (const { start, end, shift_s: shift } of steps) {
    const first = Math.ceil((Math.max(start, axis.start) + shift) / interval) * interval - shift;
    for (let time = first; time < end && time <= axis.end; time += interval) yield time;
  }
}

function markers(axis) {
  const changes = steps.filter(({ start, change }) => change && axis.start <= start && start <= axis.end);
  return changes.map(({ start, change }) => {
    const node = upright("clock-change", axis.pixel(start), change);
    node.classList.toggle("label-left", axis.pixel(start) > axis.box.width - MARKER_LABEL_PX);
    return node;
  });
}

function upright(kind, pixel, ...lines) {
  return element("span", { class: kind, style: `left: ${pixel}px` }, ...lines.map((line) => element("span", {}, line)));
}

// The plots' time axes. This is the only file that reads plotly's private `_fullLayout`.

import { HOUR, iso } from "./time.mjs";

const NARROWEST_S = HOUR / 2;
const NIGHT = "night-graph";

export const plotIn = (id) => document.querySelector(`#${id} .js-plotly-plot`);

/** Where a plot is and what it shows; null until it is drawn. */
export function timeAxis(id) {
  const layout = drawnLayout(id);
  if (!layout) return null;
  const { xaxis } = layout;
  const seconds = (value) => xaxis.r2l(value) / 1000;
  const [start, end] = xaxis.range.map(seconds);
  const { l: left, t: top, w: width, h: height } = layout._size;
  return {
    start,
    end,
    bounds: [xaxis.minallowed, xaxis.maxallowed].map(seconds),
    box: { left, top, width, height },
    look: {
      grid: xaxis.showgrid,
      mostTicks: xaxis.nticks,
      standoff: xaxis.ticklabelstandoff,
      seconds: xaxis.hoverformat.includes("%S"),
    },
    pixel: (time) => ((time - start) / (end - start)) * width,
    time: (pixel) => start + (pixel / width) * (end - start),
  };
}

/**
 * The axis of the night's plot, with its lanes; null until the selected night is drawn.
 * @param {{ view: import("./view").View, date: string }} state
 */
export function axisOf({ view, date }) {
  const meta = drawnLayout(NIGHT)?.meta;
  if (meta?.night !== date || meta.render_key !== view.render_key) return null;
  const axis = timeAxis(NIGHT);
  const box = { ...axis.box, height: axis.box.height + meta.lanes_px };
  return { ...axis, box, lanes: meta.lanes, lanes_px: meta.lanes_px };
}

/** What the two axes read under the pointer, in seconds where they hold times; null outside them. */
export function timesAt(id, { clientX, clientY }) {
  const layout = drawnLayout(id);
  if (!layout) return null;
  const { left, top } = plotIn(id).getBoundingClientRect();
  const read = ({ _offset, _length, p2c }, pixel) =>
    pixel >= _offset && pixel < _offset + _length ? p2c(pixel - _offset) / 1000 : null;
  const [x, y] = [read(layout.xaxis, clientX - left), read(layout.yaxis, clientY - top)];
  return x === null || y === null ? null : { x, y };
}

/** Shows `length` seconds of the night around `centre`, as nearly as the loaded data allows. */
export function showAround(axis, centre, length) {
  const [first, last] = axis.bounds;
  const shown = Math.min(Math.max(length, NARROWEST_S), last - first);
  const start = Math.min(Math.max(centre - shown / 2, first), last - shown);
  Plotly.relayout(plotIn(NIGHT), { "xaxis.range": [iso(start), iso(start + shown)] });
}

function drawnLayout(id) {
  const layout = plotIn(id)?._fullLayout;
  return layout?.xaxis?.type === "date" && layout.xaxis._length ? layout : null;
}

// The time axis of the night's plot. This is the only file that reads plotly's private `_fullLayout`.

import { HOUR, iso } from "./time.mjs";

const NARROWEST_S = HOUR / 2;

const plot = () => document.querySelector("#night-graph .js-plotly-plot");

/** Where the plot is and what it shows; null until the night of this date is drawn. */
export function axisOf(date) {
  const layout = plot()?._fullLayout;
  if (layout?.meta?.night !== date || !layout.xaxis._length) return null;
  const seconds = (value) => layout.xaxis.r2l(value) / 1000;
  const [start, end] = layout.xaxis.range.map(seconds);
  const { l: left, t: top, w: width, h: height } = layout._size;
  return {
    start,
    end,
    bounds: [layout.xaxis.minallowed, layout.xaxis.maxallowed].map(seconds),
    box: { left, top, width, height: height + layout.meta.lanes_px },
    lanes: layout.meta.lanes,
    pixel: (time) => ((time - start) / (end - start)) * width,
    time: (pixel) => start + (pixel / width) * (end - start),
  };
}

/** Shows `length` seconds around `centre`, as nearly as the loaded data allows. */
export function showAround(axis, centre, length) {
  const [first, last] = axis.bounds;
  const shown = Math.min(Math.max(length, NARROWEST_S), last - first);
  const start = Math.min(Math.max(centre - shown / 2, first), last - shown);
  Plotly.relayout(plot(), { "xaxis.range": [iso(start), iso(start + shown)] });
}

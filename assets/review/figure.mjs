// Puts the selected night's figure into the plot, and loads that of the night to which Enter leads.

import { inQueue } from "./address.mjs";
import { timeAxis } from "./axis.mjs";
import * as page from "./page.mjs";
import { isOpen, nextToReview, state } from "./state.mjs";
import * as stock from "./stock.mjs";
import { iso } from "./time.mjs";

const RETRY_MS = 1500;

let wanted;
let drawn;

export function mount() {
  wanted = drawn = null;
}

export function render() {
  const key = stock.figureKey(state.view.basis, state.date);
  if (wanted?.key !== key) draw((wanted = { key, recording: state.view.name, night: state.date, ...version() }));
}

const version = () => ({ basis: state.view.basis, revision: state.view.revision });

async function draw(place) {
  const figure = await stock.loadFigure(place).catch(() => undefined);
  if (place !== wanted) return;
  if (!isOpen()) return mount();
  if (figure === undefined) return setTimeout(() => place === wanted && draw(place), RETRY_MS);
  if (figure === null) return page.outdated();
  // A change of wear draws the same night again, and the reviewer's zoom should outlast that.
  const axis = drawn?.recording === place.recording && drawn.night === place.night && timeAxis("night-graph");
  if (axis) figure.layout.xaxis.range = [iso(axis.start), iso(axis.end)];
  drawn = place;
  dash_clientside.set_props("night-graph", { figure });
  const next = !inQueue() && nextToReview();
  if (next) stock.loadAhead({ ...place, night: next.date });
}

// Puts the selected night's figure into the plot, and loads that of the night to which Enter leads.

import { inQueue } from "./address.mjs";
import * as page from "./page.mjs";
import { isOpen, nextToReview, state } from "./state.mjs";
import * as stock from "./stock.mjs";

const RETRY_MS = 1500;

let wanted;

export function mount() {
  wanted = null;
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
  dash_clientside.set_props("night-graph", { figure });
  const next = !inQueue() && nextToReview();
  if (next) stock.loadAhead({ ...place, night: next.date });
}

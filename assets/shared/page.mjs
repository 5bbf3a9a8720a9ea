// Asks the server to lay out the page of the present address: see `show_page` in sleepqc/dashboard/app.py.

import { addressed, parameter } from "./address.mjs";
import * as plotly from "./workarounds/plotly.mjs";
import * as cache from "../recording/cache.mjs";

let path; // of the page that is shown, or on its way
let requests = 0;
let ahead;

export function request() {
  path = location.pathname;
  dash_clientside.set_props("page-asked", { data: ++requests });
  // A recording's content travels apart from its frame, so that the server makes one while Dash draws the other.
  ahead = addressed() && loadAhead(addressed(), parameter("night")).catch(() => {});
}

/** What fills the frame that has just been drawn; null if the recording can no longer be shown. */
export async function sheet(place) {
  await ahead;
  return cache.loadSheet(place);
}

async function loadAhead(recording, night) {
  plotly.loaded();
  const view = (await cache.loadSheet({ recording }))?.view;
  if (view) cache.loadFigure({ recording, night: night ?? view.first_night, render_key: view.render_key }).catch(() => {});
}

export function followAddress() {
  if (path !== location.pathname) request();
}

/** The page that is shown will do for the new address. */
export function keep() {
  path = location.pathname;
}

/** The method or the folder has changed, so all that is shown or loaded is out of date. */
export const outdated = () => dash_clientside.set_props("page-ready", { data: Date.now() });

// Tells the server what the open tab is to show: see sleepqc/dashboard/recording/tabs/shown.py.

import { setStore } from "../../shared/dom.mjs";
import { plotIn } from "../axis.mjs";

const ZOOMED = { "score-map": "xaxis", "double-plot": "yaxis", "rhythm-graph": "xaxis" }; // each plot's axis of days

let kept = { recording: null, zooms: {} }; // of the recording whose plots are, or were last, in the tab's panel

/**
 * Has the tab drawn again for this night or, if it is `opening`, laid out anew.
 * @param {import("../view").View} view
 */
export function show({ name: recording, revision }, night, tab, opening = false) {
  keepZooms();
  if (recording !== kept.recording) kept = { recording, zooms: {} };
  const shown = { recording, night, tab, revision, zooms: { ...kept.zooms } };
  if (opening) {
    // What it last showed would be replaced in a moment, under a click or a pan.
    dash_clientside.set_props("tab-panel", { children: null });
    setStore("shown-tab", shown);
  }
  setStore("shown-night", shown);
}

/** Remembers how far the plots are zoomed, before they go. */
export function keepZooms() {
  for (const [id, name] of Object.entries(ZOOMED)) {
    const axis = plotIn(id)?.layout?.[name];
    if (axis?.type === "date") kept.zooms[id] = [...axis.range];
  }
}

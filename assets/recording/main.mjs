// Opens a recording in the frame that sleepqc/dashboard/recording/page.py lays out, and keeps its parts drawn.

import { addressed, addresses, parameter } from "../shared/address.mjs";
import { closeDialog } from "../shared/dialogs.mjs";
import { byId, toast } from "../shared/dom.mjs";
import * as outbox from "../shared/outbox.mjs";
import * as page from "../shared/page.mjs";
import * as plotly from "../shared/workarounds/plotly.mjs";
import * as actogram from "./actogram.mjs";
import * as cache from "./cache.mjs";
import * as commands from "./commands.mjs";
import * as editor from "./editor/editor.mjs";
import * as figure from "./editor/figure.mjs";
import * as feedback from "./feedback.mjs";
import * as panel from "./panel.mjs";
import * as queue from "./queue/queue.mjs";
import * as upcoming from "./queue/upcoming.mjs";
import * as results from "./results.mjs";
import * as state from "./state.mjs";
import * as clicks from "./tabs/clicks.mjs";
import * as ticks from "./ticks.mjs";
import * as undo from "./undo.mjs";

const PARTS = [figure, panel, results, feedback, queue, editor, actogram, ticks];
const RETRY_MS = 1500;
const BUSY = ".nights:active, .nights :is(input, textarea):focus";
const LOOK_MS = 100;

let openings = 0;
let ahead;

for (const part of PARTS) state.onChange(part.render);

// A recording's content travels apart from its frame, so that the server makes one while Dash draws the other.
page.onRequest(() => {
  ahead = addressed() && loadAhead(addressed(), parameter("night")).catch(() => {});
});

export function start() {
  clicks.start();
  commands.start();
}

async function loadAhead(recording, night) {
  plotly.loaded();
  const view = (await cache.loadSheet({ recording }))?.view;
  if (view)
    cache.loadFigure({ recording, night: night ?? view.first_night, render_key: view.render_key }).catch(() => {});
}

export async function openRecording(place) {
  if (!addresses(place.recording)) return page.request(); // the queue has moved on since this page was asked for
  const turn = ++openings;
  await ahead;
  const sheet = await cache.loadSheet(place).catch((error) => void toast(error.message, "fail"));
  if (turn !== openings || !addresses(place.recording) || !byId("overlay")) return;
  if (!sheet) return setTimeout(() => turn === openings && page.request(), RETRY_MS);
  // Not under a click, nor under a field: the rest of the typing would be taken for commands.
  if (state.isOpen() && document.querySelector(BUSY)) {
    return setTimeout(() => turn === openings && openRecording(place), LOOK_MS);
  }
  document.querySelector(".recording").dataset.filled = "";
  for (const name of ["method", "join"]) closeDialog(name); // its choice is what drew this page again
  state.open(sheet);
  for (const part of PARTS) part.mount();
  state.followAddress();
}

export function followAddress() {
  if (!state.isOpen()) document.title = "sleepqc";
  page.followAddress();
  queue.followAddress();
  state.followAddress();
}

export function drawAgain(asked) {
  if (!asked) return;
  cache.clear();
  upcoming.forget();
  page.request();
}

export const say = (text) => text && toast(text);

export function usePalette(name) {
  cache.useLook({ palette: name ?? "" });
  state.update();
}

export function receive(pendingEdit, answer) {
  state.receive(pendingEdit, answer);
  undo.receive(pendingEdit, answer);
  feedback.receive(pendingEdit, answer);
  if (!outbox.waiting.length) upcoming.keepFresh();
}

// What Dash calls: see `call_script` in sleepqc/dashboard/widgets.py.

import * as actogram from "./actogram.mjs";
import { addresses } from "../shared/address.mjs";
import * as bulk from "../shared/bulk.mjs";
import * as clicks from "./clicks.mjs";
import * as dialogs from "../shared/dialogs.mjs";
import { byId, toast } from "../shared/dom.mjs";
import * as editor from "./editor/editor.mjs";
import * as figure from "./editor/figure.mjs";
import * as input from "../shared/commands.mjs";
import * as outbox from "../shared/outbox.mjs";
import * as page from "../shared/page.mjs";
import * as panel from "./panel.mjs";
import * as queue from "./queue/queue.mjs";
import * as reviewer from "../shared/reviewer.mjs";
import * as session from "../shared/workarounds/session.mjs";
import * as state from "./state.mjs";
import * as cache from "./cache.mjs";
import * as ticks from "./ticks.mjs";
import * as undo from "./undo.mjs";
import * as upcoming from "./queue/upcoming.mjs";

const PARTS = [figure, panel, queue, editor, actogram, ticks];
const RETRY_MS = 1500;

let openings = 0;

for (const part of PARTS) state.onChange(part.render);

export function start({ study, name, account, shortcuts }) {
  reviewer.start(account || name, Boolean(account));
  session.start(account, () => outbox.waiting.length > 0);
  // Sooner than Dash would tell, but after the queue has had its say.
  addEventListener("popstate", () => queueMicrotask(page.followAddress));
  bulk.start();
  clicks.start();
  dialogs.start(shortcuts);
  input.start(shortcuts);
  outbox.start(study, account, receive);
}

export async function openRecording(place) {
  if (!addresses(place.recording)) return page.request(); // the queue has moved on since this page was asked for
  const turn = ++openings;
  const sheet = await page.sheet(place).catch((error) => void toast(error.message, "fail"));
  if (turn !== openings || !addresses(place.recording) || !byId("overlay")) return;
  if (!sheet) return setTimeout(() => turn === openings && page.request(), RETRY_MS);
  document.querySelector(".recording").dataset.filled = "";
  for (const name of ["method", "join"]) byId(`${name}-dialog`).close(); // its choice is what drew this page again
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

export function usePalette(name) {
  cache.usePalette(name);
  state.update();
}

function receive(pendingEdit, answer) {
  state.receive(pendingEdit, answer);
  undo.receive(pendingEdit, answer);
  if (!outbox.waiting.length) upcoming.keepFresh();
}

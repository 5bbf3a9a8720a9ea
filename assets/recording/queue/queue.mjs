// Walking the study's undecided nights, most doubtful first, from one recording to another.

import { addressOf, go, inQueue, queueKind } from "../../shared/address.mjs";
import { byId, showParts, toast } from "../../shared/dom.mjs";
import * as outbox from "../../shared/outbox.mjs";
import * as cache from "../cache.mjs";
import { isDecided, isLeaving, isOpen, night, state, turnTo, update } from "../state.mjs";
import * as upcoming from "./upcoming.mjs";
import { forget, remember, walk } from "./walk.mjs";

const SLOW = { ms: 600, text: "Finding the next night…" };
const DRAWING_MS = 150; // the night on the screen has the processor first

let shown; // the night from which the next ones were last loaded

export function mount() {
  shown = null;
}

export function render() {
  const left = inQueue() && upcoming.summary ? upcoming.left() : null;
  const { participant, parts } = state.view;
  const disputes = queueKind() === "disputes";
  const title = disputes ? "Adjudication" : "Queue";
  showParts({
    queue: inQueue(),
    "queue-left": left === null ? title : `${title}: ${left.toLocaleString("en")} left`,
    "queue-where": disputes ? participant : `${state.arrived ? "New recording:" : "Still"} ${participant}`,
    "queue-ending": left === 0 && upcoming.summary.ending,
    "recording-done": parts["recording-done"] && !inQueue(),
    "review_next-label": inQueue() && left !== 0 && !isDecided(night()) ? "Skip this night" : "Review next",
  });
  document.querySelector(".recording").classList.toggle("arrived", inQueue() && state.arrived);
  byId("review_next").classList.toggle("primary", inQueue() ? left === 0 : parts["recording-done"]);

  const before = shown;
  shown = inQueue() && upcoming.keyOf(upcoming.shownPlace());
  if (!shown || shown === before) return;
  setTimeout(upcoming.loadAhead, DRAWING_MS);
  if (!outbox.waiting.length) upcoming.keepFresh(); // or else the last edit's answer does
}

export function followAddress() {
  if (inQueue()) return;
  forget();
  upcoming.forget();
}

export const leave = () => go(addressOf(state.view.name, { night: state.date, tab: state.tab, queue: null }));

/** Goes to the next night, after Enter. At the end it stays, so that the last night can still be undone. */
export function advance() {
  travel(async () => {
    const next = await nextNight();
    if (!next && upcoming.summary && !upcoming.left()) toast(upcoming.summary.ending);
    return next;
  });
}

/** Enters the queue, or skips the night on the screen. After the last night, it leads to whatever else is to do. */
export function reviewNext() {
  if (isLeaving()) return;
  const entering = !(inQueue() && isOpen());
  if (!entering && !isDecided(night())) {
    const key = upcoming.keyOf(upcoming.shownPlace());
    remember({ skipped: [...walk.skipped.filter((other) => other !== key), key] });
  }
  travel(async () => {
    if (entering || !upcoming.places().length) await settle();
    if (!upcoming.summary) return null;
    if (entering && upcoming.left()) return upcoming.summary.head[0];
    return (await nextNight()) ?? afterTheNights();
  });
}

export function adjudicate() {
  if (isLeaving()) return;
  forget();
  upcoming.forget();
  travel(async () => {
    await settle("disputes");
    return upcoming.summary?.head[0] ?? toast("No night waits for your adjudication.");
  }, "disputes");
}

/** Shows the night that `find` gives, unless the reviewer has gone elsewhere by then. */
export async function travel(find, queue = queueKind() ?? "1") {
  const leaving = { from: location.href };
  const wanted = () => state.leaving === leaving && isLeaving();
  const slow = setTimeout(toast, SLOW.ms, SLOW.text);
  update({ leaving });
  try {
    const place = await find();
    const sheet = place && isOpen() && (await cache.loadSheet(place));
    if (!place || !wanted()) return;
    const address = addressOf(place.recording, { night: place.night, queue });
    if (sheet && isOpen()) turnTo(sheet, address);
    else go(address);
  } catch (error) {
    toast(error.message, "fail");
  } finally {
    clearTimeout(slow);
    if (byId("toast").textContent === SLOW.text) showParts({ toast: "" });
    if (state.leaving === leaving) update({ leaving: null });
  }
}

async function nextNight() {
  const { summary } = upcoming;
  // Only an edit with a preview is known here to decide no night but its own.
  const known = summary && outbox.waiting.every((pendingEdit) => pendingEdit.preview);
  if (!known || (!upcoming.places().length && summary.left > summary.head.length)) await settle();
  const [next] = upcoming.places();
  if (next && walk.skipped.includes(upcoming.keyOf(next))) toast("Only nights that you skipped are left.");
  return next;
}

async function settle(kind) {
  await outbox.sent();
  await upcoming.refresh(kind);
}

function afterTheNights() {
  const { ch_flags: flags, pending, ending } = upcoming.summary;
  if (upcoming.left()) return toast("This is the last night in the queue.");
  const here = flags.findIndex(({ recording }) => recording === upcoming.shownPlace().recording);
  if (flags.length > (here < 0 ? 0 : 1)) return flags[(here + 1) % flags.length];
  if (flags.length || pending || !isOpen()) return toast(ending);
  showParts({ toast: "" });
  go("/");
}

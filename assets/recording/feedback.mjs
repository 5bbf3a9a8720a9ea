// What the page says when an edit is answered, and the reasons for which Enter stays on a night once.

import { inQueue } from "../shared/address.mjs";
import { byId, showParts, toast } from "../shared/dom.mjs";
import * as outbox from "../shared/outbox.mjs";
import { isOpen, select, state, update } from "./state.mjs";

const PATIENCE_MS = 2000; // after this, a review goes on without the server

/** @type {{ recording: string, night: string, text: string, held?: boolean }} */
let doubt = null; // about the last night that was edited
let stops = 0; // edits that were refused or called off

const isShown = (about) => about?.recording === state.view.name && about.night === state.date;

export function receive({ recording, edit }, answer) {
  if (answer.refused || answer.conflict || answer.confirm) stops++;
  if ("doubt" in answer) doubt = answer.doubt ? { recording, night: answer.night, text: answer.doubt } : null;
  const { message, meanwhile, view } = answer;
  const here = isOpen() && recording === state.view.name;
  if (here && edit.command === "merge" && answer.night && edit.night === state.date) select(answer.night);
  if (answer.refused && edit.command === "type" && here && edit.night === state.date) {
    const why = `${answer.refused} Correct the time, or press Esc.`;
    update({ mistyped: { edge: edit.edge, text: edit.text, why } });
    toast(why, "fail");
  } else if (answer.refused && edit.night && ["move", "adopt"].includes(edit.command)) {
    doubt = { recording, night: edit.night, text: `Your last change was not made. ${answer.refused}` };
  }
  if (message || meanwhile) {
    const whose = message && (inQueue() || !here) && `${view.participant}.`;
    const text = [whose, message?.text, answer.doubt, meanwhile].filter(Boolean).join(" ");
    const covers = !byId("toast").hidden && byId("toast").dataset.tone === "fail";
    const undoable = message?.undo && !outbox.waiting.length && (here || inQueue());
    if (!covers) toast(text, answer.doubt ? "warn" : "neutral", undoable);
  }
  update();
}

export function mount() {
  // Outside the queue, Undo acts on the open recording, and so no longer on the change that the message names.
  if (!inQueue()) byId("toast").querySelector("button")?.remove();
}

export function render() {
  const asked = isShown(doubt) && doubt.held;
  showParts({ "night-doubt": asked && question() });
}

const question = () => `${doubt.text} If the night is right as it is, accept it again.`;

/** Calls `goOn` once the night's edits are answered, unless one has failed or has left a doubt that is not yet seen. */
export async function unlessHeld(goOn) {
  const [place, before] = [{ recording: state.view.name, night: state.date }, stops];
  const unanswered = ({ recording, edit }) => recording === place.recording && edit.night === place.night;
  if (
    outbox.waiting.some((each) => unanswered(each) && !["accept", "no_sleep", "exclude"].includes(each.edit.command))
  ) {
    const leaving = { from: location.href };
    update({ leaving });
    await Promise.race([outbox.sent(), new Promise((done) => setTimeout(done, PATIENCE_MS))]);
    if (state.leaving !== leaving) return; // the reviewer has gone on working here
    update({ leaving: null });
    if (stops !== before || !isOpen() || !isShown(place) || byId("confirm-dialog").open) return;
  }
  if (state.mistyped) {
    toast(state.mistyped.why, "fail");
    return byId(`${state.mistyped.edge}-time`).focus();
  }
  if (!isShown(doubt) || doubt.held) return goOn();
  doubt.held = true;
  if (state.tab) toast(question(), "warn");
  update();
}

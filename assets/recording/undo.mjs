// Undo and redo. The log keeps them by recording, so in the queue they go to the recording of the last edit.

import { inQueue } from "../shared/address.mjs";
import { toast } from "../shared/dom.mjs";
import * as outbox from "../shared/outbox.mjs";
import * as cache from "./cache.mjs";
import { travel } from "./queue/queue.mjs";
import { remember, walk } from "./queue/walk.mjs";
import { edit, isOpen, select, state, update } from "./state.mjs";

const ELSEWHERE = " here. Nights accepted for the whole study are taken back on its page";
const STACKS = { undo: "done", redo: "undone" };

export const isPossible = (command) => Boolean(addressee(command) || state.view[command]);

/** Whether an undo or a redo awaits its answer. Until then, nobody knows which night will be shown. */
export const isUnderWay = () => outbox.waiting.some(({ edit }) => edit.command in STACKS);

export function replay(command) {
  const known = !outbox.waiting.length;
  if (!isPossible(command) && state.view.signed_off) return toast(state.view.hints.locked);
  if (known && !isPossible(command)) return toast(`There is nothing to ${command}${inQueue() ? ELSEWHERE : ""}.`);
  const to = addressee(command);
  update({ leaving: null });
  edit(command, to && { night: null }, null, to);
}

/** Shows the night that an undo or a redo changed, or whose edit was refused. */
export function receive(pendingEdit, answer) {
  const replayed = pendingEdit.edit.command in STACKS;
  if (inQueue() && (answer.logged || replayed)) remember(after(walk, pendingEdit));
  const night = answer.refused ? pendingEdit.edit.night : replayed && answer.night;
  if (!night || !isOpen()) return;
  if (pendingEdit.recording === state.view.name) select(night, answer.refused ? null : state.tab);
  else if (inQueue()) {
    const { name: recording = pendingEdit.recording, render_key, revision } = cache.viewOf(pendingEdit.recording) ?? {};
    travel(() => ({ recording, night, render_key, revision }));
  }
}

const addressee = (command) => (inQueue() ? outbox.waiting.reduce(after, walk)[STACKS[command]].at(-1) : undefined);

function after({ done, undone }, { recording: name, sha256, edit: { command } }) {
  if (command === "undo") return { done: done.slice(0, -1), undone: [...undone, { name, sha256 }] };
  return { done: [...done, { name, sha256 }], undone: command === "redo" ? undone.slice(0, -1) : [] };
}

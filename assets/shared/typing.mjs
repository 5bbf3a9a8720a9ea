// Tells a key that is meant as a command from the first letter of a word. Only the next key can show which it is.
// So a letter's command waits a moment. One that is `at_once` shows immediately, and only its edit waits.

import { commands } from "./commands.mjs";
import { byId, toast } from "./dom.mjs";
import * as outbox from "./outbox.mjs";

const WORD_MS = 350; // slow typing has 250 ms between keys
const HESITATION_MS = 1000; // a word this soon after a key that made an edit may have begun with that key
const MODIFIERS = ["Shift", "Control", "Alt", "AltGraph", "Meta", "CapsLock"];

let text = ""; // typed without a pause, and not yet in any field
let tabKeys = ""; // that came just before `text`, and may yet prove to have begun it, as in `23:15`
let lastAt = -Infinity; // of the last character, wherever it went
/** @type {{ command: import("./types").Command, action?: () => void, address: string }} */
let held = null;
let timer;
let lastEdit = { key: "", at: -Infinity };

const isCharacter = ({ key = "", ctrlKey, metaKey }) => (key.length === 1 || key === "Dead") && !ctrlKey && !metaKey;

/** Notes a key that goes to a field. If the field is left in the middle of a word, the rest is still that word. */
export function inField(event) {
  if (MODIFIERS.includes(event.key)) return;
  finish();
  if (isCharacter(event)) lastAt = event.timeStamp;
}

/** Whether a key belongs to a word, which then goes to `textField()`. If not, what the key before it began is done. */
export function continuesWord(event, textField) {
  const { key, timeStamp } = event;
  if (MODIFIERS.includes(key)) return true;
  const soon = timeStamp - lastAt <= WORD_MS && !event.repeat;
  if (soon && key === "Backspace") {
    drop();
    return true;
  }
  const word = tabKeys + text;
  const leafing = soon && held?.command.tab && commands.some(({ tab, keys }) => tab && keys.includes(key));
  if (!(soon && isCharacter(event)) || leafing || followsCommand(key)) {
    finish();
    if (leafing) tabKeys = word;
    return false;
  }
  drop();
  lastAt = timeStamp;
  const field = textField();
  if (field) {
    field.focus();
    const gap = word && /\S$/.test(field.value) ? " " : "";
    field.setRangeText(gap + word, field.value.length, field.value.length, "end");
    field.dispatchEvent(new Event("input", { bubbles: true }));
    if (timeStamp - lastEdit.at < HESITATION_MS)
      toast(`Check the night: the ${lastEdit.key.toUpperCase()} just before these words was taken as a key.`, "fail");
  } else {
    event.preventDefault();
    toast("There is no box to type in here, so these words change nothing.");
  }
  return true;
}

/**
 * Runs a key's command, if it has one: at once, or when no word has followed.
 * @param {import("./types").Command} command
 */
export function run(event, command, action) {
  if (!isCharacter(event) || event.repeat) return command && action();
  [text, lastAt] = [event.key === "Dead" ? "" : event.key, event.timeStamp];
  timer = setTimeout(release, WORD_MS);
  if (!command) return;
  held = { command, action: command.at_once ? undefined : action, address: location.href };
  byId(command.name)?.classList.add("pressed");
  if (command.at_once) outbox.tentatively(action);
}

/** Ends the wait: the last key was a command. */
export function finish() {
  release();
  [text, tabKeys, lastAt] = ["", "", -Infinity];
}

/** Whether a key may come quickly after the held one without making a word, as in `jj`, `+-` and `t23:10`. */
function followsCommand(key) {
  if (!held) return false;
  const { name, repeats, at_once, takes_text } = held.command;
  if (name === "type" && /\d/.test(key)) return true;
  if (takes_text && key !== key.toLowerCase() && text === text.toLowerCase()) return true;
  return repeats && (key === text || (at_once && /[-+=,.[\]0]/.test(key)));
}

function release() {
  const { action, address } = held ?? {};
  const before = outbox.waiting.length;
  clear();
  outbox.sendTentative();
  if (address === location.href) action?.();
  if (outbox.waiting.length > before) lastEdit = { key: text, at: lastAt };
}

function drop() {
  const shown = held?.command.at_once;
  clear();
  [text, tabKeys, lastAt] = ["", "", -Infinity];
  if (shown) outbox.dropTentative();
}

function clear() {
  clearTimeout(timer);
  byId(held?.command.name)?.classList.remove("pressed");
  held = null;
}

// Turns key presses and button clicks into commands.

import { available } from "../recording/commands.mjs";
import { finishNudge } from "../recording/editor/edges.mjs";
import { isOpen } from "../recording/state.mjs";

const NUDGE_KEYS = ["ArrowLeft", "ArrowRight"];
// Any other held key or double click acts once, so that no night is decided unseen.
const REPEATING_KEYS = [...NUDGE_KEYS, "ArrowUp", "ArrowDown", "j", "k", ",", "."];
const REPEATING_BUTTONS = ["undo", "redo", "zoom_in", "zoom_out"];

export function start(shortcuts) {
  const commands = new Map(shortcuts.flatMap(({ command, keys }) => keys.map((key) => [key, command])));

  document.addEventListener("keydown", (event) => {
    const command = commands.get(nameOf(event));
    const action = command && !belongsToFocus(event) && available(command, event.timeStamp);
    if (!action) return;
    event.preventDefault();
    if (event.repeat && !REPEATING_KEYS.includes(event.key)) return;
    if (isOpen() && command !== "cancel" && !NUDGE_KEYS.includes(event.key)) finishNudge();
    action();
  });

  document.addEventListener("keyup", (event) => isOpen() && NUDGE_KEYS.includes(event.key) && finishNudge());

  // In the capture phase, because a click may redraw the very button that it hit.
  document.addEventListener("click", onClick, true);
}

function onClick({ target, detail: clicks, timeStamp }) {
  const button = target.closest("button");
  const command = button?.dataset.command;
  // After a mouse click, Enter should accept the night and not press that button again.
  if (clicks) button?.blur();
  if (command && (clicks < 2 || REPEATING_BUTTONS.includes(command))) available(command, timeStamp)?.(button.dataset);
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (!menu.querySelector("summary").contains(target)) menu.open = false;
  }
}

/** As the table of shortcuts spells it. Shift is no part of a symbol's name, since keyboards differ on that. */
function nameOf({ key = "", ctrlKey, metaKey, shiftKey, altKey }) {
  const letter = /^[a-z]$/i.test(key);
  const modifiers = [(ctrlKey || metaKey) && "Control", altKey && "Alt", shiftKey && (letter || key.length > 1) && "Shift"];
  return [...modifiers.filter(Boolean), letter ? key.toLowerCase() : key].join("+");
}

function belongsToFocus({ target, key, defaultPrevented }) {
  if (defaultPrevented || document.querySelector("dialog[open]")) return true;
  if (target.closest("dialog")) return false; // it has just closed, and the focus has yet to leave it
  if (target.closest("input:not([type=radio]), textarea")) return true;
  return key === "Enter" && Boolean(target.closest("a, button, summary"));
}

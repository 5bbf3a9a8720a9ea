// The one dispatcher: it turns key presses and clicks into the commands of sleepqc/dashboard/commands.py.

// Any other held key acts once, so that no night is decided unseen.
const REPEATING_KEYS = ["ArrowLeft", "ArrowRight", "ArrowUp", "ArrowDown", "j", "k", ",", "."];

/** @type {import("./types").Command[]} */
export let commands = [];

export const commandCalled = (name) => commands.find((command) => command.name === name);

export function declare(rows) {
  commands = rows;
}

/** Starts dispatching. `find(name, time)` gives the function of a command given at that time, if it applies. */
export function listen(find, beforeKey) {
  document.addEventListener("keydown", (event) => {
    const command = commands.find(({ keys }) => keys.includes(nameOf(event)));
    const action = command && !belongsToFocus(event) && find(command.name, event.timeStamp);
    if (!action) return;
    event.preventDefault();
    if (event.repeat && !REPEATING_KEYS.includes(event.key)) return;
    beforeKey(command.name, event.key);
    action();
  });
  // In the capture phase, because a click may redraw the very button that it hit.
  document.addEventListener("click", (event) => onClick(event, find), true);
}

function onClick({ target, detail: clicks, timeStamp }, find) {
  const button = target.closest("button");
  const name = button?.dataset.command;
  // After a mouse click, Enter should accept the night and not press that button again.
  if (clicks) button?.blur();
  if (name && (clicks < 2 || commandCalled(name)?.repeats)) find(name, timeStamp)?.(button.dataset);
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (!menu.querySelector("summary").contains(target)) menu.open = false;
  }
}

/** The key's name as the table spells it. Shift is no part of a symbol's name, since keyboards differ on that. */
function nameOf({ key = "", ctrlKey, metaKey, shiftKey, altKey }) {
  const letter = /^[a-z]$/i.test(key);
  const modifiers = [
    (ctrlKey || metaKey) && "Control",
    altKey && "Alt",
    shiftKey && (letter || key.length > 1) && "Shift",
  ];
  return [...modifiers.filter(Boolean), letter ? key.toLowerCase() : key].join("+");
}

function belongsToFocus({ target, key, defaultPrevented }) {
  if (defaultPrevented || document.querySelector("dialog[open]")) return true;
  if (target.closest("dialog")) return false; // it has just closed, and the focus has yet to leave it
  if (target.closest("input:not([type=radio]), textarea")) return true;
  return key === "Enter" && Boolean(target.closest("a, button, summary"));
}

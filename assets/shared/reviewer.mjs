// Whose work this is: the signed-in user's, or that of the name in the bar. See sleepqc/dashboard/auth/identity.py.

import { textField } from "./dom.mjs";
import * as page from "./page.mjs";

const KEY = "sleepqc-reviewer";
const BUSY = "body:active, dialog[open], main :is(input, textarea):focus";
const LOOK_MS = 100;

let name;
let redrawing;

const typed = () => localStorage.getItem(KEY)?.trim() ?? "";

export const reviewer = () => name;

tellServer(); // now, since the first page may be asked for before `start`

/** Fills the box for the name. `usual` stands in for an empty box, or is the account's name, which is fixed. */
export function start(usual, signedIn) {
  const box = textField("reviewer", { id: "reviewer", placeholder: usual, maxlength: 60 });
  box.value = name = signedIn ? usual : typed() || usual;
  box.readOnly = signedIn;
  if (signedIn) return;

  const follow = () => {
    const before = name;
    box.value = name = typed() || usual;
    tellServer();
    if (name !== before) redraw();
  };
  box.onchange = () => {
    localStorage.setItem(KEY, box.value);
    follow();
  };
  box.onkeydown = ({ key }) => {
    if (["Enter", "Escape"].includes(key)) box.blur();
  };
  addEventListener("storage", ({ key }) => [KEY, null].includes(key) && follow()); // from another tab
}

/** Redraws the page, but not under a click or a field: the rest of the typing would be taken for commands. */
function redraw() {
  clearTimeout(redrawing);
  redrawing = setTimeout(() => (document.querySelector(BUSY) ? redraw() : page.outdated()), LOOK_MS);
}

function tellServer() {
  const ending = typed() ? "" : "; Max-Age=0";
  document.cookie = `${KEY}${location.port}=${encodeURIComponent(typed())}; Path=/; SameSite=Lax${ending}`;
}

// What Dash calls: see `call_script` in sleepqc/dashboard/widgets.py.

import * as actogram from "./actogram.mjs";
import * as clicks from "./clicks.mjs";
import * as dialogs from "./dialogs.mjs";
import { byId, textField } from "./dom.mjs";
import * as editor from "./editor.mjs";
import * as input from "./input.mjs";
import * as outbox from "./outbox.mjs";
import * as panel from "./panel.mjs";
import * as state from "./state.mjs";
import * as ticks from "./ticks.mjs";

const PARTS = [panel, editor, actogram];
const REVIEWER_KEY = "sleepqc-reviewer";

for (const part of PARTS) state.onChange(part.render);

export function start({ study, reviewer, shortcuts }) {
  const name = textField("reviewer", { id: "reviewer", placeholder: reviewer });
  name.value = localStorage.getItem(REVIEWER_KEY) || reviewer;
  name.oninput = () => localStorage.setItem(REVIEWER_KEY, name.value);
  name.onkeydown = ({ key }) => {
    if (["Enter", "Escape"].includes(key)) name.blur();
  };
  clicks.start();
  dialogs.start();
  input.start(shortcuts);
  outbox.start(study, state.receive);
}

export function openRecording(view) {
  for (const name of ["method", "join"]) byId(`${name}-dialog`).close(); // its choice is what drew this page again
  state.open(view);
  for (const part of [...PARTS, ticks]) part.mount();
  state.followAddress();
}

export function followAddress() {
  if (!state.isOpen()) document.title = "sleepqc";
  state.followAddress();
}

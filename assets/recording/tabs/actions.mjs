// What the buttons on the tabs do: see sleepqc/dashboard/recording/tabs/finding.py.

import { confirmed } from "../../shared/dialogs.mjs";
import { edit, isOpen, select, state } from "../state.mjs";

/** Whether the tab has drawn the selected night, and offers to accept it. */
export const offersAccept = () =>
  Boolean(document.querySelector(`#tab-finding [data-command="accept"][data-night="${state.date}"]`));

export const offersSteps = () => state.tab !== "history";

/** Gives a night the times on a button, or only its `edge`. */
export function useTimes({ night, start, end, edge, source }) {
  const [sleep, text] = [[Number(start), Number(end)], `Taken from ${source}`];
  select(night, state.tab);
  if (edge) edit("move", { edge, time: sleep[edge === "onset" ? 0 : 1], text }, { sleep, state: "edited" });
  else edit("adopt", { seen: { start: sleep[0], end: sleep[1] }, text }, { sleep, state: "edited" });
}

export async function acceptScanned({ question }) {
  const { counted, ...asked } = JSON.parse(question);
  const { name } = state.view;
  if ((await confirmed(asked)) && isOpen() && state.view.name === name) edit("accept_scanned", { counted });
}

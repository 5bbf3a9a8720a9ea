// Asks which stands, an edit or the change that it would overwrite: see sleepqc/dashboard/recording/conflicts.py.

import { closeDialog, showDialog } from "./dialogs.mjs";
import { byId, element, showParts } from "./dom.mjs";

/** Resolves to true if the reviewer's own edit is to be applied. There is no way out but to choose. */
export function choose({ parts, theirs, mine }) {
  showParts(parts);
  for (const [id, lines] of [
    ["conflict-theirs", theirs],
    ["conflict-mine", mine],
  ]) {
    const item = ({ who, what }) => element("li", {}, element("span", { class: "muted" }, who), element("p", {}, what));
    byId(id).replaceChildren(...lines.map(item));
  }
  const dialog = showDialog("conflict");
  dialog.onclose = () => dialog.open || showDialog("conflict");
  return new Promise((resolve) => {
    for (const [id, insist] of [
      ["conflict-keep", false],
      ["conflict-insist", true],
    ]) {
      byId(id).onclick = () => {
        dialog.onclose = null;
        closeDialog("conflict");
        resolve(insist);
      };
    }
  });
}

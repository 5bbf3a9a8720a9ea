// Fills the dialog that sleepqc/dashboard/study/folders.py lays out.

import { showDialog } from "../shared/dialogs.mjs";
import { byId, element, showParts, textField } from "../shared/dom.mjs";
import { ask } from "../shared/server.mjs";

const TYPING_MS = 250;

let parent = null;
let latest = 0; // a slow drive's answer must not replace a later one
let typing;

export function show() {
  const field = byId("folder-path") ?? textField("folder-path", { id: "folder-path" });
  field.oninput = () => {
    clearTimeout(typing);
    typing = setTimeout(browse, TYPING_MS, field.value, { typed: true });
  };
  field.onkeydown = ({ key }) => {
    if (key === "Enter") open();
  };
  showDialog("folder", field);
  field.select();
  browse(field.value || "~");
}

export const up = () => parent && browse(parent);

export async function open() {
  const button = byId("open_folder");
  if (button.disabled) return;
  clearTimeout(typing);
  latest += 1;
  button.disabled = true;
  const files = byId("folder-files").textContent;
  showParts({ "folder-error": "", "folder-files": "Opening… A large folder takes a while the first time." });
  try {
    await ask("POST", "open", { path: byId("folder-path").value });
    location.assign("/");
  } catch (error) {
    showParts({ "folder-error": error.message, "folder-files": files });
  }
  button.disabled = false;
}

/** Lists a folder. A path that is still being typed is left as it is, and draws no complaint. */
async function browse(path, { typed = false } = {}) {
  const [turn, field] = [++latest, byId("folder-path")];
  const before = field.value;
  try {
    const listing = await ask("POST", "folders", { path });
    if (turn !== latest) return;
    if (!typed && field.value === before) {
      field.value = listing.path;
      if (document.activeElement === field) field.select(); // ready for a pasted path
    }
    showListing(listing);
  } catch (error) {
    if (turn !== latest) return;
    showParts(typed ? { "folder-files": error.message } : { "folder-error": error.message });
    if (typed) byId("folder-list").replaceChildren();
  }
}

function showListing(listing) {
  const hadFocus = byId("folder-list").contains(document.activeElement);
  parent = listing.parent;
  byId("folder_up").disabled = !parent;
  byId("folder-places").replaceChildren(...listing.places.map(folderButton));
  byId("folder-list").replaceChildren(...listing.folders.map(folderButton));
  byId("folder-list").scrollTop = 0;
  showParts({ "folder-error": "", "folder-files": listing.files });
  if (hadFocus) (byId("folder-list").firstChild ?? byId("open_folder")).focus();
}

function folderButton({ name, path }) {
  const button = element("button", { title: path }, name);
  button.onclick = ({ detail: clicks }) => clicks < 2 && browse(path); // a double click goes one level down, not two
  return button;
}

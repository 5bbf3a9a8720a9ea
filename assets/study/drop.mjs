// Files dropped on the window. Left to itself, a browser would leave sleepqc to show them.

import { byId, toast } from "../shared/dom.mjs";

const HIDDEN = /^(\.|~\$|__MACOSX$|thumbs\.db$|desktop\.ini$)/i;

const carriesFiles = (event) => event.dataTransfer.types.includes("Files");
const welcome = () => Boolean(byId("drop-zone")) && !document.querySelector("dialog[open]");
const highlight = (on) => document.body.classList.toggle("dropping", on);

/** Calls `dropped` with a list of {name, open}, where `open()` gives the file. */
export function start(dropped) {
  addEventListener("dragover", (event) => {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    highlight(welcome());
  });
  addEventListener("dragleave", ({ relatedTarget }) => relatedTarget || highlight(false));
  addEventListener("drop", async (event) => {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    highlight(false);
    if (!welcome()) return byId("toast") && toast("To add files, drop them on the study's page.");
    // The items can be read only until the first `await`.
    const items = [...event.dataTransfer.items].filter(({ kind }) => kind === "file");
    const found = (await Promise.all(items.map(filesOf))).flat();
    if (found.length) dropped(found);
    else toast("That folder holds no files.");
  });
}

export const asSource = (file) => ({ name: file.name, open: async () => file });

function filesOf(item) {
  const entry = item.webkitGetAsEntry();
  return entry ? filesIn(entry) : [asSource(item.getAsFile())];
}

async function filesIn(entry) {
  const name = entry.fullPath.slice(1);
  if (entry.isFile) return [{ name, open: () => new Promise((...settle) => entry.file(...settle)) }];
  try {
    const visible = (await childrenOf(entry)).filter((child) => !HIDDEN.test(child.name));
    return (await Promise.all(visible.map(filesIn))).flat();
  } catch (error) {
    return [{ name, open: () => Promise.reject(error) }]; // so that it is listed with the failures
  }
}

async function childrenOf(folder) {
  const reader = folder.createReader();
  const children = [];
  for (;;) {
    const batch = await new Promise((...settle) => reader.readEntries(...settle)); // a hundred at a time
    if (!batch.length) return children.sort((a, b) => a.name.localeCompare(b.name));
    children.push(...batch);
  }
}

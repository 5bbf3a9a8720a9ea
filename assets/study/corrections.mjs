// Importing a corrected nights table: see sleepqc/dashboard/study/import_dialog.py.

import { closeDialog, showDialog } from "../shared/dialogs.mjs";
import { byId, element, setStore, showList, showParts, toast } from "../shared/dom.mjs";
import * as outbox from "../shared/outbox.mjs";
import { ask } from "../shared/server.mjs";

const UNREADABLE = "This cannot be read. Close it in other programs, and choose it again.";
const TOO_LARGE =
  "This is too large to send. Delete the rows or columns that you did not change, or use sleepqc import.";
const ROWS_AT_ONCE = 200;

const chooser = element("input", { type: "file", accept: ".csv,.tsv,.txt,.xlsx,.xls,.ods", hidden: "" });

let table = null; // its content as it was when chosen, so that what is applied is what was previewed
let turn = 0; // only the latest request is shown
let rowsShown = ROWS_AT_ONCE;

chooser.onchange = async () => {
  const [file] = chooser.files;
  if (!file) return;
  clear();
  showParts({ "import-name": file.name });
  const fits = file.size < Number(byId("choose_corrections").dataset.most);
  const body = fits && (await file.arrayBuffer().catch(() => null));
  chooser.value = ""; // so that the same file can be chosen again, once it is put right
  if (!body) return showParts({ "import-error": `${file.name}: ${fits ? UNREADABLE : TOO_LARGE}` });
  table = { name: file.name, body, overruled: new Set() };
  preview();
};

export function show() {
  clear();
  const dialog = showDialog("import", byId("choose_corrections"));
  dialog.append(chooser);
  dialog.onclose = () => dialog.open || clear();
}

export const choose = () => chooser.click();

function clear() {
  [table, turn, rowsShown] = [null, turn + 1, ROWS_AT_ONCE];
  showParts({ "import-name": "", "import-error": "", "import-promise": "", "import-confirm": "Import" });
  showParts({ "import-notices": false, "import-preview": false });
  for (const id of ["import-tally", "import-rows"]) byId(id).replaceChildren();
  byId("import-confirm").disabled = true;
}

function send({ name, body, overruled }, more = {}) {
  return ask("POST", "import", { name, overrule: [...overruled].join("."), ...more }, { body });
}

async function preview(problem = "") {
  const own = ++turn;
  byId("import-confirm").disabled = true;
  byId("import-tally").replaceChildren("Comparing with the study…");
  showParts({ "import-error": problem });
  try {
    await outbox.sent();
    const found = await send(table);
    if (own === turn) draw(found);
  } catch (error) {
    if (own !== turn) return;
    byId("import-tally").replaceChildren();
    showParts({ "import-error": error.message, "import-preview": false, "import-promise": "" });
  }
}

async function apply(digest) {
  const own = ++turn;
  byId("import-confirm").disabled = true;
  showParts({ "import-confirm": "Importing…" });
  try {
    toast((await send(table, { apply: digest })).message);
    if (own === turn) closeDialog("import");
    setStore("saved");
  } catch (error) {
    if (own !== turn) return toast(error.message, "fail");
    table.overruled.clear(); // they were chosen against work that may have changed again
    showParts({ "import-confirm": "Import" });
    preview(error.message);
  }
}

function draw(found) {
  const badges = found.tally.map(({ text, tone }) => element("span", { class: "badge", "data-tone": tone }, text));
  byId("import-tally").replaceChildren(...badges);
  showList("import-notices", found.notices);
  showParts({ ...found.parts, "import-preview": found.findings.length > 0 });
  drawRows(found.findings);
  offerToOverruleAll(found.findings);
  byId("import-confirm").disabled = !found.digest;
  byId("import-confirm").onclick = () => apply(found.digest);
}

function offerToOverruleAll(findings) {
  const conflicts = findings.filter(({ kind }) => ["conflict", "overruled"].includes(kind));
  const all = conflicts.every(({ kind }) => kind === "overruled");
  showParts({ "import-all": conflicts.length > 1 && (all ? "Skip all" : "Overrule all") });
  byId("import-all").onclick = () => {
    table.overruled = new Set(all ? [] : conflicts.map(({ line }) => line));
    preview();
  };
}

function drawRows(findings) {
  const focused = document.activeElement.id;
  const rows = findings.slice(0, rowsShown).flatMap(rowsOf);
  if (findings.length > rowsShown) {
    const left = (findings.length - rowsShown).toLocaleString("en");
    const more = element("button", { class: "button small" }, `Show the other ${left}`);
    more.onclick = () => {
      rowsShown = Infinity;
      drawRows(findings);
    };
    rows.push(element("tr", { class: "first" }, element("td", { colspan: 7 }, more)));
  }
  byId("import-rows").replaceChildren(...rows);
  byId(focused)?.focus();
}

function rowsOf({ line, recording, night, kind, why, differences }) {
  const cell = (content, attributes = {}) => element("td", attributes, content);
  const lines = differences.map((each) => [
    cell(each.item, { class: "muted" }),
    cell(each.old),
    cell(each.new, { class: "new" }),
  ]);
  if (why) lines.unshift([cell(why, { colspan: 3, class: "why" })]);
  const rowspan = lines.length;
  lines[0].unshift(
    cell(line, { rowspan, class: "muted" }),
    cell(recording, { rowspan, title: recording }),
    cell(night, { rowspan }),
  );
  lines[0].push(cell(fate(line, kind), { rowspan }));
  return lines.map((cells, i) => element("tr", { "data-kind": kind, class: i ? "" : "first" }, ...cells));
}

function fate(line, kind) {
  if (kind === "change") return "";
  if (kind === "refused") return element("span", { class: "why" }, "Refused");
  const box = element("input", {
    type: "checkbox",
    id: `import-line-${line}`,
    "aria-label": `Overrule with line ${line}`,
  });
  box.checked = kind === "overruled";
  box.onchange = () => {
    table.overruled[box.checked ? "add" : "delete"](line);
    preview();
  };
  return element("label", {}, box, "Overrule");
}

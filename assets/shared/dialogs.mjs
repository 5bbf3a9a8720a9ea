// Opens the dialogs that sleepqc/dashboard/recording/dialogs.py lays out.

import { byId, element, showParts, textField } from "./dom.mjs";

export function start(shortcuts) {
  listKeys(shortcuts);
  textField("reason", { id: "reason", required: "", placeholder: "Type a reason, or pick one below" });
  document.addEventListener("click", ({ target }) => {
    if (target.closest("[data-close]")) target.closest("dialog").close();
    if (target.dataset.reason) {
      byId("reason").value = target.dataset.reason;
      byId("reason").focus();
    }
  });
}

function listKeys(shortcuts) {
  const line = ({ label, caps }) => element("p", {}, element("span", {}, label), ...caps.map((cap) => element("kbd", {}, cap)));
  const section = (name) => element("section", {}, element("h3", {}, name), ...shortcuts.filter(({ group }) => group === name).map(line));
  byId("key-groups").replaceChildren(...[...new Set(shortcuts.map(({ group }) => group))].map(section));
}

export const showHelp = () => byId("help-dialog").showModal();

/** Opens `<name>-dialog`, whose form the server draws. */
export function showForm(name, recording) {
  dash_clientside.set_props(`${name}-asked`, { data: { recording } });
  byId(`${name}-dialog`).showModal();
  byId(`${name}-title`).focus(); // or a stray Enter would press the first button
}

/** Calls `given(reason)` unless the reviewer cancels. The reasons on offer depend on the command. */
export function askReason(title, verb, suggestion, command, given) {
  const [dialog, field] = [byId("reason-dialog"), byId("reason")];
  const confirm = () => {
    field.value = field.value.trim();
    if (!field.reportValidity()) return;
    dialog.close();
    given(field.value);
  };
  const offered = byId(`reasons-${command}`) ?? byId("reasons-exclude");
  for (const chips of dialog.querySelectorAll(".chips")) chips.hidden = chips !== offered;
  showParts({ "reason-title": title, "reason-confirm": verb });
  byId("reason-confirm").onclick = confirm;
  field.onkeydown = (event) => {
    if (event.key !== "Enter" || event.isComposing) return;
    event.preventDefault();
    confirm();
  };
  field.value = suggestion;
  dialog.showModal();
  field.select();
}

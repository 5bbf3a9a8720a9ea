// Text fields that are saved when they are left.

import { isOpen, update } from "./state.mjs";

/** Sets a field's text, unless someone is typing in it. */
export function fill(field, text) {
  if (!field.dataset.typing && field.value !== text) field.value = text;
}

/** Calls `save` with what was typed when Enter, Esc or a click elsewhere leaves the field. */
export function saveOnLeaving(field, save, { escapeDrops = false } = {}) {
  field.oninput = () => (field.dataset.typing = "yes");
  field.onblur = () => {
    if (!field.dataset.typing) return;
    delete field.dataset.typing;
    save(field.value);
  };
  field.onkeydown = (event) => {
    if (!["Enter", "Escape"].includes(event.key) || event.shiftKey || event.isComposing) return;
    if (event.key === "Escape" && escapeDrops) delete field.dataset.typing;
    event.preventDefault();
    field.blur();
    update();
  };
}

// A tab that is closed or reloaded sends no blur of its own.
addEventListener("pagehide", () => isOpen() && document.querySelector("[data-typing]")?.onblur());

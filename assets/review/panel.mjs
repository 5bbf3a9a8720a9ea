// The words and fields of the recording page: its header, and the panel of the selected night.

import { byId, showList, showParts, textField } from "./dom.mjs";
import { EDGES, TABS, edit, isDecided, isOpen, night, nights, sleep, state, update } from "./state.mjs";
import { clockText, durationText } from "./time.mjs";
import { isPossible } from "./undo.mjs";

export function mount() {
  for (const edge of EDGES) {
    const field = textField(edge, { id: `${edge}-time`, size: 5 });
    field.onfocus = () => {
      update({ edge });
      field.select();
    };
    saveOnLeaving(field, (text) => edit("type", { edge, text }), { escapeDrops: true });
  }
  saveOnLeaving(byId("note"), (text) => edit("note", { text }, { note: text.trim() }));
}

export function render() {
  const { view } = state;
  const [selected, times] = [night(), sleep()];
  document.title = `${view.name} · sleepqc`;
  showParts({
    ...view.parts,
    ...selected.parts,
    "nights-panel": !state.tab,
    "tab-panel": Boolean(state.tab),
    "night-state": view.states[selected.state][1],
    "night-times": Boolean(times),
    "night-duration": times ? durationText(times[1] - times[0]) : "",
  });
  // Until the chosen tab arrives, the panel still holds the last one.
  byId("tab-panel").dataset.tab = state.tab;
  showList("remarks", view.remarks);
  showList("night-flags", selected.flags);
  byId("night-flags").classList.toggle("settled", isDecided(selected));
  byId("night-state").dataset.tone = selected.state;
  byId("ch-badge").dataset.tone = byId("ch-banner").dataset.tone = view.ch_tone;
  byId("exclude").classList.toggle("primary", selected.unscorable);
  byId("recording-file").title = view.path;
  showConfidence(selected.state !== "edited" && times && selected.confidence);
  for (const tab of ["nights", ...TABS]) byId(`${tab}_tab`).ariaSelected = tab === (state.tab ?? "nights");

  const texts = times?.map(clockText) ?? ["", ""];
  EDGES.forEach((edge, i) => fill(byId(`${edge}-time`), texts[i]));
  byId("night-times").classList.toggle("with-zone", texts.some((text) => text.includes(" ")));
  fill(byId("note"), selected.note);
  byId("undo").disabled = !isPossible("undo");
  byId("redo").disabled = !isPossible("redo");
  byId("reset").disabled = view.excluded || !isDecided(selected);
  byId("no_sleep").disabled = view.excluded || selected.state === "no_sleep";
  byId("exclude").disabled = view.excluded;
  byId("accept_confident").hidden = nights().every(isDecided);
}

function showConfidence(confidence) {
  showParts({ confidence: Boolean(confidence) });
  if (!confidence) return;
  showParts({ "confidence-words": confidence.words, "confidence-figure": confidence.figure });
  byId("confidence-bar").value = confidence.share;
  byId("confidence").classList.toggle("low", confidence.low);
}

/** Never touches what someone is typing. */
function fill(field, text) {
  if (!field.dataset.typing && field.value !== text) field.value = text;
}

/** Enter, Esc or a click elsewhere leaves the field. */
function saveOnLeaving(field, save, { escapeDrops = false } = {}) {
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

// The words and fields of the recording page: its header, and the panel of the selected night.

import { commands } from "../shared/commands.mjs";
import { byId, showList, showParts, textField } from "../shared/dom.mjs";
import { STUDY } from "../shared/server.mjs";
import * as annotations from "./editor/annotations.mjs";
import * as edges from "./editor/edges.mjs";
import { fill, saveOnLeaving } from "./fields.mjs";
import { EDGES, edit, isDecided, night, nights, sleep, state, update } from "./state.mjs";
import { clockText, durationText } from "./time.mjs";
import { isPossible } from "./undo.mjs";

const LONG_ID = 20; // characters

export function mount() {
  for (const edge of EDGES) {
    const field = textField(edge, { id: `${edge}-time`, size: 5 });
    field.onfocus = () => {
      annotations.drop();
      update({ edge });
      field.select();
    };
    saveOnLeaving(
      field,
      (text) => edges.type(edge, text),
      () => update({ mistyped: null }),
    );
  }
  saveOnLeaving(byId("note"), (text) => edit("note", { text }, { note: text.trim() }));
  byId("recording-report").onclick = ({ target }) => target.blur(); // or the next Enter would download it again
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
    "ch-why": state.tab !== "rhythm",
    "night-state": view.states[selected.state][1],
    "night-times": Boolean(times),
    "night-duration": times ? durationText(times[1] - times[0]) : "",
  });
  showList("remarks", view.remarks);
  showList("night-flags", isDecided(selected) ? [] : selected.flags);
  showList("settled-flags", isDecided(selected) ? selected.flags : []);
  byId("night-state").dataset.tone = selected.state;
  byId("ch-badge").dataset.tone = byId("ch-banner").dataset.tone = view.ch_tone;
  byId("exclude").classList.toggle("primary", selected.unscorable);
  byId("recording-title").classList.toggle("long", view.participant.length > LONG_ID);
  byId("recording-report").href = `/report.pdf?${new URLSearchParams({ study: STUDY, recording: view.name })}`;
  showParts({ confidence: ["auto", "flagged", "bulk_accepted"].includes(selected.state) && selected.confidence });
  for (const { name, tab } of commands) if (tab) byId(name).ariaSelected = tab === (state.tab ?? "nights");

  const texts = times?.map(clockText) ?? ["", ""];
  for (const [i, edge] of EDGES.entries()) {
    byId(`${edge}-time`).ariaInvalid = state.mistyped?.edge === edge ? "true" : null;
    fill(byId(`${edge}-time`), state.mistyped?.edge === edge ? state.mistyped.text : texts[i]);
  }
  byId("night-times").classList.toggle(
    "with-zone",
    texts.some((text) => text.includes(" ")),
  );
  fill(byId("note"), selected.note);
  byId("undo").disabled = !isPossible("undo");
  byId("redo").disabled = !isPossible("redo");
  const fixed = view.excluded || selected.locked || selected.trimmed;
  byId("reset").disabled = fixed || !(isDecided(selected) || selected.own_naps);
  byId("no_sleep").disabled = fixed || selected.state === "no_sleep";
  for (const id of ["exclude", "add", "onset-time", "offset-time"]) byId(id).disabled = fixed;
  for (const id of ["note", "flag_recording", "exclude_recording"]) byId(id).disabled = view.signed_off;
  byId("accept_confident").hidden = !view.bulk || nights().every(isDecided);
  for (const [id, chosen] of Object.entries(selected.sides)) byId(id).ariaPressed = chosen;
}

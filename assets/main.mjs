// What Dash calls: see `call_script` in sleepqc/dashboard/widgets.py. Only this file knows both study/ and recording/.

import * as recordingCommands from "./recording/commands.mjs";
import * as recording from "./recording/main.mjs";
import * as bulk from "./shared/bulk.mjs";
import * as commands from "./shared/commands.mjs";
import * as dialogs from "./shared/dialogs.mjs";
import * as dispatch from "./shared/dispatch.mjs";
import * as outbox from "./shared/outbox.mjs";
import * as page from "./shared/page.mjs";
import * as reviewer from "./shared/reviewer.mjs";
import * as session from "./shared/workarounds/session.mjs";
import * as studyCommands from "./study/commands.mjs";

export { drawAgain, followAddress, openRecording, say, usePalette } from "./recording/main.mjs";
export { showWithdrawal } from "./study/agreement.mjs";
export { settingsRefused, settingsSaved } from "./study/settings.mjs";
export { closeIfAllWentWell as movedOn } from "./study/uploads.mjs";

// Now, since a button can be clicked or a file dropped before Dash calls `start`.
dispatch.listen(
  (name, time) => recordingCommands.find(name, time) ?? studyCommands.find(name),
  recordingCommands.beforeKey,
  () => recordingCommands.noteField() ?? document.querySelector("#study .filters input[type=search]"),
);
studyCommands.start();

export function start({ name, account, commands: rows }) {
  commands.declare(rows);
  reviewer.start(account || name, Boolean(account));
  session.start(account, () => outbox.waiting.length > 0);
  // Sooner than Dash would tell, but after the queue has had its say.
  addEventListener("popstate", () => queueMicrotask(page.followAddress));
  bulk.start();
  dialogs.start();
  recording.start();
  outbox.start(account, recording.receive);
}

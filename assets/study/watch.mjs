// Asks the server whether the folder has changed, and whether it still shows this tab's study.

import { closeDialog, isShown, showDialog } from "../shared/dialogs.mjs";
import { byId, setStore, showParts } from "../shared/dom.mjs";
import { STUDY } from "../shared/server.mjs";

const PAUSE_MS = { least: 1500, most: 10000 };
const PAUSE_PER_LOOK = 5; // a slow network share is asked less often

let wake;

export const lookNow = () => wake?.();

export async function start() {
  document.addEventListener("visibilitychange", lookNow);
  let pause = PAUSE_MS.least;
  for (;;) {
    await new Promise((resume) => {
      wake = resume;
      setTimeout(resume, pause);
    });
    const began = performance.now();
    if (!document.hidden) await look();
    pause = Math.min(Math.max((performance.now() - began) * PAUSE_PER_LOOK, PAUSE_MS.least), PAUSE_MS.most);
  }
}

async function look() {
  const page = document.querySelector("[data-mark]"); // see `following` in sleepqc/dashboard/watch.py
  const answer = await fetch(`/api/watch?folder=${page ? STUDY : ""}`)
    .then((response) => response.json())
    .catch(() => null);
  if (!answer?.study || !byId("replaced-dialog")) return; // not there until Dash has drawn the frame
  if (answer.study !== STUDY) {
    showParts({ "replaced-by": answer.title });
    if (!isShown("replaced")) showDialog("replaced");
    return;
  }
  closeDialog("replaced");
  // Meanwhile the element may have become another page's, which does not follow the folder.
  if (page?.isConnected && page.dataset.store && page.dataset.mark !== answer.mark) {
    page.dataset.mark = answer.mark;
    setStore(page.dataset.store);
  }
}

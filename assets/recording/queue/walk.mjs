// What a reviewer has done since entering the queue. The tab keeps it over a reload.

import { STUDY } from "../../shared/server.mjs";

const KEY = `sleepqc-walk ${STUDY}`;
const FRESH = {
  skipped: [], // nights, the latest last
  done: [], // the recording of each edit, for undo
  undone: [], // and for redo
};

export const walk = JSON.parse(sessionStorage.getItem(KEY)) ?? { ...FRESH };

export function remember(changes) {
  sessionStorage.setItem(KEY, JSON.stringify(Object.assign(walk, changes)));
}

export const forget = () => remember(FRESH);

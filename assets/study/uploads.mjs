// Sends files to sleepqc/dashboard/study/uploads.py, one at a time and in slices, and says what became of each.

import { byId, element, showParts } from "../shared/dom.mjs";
import { ask } from "../shared/server.mjs";
import { lookNow } from "./watch.mjs";

const UNREADABLE = "This cannot be read. Close it in other programs, and add it again.";

let batch = null; // while files are being sent

export function start() {
  addEventListener("beforeunload", (event) => batch && event.preventDefault());
  addEventListener("pagehide", abandon);
}

export async function add(sources) {
  const idle = !batch;
  batch ??= { queue: [], total: 0, added: 0, current: null, stopped: null, upload: null };
  batch.queue = batch.queue.concat(sources);
  batch.total += sources.length;
  if (!idle) return;

  byId("upload-notes").replaceChildren();
  showParts({ uploads: true, "upload-active": true, cancel_uploads: true, close_uploads: false });
  while (batch.queue.length) await addOne(batch.queue.shift());
  const { added, total, stopped } = batch;
  const tally = `${added === total ? "" : `${added} of `}${total} ${total === 1 ? "file" : "files"} added`;
  showParts({ "upload-title": stopped ? `Cancelled: ${tally}` : tally });
  showParts({ "upload-active": false, cancel_uploads: false, close_uploads: true });
  batch = null;
  lookNow();
}

/** Stops the uploads. The slice on its way goes through, so that the tally is true even if it was a file's last. */
export function cancel() {
  if (batch) Object.assign(batch, { queue: [], stopped: batch.current });
}

export const close = () => showParts({ uploads: false });

export function closeIfAllWentWell() {
  if (!batch && !byId("upload-notes").querySelector("[data-tone=fail]")) close();
}

async function addOne(source) {
  batch.current = source;
  const place = batch.total - batch.queue.length;
  showParts({ "upload-title": `Adding file ${place} of ${batch.total}`, "upload-name": source.name });
  try {
    const { added, present } = await send(source);
    if (added) batch.added += 1;
    if (present) note(source.name, present, "neutral");
  } catch (error) {
    note(source.name, error instanceof DOMException ? UNREADABLE : error.message, "fail");
  }
  await abandon();
}

async function send(source) {
  const file = await source.open();
  showProgress(0, file.size);
  const { upload, slice } = await ask("POST", "uploads", { name: source.name, size: file.size });
  batch.upload = upload;
  for (let offset = 0; batch.stopped !== source; offset += slice) {
    const body = file.slice(offset, offset + slice);
    const answer = await ask("PUT", `uploads/${upload}`, { offset }, { body }).catch(async (error) => {
      await body.arrayBuffer(); // throws if the fault lies with the file, which `fetch` does not tell
      throw error;
    });
    if (!answer.received) {
      batch.upload = null;
      return answer;
    }
    showProgress(answer.received, file.size);
  }
  return {};
}

/** Has the server discard the unfinished file. If it cannot be told, it does so later by itself. */
async function abandon() {
  if (!batch?.upload) return;
  await ask("DELETE", `uploads/${batch.upload}`, {}, { keepalive: true }).catch(() => {});
  batch.upload = null;
}

function showProgress(sent, size) {
  const megabytes = (bytes) => Math.ceil(bytes / 1e6).toLocaleString("en");
  byId("upload-progress").value = sent / (size || 1);
  showParts({ "upload-amount": `${megabytes(sent)} of ${megabytes(size)} MB` });
}

function note(name, text, tone) {
  byId("upload-notes").append(element("li", { "data-tone": tone }, element("strong", {}, name), text));
}

// Notices that the session has ended, whichever request finds out. See sleepqc/dashboard/auth/sign_in.py.

import { byId, showParts } from "../dom.mjs";

const SIGNED_OUT = 401;

let leaving = false;

/**
 * Watches every request. `account` is empty if the study had none when the page was loaded.
 * A page with unsaved work stays, and says so.
 */
export function start(account, hasUnsaved) {
  const plainFetch = window.fetch;
  // Dash offers no other way to hear of a callback that failed.
  window.fetch = async (address, options = {}) => {
    const headers = new Headers(options.headers);
    headers.set("Sleepqc-Account", encodeURIComponent(account)); // someone else may have signed in from another tab
    const response = await plainFetch(address, { ...options, headers });
    const ended = response.status === SIGNED_OUT;
    showParts({ "sign-in-again": ended && hasUnsaved() });
    if (ended && !hasUnsaved() && !leaving) {
      leaving = true;
      location.reload(); // which leads to the sign-in page, and from there back here
    }
    return response;
  };
  byId("sign-in-again").onclick = () => {
    showParts({ "save-alert": "" }); // the work is kept, so the browser need not warn of leaving
    location.assign(`/sign-in?${new URLSearchParams({ next: location.pathname + location.search })}`);
  };
}

// Asks the server to lay out the page of the present address: see `show_page` in sleepqc/dashboard/app.py.

import { setStore } from "./dom.mjs";

let path; // of the page that is shown, or on its way
let requests = 0;
let requested = () => {};

export function onRequest(listener) {
  requested = listener;
}

export function request() {
  path = location.pathname;
  setStore("page-asked", ++requests);
  requested();
}

export function followAddress() {
  if (path !== location.pathname) request();
}

/** The page that is shown will do for the new address. */
export function keep() {
  path = location.pathname;
}

/** The method or the folder has changed, so all that is shown or loaded is out of date. */
export const outdated = () => setStore("page-ready");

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

/** Keeps the page that is shown for the new address. */
export function keep() {
  path = location.pathname;
}

/** Has the page drawn anew and its cache cleared, as after a change of method or of the folder. */
export const outdated = () => setStore("page-ready");

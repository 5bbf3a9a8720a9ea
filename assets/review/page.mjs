// Asks the server to lay out the page of the present address: see `show_page` in sleepqc/dashboard/app.py.

let path; // of the page that is shown, or on its way
let requests = 0;

export function request() {
  path = location.pathname;
  dash_clientside.set_props("page-asked", { data: ++requests });
}

export function followAddress() {
  if (path !== location.pathname) request();
}

/** The page that is shown will do for the new address. */
export function keep() {
  path = location.pathname;
}

/** The method or the folder has changed, so all that is shown or loaded is out of date. */
export const outdated = () => dash_clientside.set_props("page-ready", { data: Date.now() });

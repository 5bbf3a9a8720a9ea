// The address is the truth about what is shown, so back, forward and reload need nothing more.

export function go(url) {
  const { pathname, search } = new URL(url, location.href);
  // Setting the path, even to what it is, would draw the whole page again.
  dash_clientside.set_props("url", pathname === location.pathname ? { search } : { pathname, search });
}

export const parameter = (name) => new URLSearchParams(location.search).get(name);

export function withParameters(parameters) {
  return `${location.pathname}?${new URLSearchParams(Object.entries(parameters).filter(([, value]) => value))}`;
}

/** Corrects the address without adding a step to the browser's history. */
export function replace(url) {
  history.replaceState({}, "", url);
  dispatchEvent(new PopStateEvent("popstate")); // tells Dash's Location
}

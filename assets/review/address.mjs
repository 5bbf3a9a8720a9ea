// The address is the truth about what is shown, so back, forward and reload need nothing more.

export function go(url) {
  const { pathname, search } = new URL(url, location.href);
  dash_clientside.set_props("url", { pathname, search });
}

export const parameter = (name) => new URLSearchParams(location.search).get(name);

export function goWith(parameters) {
  const search = new URLSearchParams(Object.entries(parameters).filter(([, value]) => value));
  go(`${location.pathname}?${search}`);
}

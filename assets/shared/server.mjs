// Requests that name this tab's study, so that they can never reach another one.

export const NO_ANSWER = "sleepqc does not answer. If its window was closed, start it again.";

export const STUDY = document.querySelector("meta[name=study]").content;

/** The server's answer. Throws an error whose message is for the user. */
export async function ask(method, route, parameters = {}, options = {}) {
  const address = `/api/${route}?${new URLSearchParams({ ...parameters, study: STUDY })}`;
  const answer = await fetch(address, { method, ...options })
    .then((response) => response.json())
    .catch(() => ({ error: NO_ANSWER }));
  if (answer.refused || answer.error) throw new Error(answer.refused ?? answer.error);
  return answer;
}

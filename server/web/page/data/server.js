// Every request to the server goes through here, with the token, the catalogue's name and a deadline.

const USUAL_WAIT_S = 15;
export const LONG_WAIT_S = 3600; // for work on a whole catalogue, during which the page offers to stop

let token = "";
let catalogue = "";
let visit = new AbortController();

export const events = new EventTarget(); // "unauthenticated" says that a token is needed

export function useToken(given) {
  token = given;
}

// Requests that are under way are given up, so that one catalogue's answer never appears under another's name.
export function useCatalogue(name) {
  visit.abort();
  visit = new AbortController();
  catalogue = name;
}

// Return the answer's JSON, or with `raw` its bytes. The body is a file, a form, or anything that JSON can hold; null gets a file.
export async function call(path, body = {}, { query = {}, signal, waitS = USUAL_WAIT_S, raw = false } = {}) {
  const isJson = !(body instanceof Blob || body instanceof FormData);
  const headers = { ...(isJson && { "Content-Type": "application/json" }), ...(token && { Authorization: `Bearer ${token}` }) };
  const deadline = new AbortController();
  const timer = setTimeout(() => deadline.abort("late"), 1000 * waitS);
  const ended = AbortSignal.any([visit.signal, deadline.signal, ...(signal ? [signal] : [])]);
  let response, answer;
  try {
    const url = `${path}?${new URLSearchParams({ catalogue, ...query })}`;
    response = await fetch(url, { ...(body && { method: "POST", body: isJson ? JSON.stringify(body) : body }), headers, signal: ended });
    answer = await (raw && response.ok ? response.blob() : response.json());
  } catch {
    if (ended.reason?.name === "AbortError") throw ended.reason;
    if (ended.aborted) throw new Error(`The server did not answer within ${waitS} seconds. Try again.`);
    if (response) throw new Error(`The server's answer (${response.status}) could not be read. Try again.`);
    const saved = body instanceof File ? " If the file has been saved since you chose it, choose it again." : "";
    throw new Error(`The server cannot be reached.${saved}`);
  } finally {
    clearTimeout(timer);
  }
  if (response.status === 401) events.dispatchEvent(new Event("unauthenticated"));
  if (!response.ok) throw Object.assign(new Error(answer.error?.message ?? `The server answered ${response.status}.`), { status: response.status });
  return answer;
}

// Return a form of recordings under one name, and of further values, of which objects go as JSON.
export function form(name, recordings, values) {
  const data = new FormData();
  for (const recording of recordings) data.append(name, recording, recording.name || "recording");
  for (const [key, value] of Object.entries(values)) data.append(key, typeof value === "string" ? value : JSON.stringify(value));
  return data;
}

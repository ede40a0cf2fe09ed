// The message at the foot of the page says what is under way, what was done, or what went wrong.

import { $, capitalised, make } from "./dom.js";

const SHOWN_MS = 7000;
let timer = 0;

function show(text, { failed = false, stop = null } = {}) {
  clearInterval(timer);
  Object.assign($("message"), { textContent: text, className: failed ? "failed" : "" });
  Object.assign($("dismiss"), { textContent: stop ? "Stop" : "Close", onclick: stop ?? (() => say("")) });
  $("announcer").textContent = text;
  $("toast").hidden = !text;
}

export function say(text) {
  show(text);
  if (text) timer = setTimeout(() => say(""), SHOWN_MS);
}

// A request that the page itself gave up, since nobody wants its answer any more, is no failure.
export function complain(error) {
  if (error.name !== "AbortError") show(capitalised(error.message), { failed: true });
}

// Run `work`, showing how long it has taken and a button that aborts the signal which it is given.
export async function waiting(text, work) {
  const stopper = new AbortController();
  const started = Date.now();
  show(`${text}…`, { stop: () => stopper.abort() });
  const mine = (timer = setInterval(() => {
    $("message").textContent = `${text}… ${Math.round((Date.now() - started) / 1000)} s`;
  }, 1000));
  try {
    return await work(stopper.signal);
  } finally {
    if (timer === mine) say("");
  }
}

// Return an event handler that runs `action` and shows its failure. A form is kept from leaving the page.
export function reporting(action) {
  return async (event) => {
    if (event?.type === "submit") event.preventDefault();
    try {
      await action(event);
    } catch (error) {
      complain(error);
    }
  };
}

export function button(label, action, className = "small") {
  return make("button", { type: "button", className, dir: "auto", onclick: reporting(action) }, label);
}

// A picker lets the user find one entry by typing, in the place where it is needed.

import { details, fill, make } from "./dom.js";
import { button, reporting } from "./messages.js";
import { call } from "./server.js";

const OFFERED = 6;
const TYPING_MS = 200;

export const labelled = ({ text, fields, id }) => `${text} (${details(fields) || `id ${id}`})`;

// Return the picker's element. It offers `suggested` until something is typed, and passes the chosen entry to `choose`.
export function picker(suggested, choose) {
  const box = make("input", { type: "search", placeholder: "Type the entry's name", ariaLabel: "The entry that was meant", dir: "auto" });
  const choices = make("div", { className: "row wrap" });
  const offer = (entries) => fill(choices, entries.slice(0, OFFERED).map((entry) => button(labelled(entry), () => choose(entry))));
  let typing = 0;

  async function look() {
    const text = box.value.trim();
    const found = text ? (await call("browse", { text })).entries : suggested;
    if (text !== box.value.trim()) return;
    offer([...new Map(found.map((entry) => [entry.id, entry])).values()]);
    if (text && !found.length) fill(choices, make("small", {}, "No entry fits that. Type the whole name."));
  }

  box.oninput = () => {
    clearTimeout(typing);
    typing = setTimeout(reporting(look), TYPING_MS);
  };
  offer(suggested);
  return make("div", { className: "picker stack" }, box, choices);
}

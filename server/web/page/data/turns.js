// This module holds a call of several turns: what is to be asked next, the state so far, and the list of turns.

import { catalogue } from "./catalogue.js";
import { $, fill, make, partName } from "./dom.js";

let open = null; // the last result, while its question waits for a reply

export const isCall = () => $("mode-call").checked;
export const isReply = () => open !== null;

function prompt() {
  const first = isCall() ? "Or type what the caller says" : "Or type a name as it sounds";
  $("words").placeholder = open ? `Or type the ${partName(open.ask.field)}` : first;
}

export function offerRequirements() {
  const before = $("require").value;
  const counts = Array.from({ length: 1 + catalogue.search_fields.length }, (_, at) => at + 1);
  const label = (count) => (count === 1 ? "One thing is enough" : `${count} things must agree`);
  fill($("require"), counts.map((count) => new Option(label(count), count)));
  $("require").value = counts.includes(Number(before)) ? before : Math.min(2, counts.length);
  $("require").hidden = counts.length === 1;
}

export function endCall() {
  open = null;
  $("call-settings").hidden = !isCall();
  $("history").hidden = true;
  fill($("turns"));
  prompt();
}

// Return the options of the next turn. A field that is not searched can be heard only among the question's entries.
export function turnOptions() {
  const require = catalogue.search_fields.length ? Number($("require").value) : undefined;
  if (!open) return { require, state: true };
  const { field, ids } = open.ask;
  const isSearched = field === "text" || catalogue.search_fields.includes(field);
  return isSearched ? { require, field, after: open.state } : { among: ids };
}

// List what went in and what came of it.
export function listTurn(label, given, outcome) {
  const side = (title, text) => make("div", { dir: "auto" }, make("small", {}, title), text);
  $("turns").append(make("li", {}, side(label, given), side("Answer", outcome)));
  $("history").hidden = false;
}

export function takeTurn(result, given, outcome) {
  if (!open) fill($("turns"));
  const asked = open ? `, asked for the ${partName(open.ask.field)}` : "";
  listTurn(`Turn ${$("turns").children.length + 1}${asked}`, given, outcome);
  if (result.ask) open = result;
  else if (result.status !== "no_input") open = null;
  prompt();
}

export function settleCall() {
  open = null;
  prompt();
}

// This module shows an answer. Only a match has an entry as its headline, so that a guess is never taken for one.

import { catalogue } from "./catalogue.js";
import { $, capitalised, counted, fill, make, partName, percent, quoted, tile } from "./dom.js";
import { editEntry, newEntry } from "./editor.js";
import { startLesson } from "./lesson.js";
import { button } from "./messages.js";
import { showSteps } from "./steps.js";

const VERDICTS = { match: "Match", several: "Several fit", more: "Ask the caller", no_match: "No match", no_input: "No speech" };
const AGREEMENT = { agrees: "agrees", differs: "differs", unsaid: "not said" };
const WORTH_NAMING = 0.1; // a guess of less confidence is only noise

function verdictOf({ status, ask, buttons }) {
  if (buttons.length) return "several";
  return ask ? "more" : status;
}

export function headline(result) {
  const { matches, ask, shared_text } = result;
  return {
    match: () => matches[0].text,
    several: () => shared_text ?? counted(ask.ids.length, "entry fits", "entries fit"),
    more: () => `What is the ${partName(ask.field)}?`,
    no_match: () => "Nothing here fits that",
    no_input: () => "Nothing was heard",
  }[verdictOf(result)]();
}

function advice(verdict, guess, typed) {
  if (verdict === "no_input") return "Hold the button down for as long as you speak, and check the microphone.";
  if (verdict !== "no_match") return "";
  const nearest = guess ? `The nearest is ${quoted(guess.text)}, at ${percent(guess.confidence)}, which is too unsure. ` : "";
  return `${nearest}Try the whole name, ${typed ? "spell it as it sounds" : "say it again"}, or look for it under Entries.`;
}

function actions(verdict, entry, typed) {
  const isStored = entry && catalogue.writable && !entry.isExtra;
  if (verdict === "match") {
    return isStored && [button("Edit", () => editEntry(entry.id)), button("Teach by voice", () => startLesson(entry))];
  }
  if (verdict !== "no_match") return [];
  return [
    typed && button(`Add ${quoted(typed)}`, () => newEntry(typed)),
    isStored && button(`Edit ${quoted(entry.text)}`, () => editEntry(entry.id)),
  ];
}

// `typed` is the text that was searched for, if it could be a new entry's name. `extra` has the request's own entries.
export function showAnswer(result, { typed = "", extra = [], remark = "" } = {}) {
  const verdict = verdictOf(result);
  const [best] = result.matches;
  const match = verdict === "match" ? best : null;
  const guess = verdict === "no_match" && best?.confidence >= WORTH_NAMING ? best : null;
  const entry = match ?? guess;
  Object.assign($("status"), { textContent: VERDICTS[verdict], className: `pill ${verdict}` });
  $("sureness").textContent = match ? `${percent(match.confidence)} sure${match.said && `, from ${quoted(match.said)}`}` : "";
  $("best").textContent = headline(result);
  fill($("fields"), Object.entries(match?.fields ?? {}).map(([name, value]) => tile(name, value)));
  // An entry that was plainly named, and refused for the words around it, is worth naming at any confidence.
  const named = entry ?? (verdict === "no_match" && best?.said && typed.toLowerCase().includes(best.said) ? best : null);
  const left = named?.unexplained ?? [];
  $("unexplained").textContent = left.length ? `${quoted(named.text)} does not account for ${quoted(left.join(" "))}.` : "";
  const parts = Object.entries(entry?.agreement ?? {});
  fill($("agreement"), parts.map(([part, how]) => make("li", { className: how }, `${capitalised(partName(part))} ${AGREEMENT[how]}`)));
  $("advice").textContent = advice(verdict, guess, !result.waveform);
  $("remark").textContent = remark;
  fill($("actions"), actions(verdict, entry && { ...entry, isExtra: extra.some((one) => one.id === entry.id) }, typed));
  showSteps(result);
  $("empty").hidden = true;
  Object.assign($("result"), { hidden: false, className: "" });
}

// Show the result's question as the one at that `depth`. Earlier ones stay, so that a pressed button keeps the focus.
export function showQuestion({ ask, buttons, more_buttons }, depth, choose) {
  [...$("ask").children].slice(depth).forEach((question) => question.remove());
  if (!buttons.length) return;
  const choices = buttons.map(([label, ids]) =>
    button(label, ({ target }) => {
      for (const one of choices) one.ariaPressed = one === target;
      return choose(ids);
    }, ""),
  );
  const question = ask.field === "text" ? "Which one?" : `Which ${partName(ask.field)}?`;
  const more = more_buttons && make("small", {}, `and ${more_buttons} more, so say more of it`);
  const row = make("div", { className: "row wrap" }, choices, more);
  $("ask").append(make("div", { role: "group", ariaLabel: question }, make("p", {}, question), row));
}

export function clearAnswer() {
  $("result").hidden = true;
  $("empty").hidden = false;
  for (const id of ["best", "fields", "ask", "winners", "shortlist"]) fill($(id));
}

// This module runs the view "Misses": the recent searches that found nothing, and what can be done about each.

import { catalogue, onSwitched } from "./catalogue.js";
import { $, figure, fill, item, percent, quoted } from "./dom.js";
import { editEntry, newEntry } from "./editor.js";
import { confirmCall, showLearnt } from "./learnt.js";
import { button, reporting } from "./messages.js";
import { currentView, onShown } from "./navigation.js";
import { labelled, picker } from "./picker.js";
import { call } from "./server.js";

const WORTH_NAMING = 0.02; // a confidence
const REFRESH_MS = 3000;
let asked = 0;
let waitingFor = 0; // requests under way
let drawn = "";

function note(limit, count) {
  const isPrivate = catalogue.private_fields.length > 0;
  const what = isPrivate ? "their time and nearest entries, but not what was said, since some fields are private" : "what was typed or the phones heard, but no audio";
  if (!limit) return `Misses are not being kept. If you turn this on, the catalogue keeps the latest ones: ${what}. Turning it off deletes them.`;
  return `${count ? "The" : "There are none yet. The"} latest ${figure(limit)} searches that found nothing are kept, with ${what}.`;
}

function row({ serial, time_s, request_id, typed, phones, state, guesses }) {
  const forget = async () => {
    await refresh({ forget: serial });
    ($("misses").querySelector("button") ?? $("keep-misses")).focus();
  };
  const likely = guesses.filter((guess) => guess.confidence >= WORTH_NAMING);
  // Typed words become another name of the entry, and spoken ones a lesson.
  const meant = async ({ id }) => {
    if (state) await confirmCall(state, id);
    if (state || (await editEntry(id, { alias: typed }))) await forget();
  };
  const pick = () => (made.querySelector(".picker") ?? made.appendChild(picker(likely, meant))).querySelector("input").focus();
  const made = item(
    typed ? quoted(typed) : phones ? `Heard as ${phones}` : "A search",
    [likely[0] && `Nearest: ${labelled(likely[0])}, at ${percent(likely[0].confidence)}`, `${new Date(1000 * time_s).toLocaleString()} · request ${request_id}`],
    button("It means…", pick),
    button("Add an entry", async () => (await newEntry(typed)) && forget()),
    button("Dismiss", forget),
  );
  made.dataset.serial = serial;
  return made;
}

// The list is drawn only when it has changed, and the focus is then put back where it was.
async function refresh(change = {}) {
  const mine = ++asked;
  waitingFor += 1;
  const { limit, misses } = await call("misses", change).finally(() => (waitingFor -= 1));
  const serials = `${limit} ${misses.map((miss) => miss.serial)}`;
  if (mine !== asked || serials === drawn) return;
  drawn = serials;
  $("keep-misses").checked = limit > 0;
  $("misses-note").textContent = note(limit, misses.length);
  const kept = new Map([...$("misses").children].map((one) => [one.dataset.serial, one]));
  const focused = document.activeElement;
  fill($("misses"), misses.map((miss) => kept.get(String(miss.serial)) ?? row(miss)));
  focused.focus({ preventScroll: true });
}

function clear() {
  drawn = "";
  fill($("misses"));
}

onSwitched(clear);
onShown("misses", () => {
  clear();
  return Promise.all([refresh(), showLearnt()]);
});
setInterval(() => {
  const isWatched = currentView() === "misses" && !document.hidden && $("keep-misses").checked && !waitingFor;
  if (isWatched) refresh().catch(() => {}); // the user's next action reports a server that has gone
}, REFRESH_MS);
$("keep-misses").onchange = reporting(({ target }) =>
  refresh({ keep: target.checked }).catch((error) => {
    target.checked = !target.checked;
    throw error;
  }),
);

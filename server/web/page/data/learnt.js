// This module lists what confirmed calls have taught a catalogue, and undoes any one lesson.

import { catalogue, catalogueChanged, onSwitched } from "./catalogue.js";
import { $, capitalised, counted, fill, item, quoted } from "./dom.js";
import { button, say } from "./messages.js";
import { call } from "./server.js";

const STATUSES = { used: "In use", waiting: "Waiting for another call to agree", withheld: "Not used" };
const MOST_SHOWN = 200;

function row({ lesson, text, status, calls, phones, updated, reason }) {
  const undo = button("Undo", async () => {
    await call("v1/undo-lesson", { lesson });
    await showLearnt();
    ($("lessons").querySelector("button") ?? $("keep-misses")).focus();
    await catalogueChanged();
    say(`The lesson for ${quoted(text)} was undone.`);
  });
  const heard = `Heard as ${phones} in ${counted(calls, "call")}, last on ${new Date(updated).toLocaleDateString()}`;
  return item(text, [`${STATUSES[status]}. ${capitalised(reason)}`, heard], undo);
}

export async function showLearnt() {
  const { lessons } = catalogue.outdated ? { lessons: [] } : await call("v1/list-lessons");
  fill($("lessons"), lessons.slice(0, MOST_SHOWN).map(row));
  $("lessons-note").textContent = lessons.length > MOST_SHOWN ? `These are the latest ${MOST_SHOWN} of ${counted(lessons.length, "lesson")}.` : "";
  $("learnt").hidden = !lessons.length;
}

// Tell the catalogue who was meant in the call whose state this is.
export async function confirmCall(state, id) {
  const { message } = await call("v1/confirm", { state, id });
  await showLearnt();
  say(capitalised(message));
}

onSwitched(() => ($("learnt").hidden = true));

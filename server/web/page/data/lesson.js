// This module teaches an entry by voice. The server keeps nothing between takes, so each call sends all of them.

import { catalogueChanged, onSwitched } from "./catalogue.js";
import { $, capitalised, counted, fill, make, quoted } from "./dom.js";
import { complain, say, waiting } from "./messages.js";
import { go } from "./navigation.js";
import { call, form } from "./server.js";

const ASKED_TAKES = 4; // with so many, a name is learnt even if no two agree
const MOST_TAKES = 10; // the server's limit
const WAIT_S = 60;
let lesson = null;

export const isTeaching = () => lesson !== null;

// Begin a lesson for a stored entry or, with `isNew`, for one that the lesson's end will create.
export async function startLesson({ id, text, fields }, { isNew = false } = {}) {
  if (lesson?.id !== id) {
    const unused = lesson?.takes.length;
    if (unused && !confirm(`Give up the lesson for ${quoted(lesson.text)}, and its ${counted(unused, "take")}?`)) return;
    lesson = { id, text, subject: isNew ? { id, text, fields } : { id }, takes: [], heard: 0, busy: false };
    show({ text, takes: [], warnings: [] });
  }
  await go("try");
  $("talk").focus();
}

function endLesson() {
  lesson = null;
  $("lesson").hidden = true;
}

// Takes that come while others are being heard wait their turn.
export async function addTakes(recordings) {
  const mine = lesson;
  const room = MOST_TAKES - mine.takes.length;
  const faults = recordings.length > room ? [`Only the first ${MOST_TAKES} takes are used.`] : [];
  mine.takes.push(...recordings.slice(0, room));
  if (!mine.busy) {
    mine.busy = true;
    await learn(mine, faults).finally(() => (mine.busy = false));
  }
  if (faults.length) complain(new Error(faults.join(" ")));
}

async function learn(mine, faults) {
  let enrolment = null;
  while (lesson === mine && mine.heard < mine.takes.length) {
    const sent = [...mine.takes];
    const body = form("takes", sent, { ...mine.subject, ask_up_to: ASKED_TAKES });
    try {
      enrolment = await waiting("Learning", (signal) => call("v1/enroll", body, { signal, waitS: WAIT_S }));
      mine.heard = sent.length;
    } catch (error) {
      const [, number, cause] = error.message.match(/^take (\d+): (.*)/) ?? [];
      if (!number) throw error;
      const [refused] = mine.takes.splice(number - 1, 1);
      faults.push(`${refused.name ? quoted(refused.name) : "One take"} was left out: ${cause}`);
    }
  }
  const stored = enrolment?.status === "stored";
  if (enrolment && lesson === mine) show(enrolment);
  else if (stored) say(`${quoted(mine.text)} was learnt before the lesson was cancelled.`);
  if (stored && lesson === mine) lesson = null;
  if (stored) await catalogueChanged();
}

function show({ status, text, takes, warnings }) {
  const stored = status === "stored";
  const next = takes.length ? "Another take, please." : "Hold the button and say it, or drop two or three recordings.";
  $("lesson-title").textContent = `${stored ? "Learnt" : "Teaching"} ${quoted(text)}`;
  $("lesson-end").textContent = stored ? "Close" : "Cancel";
  Object.assign($("lesson-step"), { textContent: stored ? "Stored. Now say it." : next, className: status ?? "" });
  const take = ({ phones, used }, at) =>
    make("li", { className: !phones || (stored && !used) ? "unused" : "" }, `Take ${at + 1}: ${phones || "no speech"}`);
  fill($("takes"), takes.map(take));
  fill($("warnings"), warnings.map((warning) => make("li", {}, capitalised(warning))));
  $("lesson").hidden = false;
}

onSwitched(endLesson);
$("lesson-end").onclick = () => {
  endLesson();
  $("talk").focus();
};

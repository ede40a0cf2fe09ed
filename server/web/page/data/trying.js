// This module runs the view "Try": it sends what is said, dropped or typed, and has the answer shown.

import { clearAnswer, headline, showAnswer, showQuestion } from "./answer.js";
import { catalogue, onChanged, onSwitched } from "./catalogue.js";
import { $, fill, quoted } from "./dom.js";
import { newEntry } from "./editor.js";
import { addTakes, isTeaching } from "./lesson.js";
import { button, reporting, waiting } from "./messages.js";
import { onRecorded } from "./microphone.js";
import { call, form } from "./server.js";
import { endCall, isCall, isReply, listTurn, offerRequirements, settleCall, takeTurn, turnOptions } from "./turns.js";

const SAMPLE = { id: "the page's sample", text: "Philadelphia" }; // what sample.mp3 says
let latest = new AbortController();

const nameOf = (input) => (typeof input === "string" ? quoted(input) : (input.name ?? "Spoken"));

// Return the result for a text or a recording. A newer search aborts this one.
async function send(input, given) {
  latest.abort();
  const mine = (latest = new AbortController());
  const options = { extra: catalogue.own, ...given };
  const [path, body] = typeof input === "string" ? ["find", { text: input, options }] : ["recognize", form("file", [input], { options })];
  $("result").classList.add("stale");
  return waiting("Searching", (stopped) => call(path, body, { signal: AbortSignal.any([stopped, mine.signal]) }));
}

// Show a result. Each of its choices repeats the search among the entries that the choice stands for.
function show(input, options, result, { depth = 0, remark = "" } = {}) {
  const typed = typeof input === "string" && !isCall() && !depth ? input : "";
  showAnswer(result, { typed, remark, extra: options.extra ?? catalogue.own });
  showQuestion(result, depth, async (among) => {
    const chosen = await send(input, { ...options, among });
    if (isCall() && chosen.status === "match") settleCall();
    show(input, options, chosen, { depth: depth + 1 });
  });
  if (!depth) $("answer").scrollIntoView({ block: "nearest" });
}

async function search(input) {
  const options = isCall() ? turnOptions() : { state: catalogue.search_fields.length > 0 };
  const result = await send(input, options);
  // A question without choices can be answered only by another turn, so the search becomes a call.
  if (!isCall() && result.ask && !result.buttons.length) setMode(true);
  if (isCall()) takeTurn(result, nameOf(input), headline(result));
  if (isCall()) $("words").value = "";
  show(input, options, result);
  return result;
}

function setMode(inCall) {
  $(inCall ? "mode-call" : "mode-name").checked = true;
  endCall();
}

// Recordings are the takes of a lesson, the turns of a call, or else searches of their own, whose answers are listed.
export async function hear(recordings) {
  if (isTeaching()) return addTakes(recordings);
  if (!isCall()) endCall();
  if (recordings.length === 1) return search(recordings[0]);
  const faults = [];
  for (const recording of recordings) {
    try {
      const result = await search(recording);
      if (!isCall()) listTurn("Recording", nameOf(recording), headline(result));
    } catch (error) {
      if (error.name === "AbortError") throw error;
      faults.push(`${quoted(nameOf(recording))} was left out: ${error.message}`);
    }
  }
  if (faults.length) throw new Error(faults.join(" "));
}

function find(text) {
  if (!isCall()) endCall();
  return search(text);
}

// Few catalogues have the sample's name, so it is searched for as one more entry wherever it is missing.
async function playSample() {
  setMode(false);
  $("sample").currentTime = 0;
  $("sample").play().catch(() => {}); // it is searched even where nothing can play it
  const audio = await call("page/sample.mp3", null, { raw: true });
  const { namesakes } = await call("check", { text: SAMPLE.text });
  const options = namesakes.length ? {} : { extra: [...catalogue.own, SAMPLE] };
  const joined = namesakes.length ? "" : ", which joined your entries for this one search. Now try one of your own";
  show(audio, options, await send(audio, options), { remark: `The sample says ${quoted(SAMPLE.text)}${joined}.` });
}

function invite() {
  const { entries, examples, chosen } = catalogue;
  if (!chosen) return;
  $("invitation").textContent = entries ? "Say or type any name of the catalogue, such as one of these." : "This catalogue has no entries yet.";
  const example = (text) => button(text, () => ($("words").focus(), find(($("words").value = text))));
  fill($("examples"), examples.map(example));
  offerRequirements();
}

function startAfresh() {
  latest.abort();
  $("words").value = "";
  endCall();
  clearAnswer();
}

onSwitched(() => {
  setMode(catalogue.private_fields.length > 0 && catalogue.search_fields.length > 0); // a name alone should not open such records
  startAfresh();
  fill($("require"));
  invite();
});
onChanged(() => {
  if (!isReply()) {
    if ($("result").contains(document.activeElement)) $("talk").focus();
    clearAnswer(); // it may show an entry as it no longer is
  }
  invite();
});
onRecorded((audio) => hear([audio]));
$("mode-name").onchange = $("mode-call").onchange = $("require").onchange = $("new-call").onclick = startAfresh;
$("find").onsubmit = reporting(() => find($("words").value.trim()));
$("play").onclick = reporting(playSample);
$("add-here").onclick = reporting(() => newEntry());
$("file").onchange = reporting(() => {
  const files = [...$("file").files];
  $("file").value = "";
  return files.length && hear(files);
});

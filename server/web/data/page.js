"use strict";
// Whatever comes from the server goes into the page through textContent, so an entry's text is never markup.

const PASSES = { first_pass: "First pass", retrieve: "Retrieval", second_pass: "Second pass", verify: "Verifier" };
const VERDICTS = { match: "Match", several: "Several fit", no_match: "No match", no_input: "No speech" };
const OWN_CHARACTERS = 6000; // they travel in the URL
const SAMPLE = "Philadelphia"; // what sample.mp3 says
const TAIL_MS = 250; // people let go during their last sound
const LONGEST_MS = 30000;
const MICROPHONE_KEPT_MS = 20000; // opening it is slow enough to lose a word's start

const $ = (id) => document.getElementById(id);
let token = "";
let latest = 0;
let mayWrite = false;
const own = []; // typed entries that cannot be stored, and so go with each recording
let lesson = null; // while a name is being taught: its text, and the takes so far, which only the page keeps

function make(tag, className = "", text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

function say(text, failed = false) {
  Object.assign($("message"), { textContent: text, className: failed ? "failed" : "" });
}

const capitalised = (text) => text[0].toUpperCase() + text.slice(1);
const extensionOf = (audio) => audio.name?.match(/\.\w+$/)?.[0] ?? "";

function reporting(action) {
  return (event) => action(event).catch((error) => say(capitalised(error.message), true));
}

async function call(path, body, parameters = []) {
  const query = new URLSearchParams([["catalogue", $("catalogue").value], ...parameters]);
  const headers = token ? { Authorization: `Bearer ${token}` } : {};
  const response = await fetch(`${path}?${query}`, { method: "POST", headers, body }).catch(() => {
    throw new Error("The server cannot be reached.");
  });
  if (response.status === 401 || response.status === 403) $("sign-in").hidden = false;
  const answer = await response.json().catch(() => ({ error: { message: `The server answered ${response.status}.` } }));
  if (answer.error) throw new Error(answer.error.message);
  return answer;
}

async function loadCatalogues() {
  const { names, chosen, entries, writable } = await call("catalogues");
  $("catalogue").replaceChildren(...names.map((name) => new Option(name, name, false, name === chosen)));
  $("size").textContent = `${entries.toLocaleString("en")} ${entries === 1 ? "entry" : "entries"}`;
  $("choice").hidden = !chosen;
  mayWrite = writable;
  $("teach").hidden = !writable;
  if (!chosen) throw new Error("The server has no catalogue yet. Make one with: phonodex catalogues create");
}

// The result, unless another search has begun meanwhile.
async function search(path, body, parameters = []) {
  const mine = ++latest;
  say("Searching…");
  $("result").classList.add("stale");
  const result = await call(path, body, [...parameters, ...own]);
  if (mine !== latest) return null;
  say("");
  show(result);
  showAsk(result, (choice) => {
    const kept = parameters.filter(([name]) => !choice.some(([other]) => other === name));
    return search(path, body, [...kept, ...choice]);
  });
  return result;
}

const recognize = (audio) => search("recognize", audio, [["extension", extensionOf(audio)]]);

async function playSample() {
  endLesson();
  $("sample").currentTime = 0;
  $("sample").play().catch(() => {}); // it is searched even where nothing can play it
  const response = await fetch($("sample").src).catch(() => {
    throw new Error("The server cannot be reached.");
  });
  const result = await recognize(await response.blob());
  const advice = result?.status === "no_match" && !result.ask ? " Add that as an entry, and play it again." : "";
  if (result) say(`The sample says “${SAMPLE}”.${advice}`);
}

const hear = (audio) => (lesson ? teach(lesson, audio) : recognize(audio));

function startLesson(text) {
  lesson = { text, takes: [], waiting: false };
  $("result").classList.add("stale");
  say("");
  showLesson({ text, takes: [], warnings: [] });
}

function endLesson() {
  lesson = null;
  $("lesson").hidden = true;
}

async function teach(mine, audio) {
  if (mine.waiting) throw new Error("The last take is still being heard. Wait for it, and then say it again.");
  const takes = [...mine.takes, audio]; // a take that is refused is not kept
  const parameters = [["text", mine.text], ...takes.map((take) => ["take", take.size + extensionOf(take)])];
  mine.waiting = true;
  say("Learning…");
  const enrolment = await call("teach", new Blob(takes), parameters).finally(() => (mine.waiting = false));
  mine.takes = takes;
  say("");
  // What was stored is shown even if the lesson was cancelled meanwhile, unless another has begun.
  if (lesson === mine || (!lesson && enrolment.status === "stored")) showLesson(enrolment);
  if (enrolment.status !== "stored") return;
  if (lesson === mine) lesson = null;
  await loadCatalogues();
}

function showLesson({ status, text, takes, warnings }) {
  const stored = status === "stored";
  const next = takes.length ? "Another take, please." : "Hold the button and say it, or drop a recording.";
  $("lesson-title").textContent = `${stored ? "Learnt" : "Teaching"} “${text}”`;
  $("lesson-end").textContent = stored ? "Close" : "Cancel";
  Object.assign($("lesson-step"), { textContent: stored ? "Stored. Now say it." : next, className: status ?? "" });
  $("takes").replaceChildren(
    ...takes.map(({ phones, used }, at) => {
      const unused = !phones || (stored && !used);
      return make("li", unused ? "unused" : "", `Take ${at + 1}: ${phones || "no speech"}`);
    }),
  );
  $("warnings").replaceChildren(...warnings.map((warning) => make("li", "", capitalised(warning))));
  $("lesson").hidden = false;
}

function show({ status, phones, matches, ask, timing_ms, waveform, explanation }) {
  const best = matches[0]?.text ?? "";
  const verdict = ask ? "several" : status;
  Object.assign($("status"), { textContent: VERDICTS[verdict], className: verdict });
  $("best").textContent = status === "no_match" && best ? `${best}?` : best;
  $("source").textContent = waveform ? "Phones heard" : "Phones of the text";
  $("sound").hidden = !waveform;
  $("typed").textContent = waveform ? "" : phones;
  if (waveform) showSound(waveform, explanation?.phones ?? []);
  showShortlist(explanation?.shortlist ?? [], new Set(matches.map((match) => match.id)));
  $("winners").replaceChildren(...matches.map(winner));
  showTimes(timing_ms);
  $("empty").hidden = true;
  Object.assign($("result"), { hidden: false, className: "" });
}

function showAsk({ ask, buttons }, choose) {
  $("ask").hidden = !buttons.length;
  $("question").textContent = ask?.field === "text" ? "Which one?" : `Which ${ask?.field}?`;
  $("choices").replaceChildren(
    ...buttons.map(([label, choice]) =>
      Object.assign(make("button", "", label), { dir: "auto", onclick: reporting(() => choose(choice)) }),
    ),
  );
}

function showSound({ start_s, end_s, peaks }, phones) {
  const heights = peaks.map((peak) => Math.max(peak, 0.012));
  $("wave").setAttribute("viewBox", `0 0 ${peaks.length} 2`);
  $("peaks").setAttribute("d", heights.map((height, at) => `M${at + 0.5} ${1 - height}v${2 * height}`).join(""));
  const share = (seconds) => `${(100 * seconds) / (end_s - start_s)}%`;
  $("phones").replaceChildren(
    ...phones.map((phone) => {
      const label = make("span", "", phone.phone);
      label.style.left = share(phone.start_s - start_s);
      label.style.width = share(Math.min(phone.end_s, end_s) - phone.start_s);
      return label;
    }),
  );
  $("from").textContent = `${start_s.toFixed(2)} s`;
  $("to").textContent = `${end_s.toFixed(2)} s`;
}

function showShortlist(rows, winners) {
  const entries = new Map();
  for (const row of rows) if (!entries.has(row.id)) entries.set(row.id, row);
  $("shortlist-size").textContent = `${entries.size.toLocaleString("en")} from the index, best first`;
  $("shortlist").replaceChildren(
    ...[...entries.values()].map((row) =>
      Object.assign(make("li", winners.has(row.id) ? "winner" : "", row.text), { title: row.phones }),
    ),
  );
}

function winner({ text, confidence, phones, fields, unexplained }) {
  const percent = 100 * confidence;
  const meter = make("span", "meter");
  meter.appendChild(make("span")).style.width = `${percent}%`;
  const left = unexplained.length ? [`unexplained: ${unexplained.join(" ")}`] : [];
  const detail = [...left, phones, ...Object.entries(fields).map(([name, value]) => `${name}: ${value}`)].join(" · ");
  const row = make("li");
  row.append(
    make("span", "text", text),
    meter,
    make("span", "chance", percent < 1 ? "<1%" : percent > 99 ? ">99%" : `${percent.toFixed(0)}%`),
    make("span", "detail", detail),
  );
  return row;
}

function showTimes(times) {
  const passes = Object.keys(PASSES);
  const spent = (pass) => (times[pass] ? `${times[pass].toFixed(1)} ms` : "not needed");
  $("total").textContent = `${times.total.toFixed(0)} ms in all`;
  $("times").replaceChildren(...passes.map((pass) => make("li", pass, `${PASSES[pass]}: ${spent(pass)}`)));
  $("time-bar").replaceChildren(
    ...passes.filter((pass) => times[pass]).map((pass) => {
      const part = make("span", pass);
      part.style.flexGrow = 100 * times[pass];
      return part;
    }),
  );
}

const microphone = { stream: null, closing: 0, busy: false, letGo: () => {} };

async function openMicrophone() {
  if (!navigator.mediaDevices) throw new Error("A browser gives the microphone only to localhost or HTTPS. Drop a file.");
  clearTimeout(microphone.closing);
  if (microphone.stream?.active) return;
  // The browser's clean-up is made for calls, and eats weak consonants.
  const audio = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };
  microphone.stream = await navigator.mediaDevices.getUserMedia({ audio }).catch((error) => {
    throw new Error(`The microphone cannot be used (${error.message}). Allow it, or drop a file.`);
  });
}

function showListening(listening) {
  $("talk").classList.toggle("listening", listening);
  $("talk-label").textContent = listening ? "Listening…" : "Hold to speak";
}

async function record() {
  let held = true;
  const released = new Promise((resolve) => (microphone.letGo = resolve)).then(() => (held = false));
  await openMicrophone();
  if (!held) return null; // the press went on the browser's question
  const parts = [];
  const recorder = new MediaRecorder(microphone.stream, { audioBitsPerSecond: 128000 });
  recorder.ondataavailable = (event) => parts.push(event.data);
  const stopped = new Promise((resolve) => (recorder.onstop = resolve));
  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  recorder.start();
  showListening(true);
  await Promise.race([released, pause(LONGEST_MS)]);
  await pause(TAIL_MS);
  recorder.stop();
  await stopped;
  return new Blob(parts);
}

async function talk() {
  if (microphone.busy) return;
  microphone.busy = true;
  const audio = await record().finally(() => {
    microphone.busy = false;
    showListening(false);
    const close = () => microphone.stream?.getTracks().forEach((track) => track.stop());
    microphone.closing = setTimeout(close, MICROPHONE_KEPT_MS);
  });
  if (audio?.size) await hear(audio);
  else say("The microphone is ready. Hold the button down while you speak.");
}

const isPress = (event) => event.key === " " || event.key === "Enter";
$("talk").onpointerdown = reporting(async (event) => {
  if (event.button) return;
  $("talk").setPointerCapture(event.pointerId);
  await talk();
});
$("talk").onkeydown = reporting(async (event) => isPress(event) && !event.repeat && (await talk()));
$("talk").onkeyup = (event) => isPress(event) && microphone.letGo();
$("talk").onpointerup = $("talk").onpointercancel = $("talk").onblur = () => microphone.letGo();
$("talk").oncontextmenu = (event) => event.preventDefault();

$("file").onchange = reporting(async () => {
  const [file] = $("file").files;
  $("file").value = "";
  if (file) await hear(file);
});
document.ondragover = (event) => {
  event.preventDefault();
  document.body.className = "dragging";
};
document.ondragleave = () => (document.body.className = "");
document.ondrop = reporting(async (event) => {
  event.preventDefault();
  document.body.className = "";
  if (event.dataTransfer.files.length) await hear(event.dataTransfer.files[0]);
});

$("play").onclick = reporting(playSample);
$("find").onsubmit = reporting(async (event) => {
  event.preventDefault();
  endLesson();
  await search("find", $("words").value);
});
$("add").onsubmit = reporting(async (event) => {
  event.preventDefault();
  const text = $("text").value.trim();
  endLesson();
  if (text && event.submitter === $("teach")) {
    $("text").value = "";
    startLesson(text);
    return $("talk").focus();
  }
  const { added } = await call(mayWrite ? "add" : "try", text);
  if (added && !mayWrite) own.push(["extra", text]);
  while (String(new URLSearchParams(own)).length > OWN_CHARACTERS) own.shift();
  $("text").value = "";
  await loadCatalogues();
  const where = mayWrite ? "" : " for this page only, as you cannot write to the catalogue";
  say(`“${text}” ${added ? `was added${where}` : "is already there"}. Now say it.`);
  $("talk").focus();
});
$("lesson-end").onclick = endLesson;
$("sign-in").onsubmit = reporting(async (event) => {
  event.preventDefault();
  token = $("token").value.trim();
  $("token").value = "";
  await loadCatalogues();
  $("sign-in").hidden = true;
  say("");
});
$("catalogue").onchange = reporting(async () => {
  own.length = 0;
  $("ask").hidden = true; // its choices are the other catalogue's
  endLesson();
  await loadCatalogues();
});
reporting(loadCatalogues)();

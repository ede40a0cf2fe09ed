"use strict";
// Whatever comes from the server goes into the page through textContent, so an entry's text is never markup.

const PASSES = { first_pass: "First pass", retrieve: "Retrieval", second_pass: "Second pass", verify: "Verifier" };
const VERDICTS = { match: "Match", no_match: "No match", no_input: "No speech" };
const OWN_CHARACTERS = 6000; // they travel in the URL
const TAIL_MS = 250; // people let go during their last sound
const LONGEST_MS = 30000;
const MICROPHONE_KEPT_MS = 20000; // opening it is slow enough to lose a word's start

const $ = (id) => document.getElementById(id);
let token = "";
let latest = 0;
let mayWrite = false;
const own = []; // typed entries that cannot be stored, and so go with each recording

function make(tag, className = "", text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

function say(text, failed = false) {
  Object.assign($("message"), { textContent: text, className: failed ? "failed" : "" });
}

function reporting(action) {
  return (event) => action(event).catch((error) => say(error.message[0].toUpperCase() + error.message.slice(1), true));
}

async function call(path, body, parameters = []) {
  const query = new URLSearchParams([["catalogue", $("catalogue").value], ...parameters]);
  const headers = token ? { Authorization: `Bearer ${token}` } : {};
  const response = await fetch(`${path}?${query}`, { method: "POST", headers, body }).catch(() => {
    throw new Error("The server cannot be reached.");
  });
  if (response.status === 401 || response.status === 403) $("sign-in").hidden = false;
  const answer = await response.json().catch(() => ({ error: `The server answered ${response.status}.` }));
  if (answer.error) throw new Error(answer.error);
  return answer;
}

async function loadCatalogues() {
  const { names, chosen, entries, writable } = await call("catalogues");
  $("catalogue").replaceChildren(...names.map((name) => new Option(name, name, false, name === chosen)));
  $("size").textContent = `${entries.toLocaleString("en")} ${entries === 1 ? "entry" : "entries"}`;
  $("choice").hidden = !chosen;
  mayWrite = writable;
  if (!chosen) throw new Error("The server has no catalogue yet. Make one with: phonodex catalogues create");
}

async function recognize(audio) {
  const mine = ++latest;
  say("Recognising…");
  $("result").classList.add("stale");
  const extension = ["extension", audio.name?.match(/\.\w+$/)?.[0] ?? ""];
  const result = await call("recognize", audio, [extension, ...own]);
  if (mine !== latest) return;
  say("");
  show(result);
}

function show({ status, matches, timing_ms, waveform, explanation }) {
  const best = matches[0]?.text ?? "";
  Object.assign($("status"), { textContent: VERDICTS[status], className: status });
  $("best").textContent = status === "no_match" && best ? `${best}?` : best;
  showSound(waveform, explanation?.phones ?? []);
  showShortlist(explanation?.shortlist ?? [], new Set(matches.map((match) => match.id)));
  $("winners").replaceChildren(...matches.map(winner));
  showTimes(timing_ms);
  $("empty").hidden = true;
  Object.assign($("result"), { hidden: false, className: "" });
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

function winner({ text, confidence, phones, fields }) {
  const percent = 100 * confidence;
  const meter = make("span", "meter");
  meter.appendChild(make("span")).style.width = `${percent}%`;
  const detail = [phones, ...Object.entries(fields).map(([name, value]) => `${name}: ${value}`)].join(" · ");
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
  if (audio?.size) await recognize(audio);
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
  if (file) await recognize(file);
});
document.ondragover = (event) => {
  event.preventDefault();
  document.body.className = "dragging";
};
document.ondragleave = () => (document.body.className = "");
document.ondrop = reporting(async (event) => {
  event.preventDefault();
  document.body.className = "";
  if (event.dataTransfer.files.length) await recognize(event.dataTransfer.files[0]);
});

$("add").onsubmit = reporting(async (event) => {
  event.preventDefault();
  const text = $("text").value.trim();
  const { added } = await call(mayWrite ? "add" : "try", text);
  if (added && !mayWrite) own.push(["extra", text]);
  while (String(new URLSearchParams(own)).length > OWN_CHARACTERS) own.shift();
  $("text").value = "";
  await loadCatalogues();
  const where = mayWrite ? "" : " for this page only, as you cannot write to the catalogue";
  say(`“${text}” ${added ? `was added${where}` : "is already there"}. Now say it.`);
  $("talk").focus();
});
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
  await loadCatalogues();
});
reporting(loadCatalogues)();

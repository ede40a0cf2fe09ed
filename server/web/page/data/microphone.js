// The microphone records for as long as its button is held, by pointer or by key.

import { $ } from "./dom.js";
import { reporting, say } from "./messages.js";

const TAIL_MS = 250; // people let go during their last sound
const LONGEST_MS = 30000;
const KEPT_OPEN_MS = 20000; // opening it is slow enough to lose a word's start

let stream = null;
let closing = 0;
let busy = false;
let letGo = () => {};

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const isPress = (event) => event.key === " " || event.key === "Enter";

async function open() {
  if (!navigator.mediaDevices) throw new Error("A browser gives the microphone only to localhost or HTTPS. Drop a file.");
  clearTimeout(closing);
  if (stream?.active) return;
  // The browser's clean-up is made for calls, and eats weak consonants.
  const audio = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };
  stream = await navigator.mediaDevices.getUserMedia({ audio }).catch((error) => {
    throw new Error(`The microphone cannot be used (${error.message}). Allow it, or drop a file.`);
  });
}

function showListening(listening) {
  $("talk").classList.toggle("listening", listening);
  $("talk-label").textContent = listening ? "Listening…" : "Hold to speak";
}

async function record() {
  let held = true;
  const released = new Promise((resolve) => (letGo = resolve)).then(() => (held = false));
  await open();
  if (!held) return null; // the press went on the browser's question
  const parts = [];
  const recorder = new MediaRecorder(stream, { audioBitsPerSecond: 128000 });
  recorder.ondataavailable = (event) => parts.push(event.data);
  const stopped = new Promise((resolve) => (recorder.onstop = resolve));
  recorder.start();
  showListening(true);
  await Promise.race([released, pause(LONGEST_MS)]);
  await pause(TAIL_MS);
  recorder.stop();
  await stopped;
  return new Blob(parts);
}

// Pass each recording to `hear`.
export function onRecorded(hear) {
  async function talk() {
    if (busy) return;
    busy = true;
    const audio = await record().finally(() => {
      busy = false;
      showListening(false);
      closing = setTimeout(() => stream?.getTracks().forEach((track) => track.stop()), KEPT_OPEN_MS);
    });
    if (audio?.size) await hear(audio);
    else say("The microphone is ready. Hold the button down while you speak.");
  }

  $("talk").onpointerdown = reporting(async (event) => {
    if (event.button) return;
    $("talk").setPointerCapture(event.pointerId);
    await talk();
  });
  $("talk").onkeydown = reporting((event) => isPress(event) && !event.repeat && talk());
  $("talk").onkeyup = (event) => isPress(event) && letGo();
  $("talk").onpointerup = $("talk").onpointercancel = $("talk").onblur = () => letGo();
  $("talk").oncontextmenu = (event) => event.preventDefault();
}

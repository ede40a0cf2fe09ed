// This module draws how an answer was found: the phones, the shortlist, the ranking and the time of each pass.

import { $, details, figure, fill, make, percent } from "./dom.js";

const PASSES = { first_pass: "First pass", retrieve: "Retrieval", second_pass: "Second pass", verify: "Verifier" };

export function showSteps({ phones, matches, timing_ms, waveform, explanation, request_id }) {
  $("source").textContent = waveform ? "Phones heard" : "Phones of the text";
  $("sound").hidden = !waveform;
  $("typed").textContent = waveform ? "" : phones;
  if (waveform) showSound(waveform, explanation?.phones ?? []);
  showShortlist(explanation?.shortlist ?? [], new Set(matches.map((match) => match.id)));
  fill($("winners"), matches.map(ranked));
  showTimes(timing_ms);
  $("request").textContent = `The server's log has this request as ${request_id}.`;
}

function showSound({ start_s, end_s, peaks }, phones) {
  const heights = peaks.map((peak) => Math.max(peak, 0.012));
  $("wave").setAttribute("viewBox", `0 0 ${peaks.length} 2`);
  $("peaks").setAttribute("d", heights.map((height, at) => `M${at + 0.5} ${1 - height}v${2 * height}`).join(""));
  const share = (seconds) => `${(100 * seconds) / (end_s - start_s)}%`;
  fill(
    $("phones"),
    phones.map((phone) => {
      const label = make("span", {}, phone.phone);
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
  $("shortlist-size").textContent = `${figure(entries.size)} from the index, best first`;
  const chip = (row) => make("li", { className: winners.has(row.id) ? "winner" : "", title: row.phones }, row.text);
  fill($("shortlist"), [...entries.values()].map(chip));
}

function ranked({ text, confidence, phones, fields, unexplained }) {
  const bar = make("span");
  bar.style.width = `${100 * confidence}%`;
  const lines = [details(fields), unexplained.length && `Unexplained: ${unexplained.join(" ")}`];
  return make(
    "li",
    {},
    make("strong", { dir: "auto" }, text),
    make("span", { className: "meter" }, bar),
    make("span", { className: "confidence" }, percent(confidence)),
    make("small", { className: "detail phones" }, phones),
    lines.map((line) => line && make("small", { className: "detail" }, line)),
  );
}

function showTimes(times) {
  const passes = Object.keys(PASSES);
  const spent = (pass) => (times[pass] ? `${times[pass].toFixed(1)} ms` : "not needed");
  $("total").textContent = `${times.total.toFixed(0)} ms`;
  fill($("times"), passes.map((pass) => make("li", { className: pass }, `${PASSES[pass]}: ${spent(pass)}`)));
  fill(
    $("time-bar"),
    passes.filter((pass) => times[pass]).map((pass) => {
      const part = make("span", { className: pass });
      part.style.flexGrow = 100 * times[pass];
      return part;
    }),
  );
}

// This module runs the view "Entries". It holds a page at a time, so a catalogue of any size opens at once.

import { catalogue, onChanged, onSwitched } from "./catalogue.js";
import { $, cell, counted, figure, fill, make } from "./dom.js";
import { editEntry, newEntry } from "./editor.js";
import { reporting, waiting } from "./messages.js";
import { currentView, onShown } from "./navigation.js";
import { call, LONG_WAIT_S } from "./server.js";

const PAGE = 50;
const MOST_COLUMNS = 6; // the editor shows every field
const TYPING_MS = 200;
const SCANNING_MS = 4000; // after so long without a full page, the user is asked whether to go on

const body = $("entries").tBodies[0];
let rows = new Map();
let after = null; // where the next page begins, or null at the end
let listing = new AbortController();
let typing = 0;

const columns = () => catalogue.fields.filter((name) => !catalogue.private_fields.includes(name)).slice(0, MOST_COLUMNS);

function row({ id, text, aliases, fields }) {
  const name = make("button", { type: "button", className: "link" }, text);
  const also = aliases.length && make("small", {}, `also ${aliases.join(", ")}`);
  const values = new Map(Object.entries(fields));
  const cells = [cell("", name, also), columns().map((column) => cell(column, values.get(column))), cell("Id", id === text ? "" : id)];
  return make("tr", { onclick: reporting(() => edit(id)) }, cells);
}

// Only the edited row is drawn again, so that the list keeps its place.
async function edit(id) {
  if (!(await editEntry(id))) return;
  const { entry } = await call("entry", { id });
  const [old, fresh] = [rows.get(id), entry && row(entry)];
  (old?.nextSibling?.querySelector("button") ?? $("filter")).focus();
  if (entry) {
    old?.replaceWith(fresh);
    rows.set(id, fresh);
    fresh.querySelector("button").focus();
  } else {
    old?.remove();
    rows.delete(id);
  }
  count();
}

function count({ searching = false } = {}) {
  const found = `${counted(rows.size, "entry", "entries")} found${after === null ? "" : " so far"}.`;
  const all = `${figure(rows.size)} of ${counted(catalogue.entries, "entry", "entries")}, in the order of their ids.`;
  $("listed").textContent = searching ? "Searching…" : $("filter").value.trim() ? found : all;
  $("more").textContent = $("filter").value.trim() ? "Search further" : "Show more";
  $("more").hidden = after === null;
}

async function list({ afresh }) {
  listing.abort();
  const { signal } = (listing = new AbortController());
  const [wanted, until] = [(afresh ? 0 : rows.size) + PAGE, Date.now() + SCANNING_MS];
  try {
    do {
      count({ searching: true });
      const page = await call("browse", { text: $("filter").value.trim(), after: afresh ? "" : after }, { signal });
      if (afresh) clear();
      afresh = false;
      after = page.after;
      for (const entry of page.entries) if (!rows.has(entry.id)) rows.set(entry.id, body.appendChild(row(entry)));
    } while (after !== null && rows.size < wanted && Date.now() < until);
  } finally {
    if (!signal.aborted) count();
  }
}

function clear() {
  rows = new Map();
  fill(body);
  fill($("entries").tHead, make("tr", {}, ["Name", ...columns(), "Id"].map((name) => make("th", {}, name))));
}

async function download(format) {
  const file = await waiting("Exporting", (signal) => call("export", {}, { query: { format }, signal, waitS: LONG_WAIT_S, raw: true }));
  const link = make("a", { href: URL.createObjectURL(file), download: `${catalogue.chosen}.${format}` });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

onSwitched(() => {
  $("filter").value = "";
  clear();
});
onShown("entries", () => list({ afresh: true }));
onChanged(() => currentView() === "entries" && count());
$("filter").oninput = () => {
  clearTimeout(typing);
  typing = setTimeout(reporting(() => list({ afresh: true })), TYPING_MS);
};
$("more").onclick = reporting(() => list({ afresh: false }));
$("add-entry").onclick = reporting(async () => {
  if (!(await newEntry($("filter").value.trim()))) return;
  if (after !== null) $("filter").value = $("text").value.trim(); // or the new entry might be pages away
  await list({ afresh: true });
});
$("export-csv").onclick = reporting(() => download("csv"));
$("export-jsonl").onclick = reporting(() => download("jsonl"));

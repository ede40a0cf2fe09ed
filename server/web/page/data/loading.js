// This module runs the view "Load a file": choose it, check its columns, see what would change, and apply that.

import { catalogue, catalogueChanged, onSwitched } from "./catalogue.js";
import { $, capitalised, cell, details, figure, fill, make, tile } from "./dom.js";
import { reporting, waiting } from "./messages.js";
import { go } from "./navigation.js";
import { call, LONG_WAIT_S } from "./server.js";

const ROLES = { text: "Name", field: "Detail", id: "Id", alias: "Other name", pronunciation: "Pronunciation", weight: "Weight" };
const OF_THE_FILE = ["sheet", "header", "encoding", "separator", "format", "decimal"]; // these decide what the columns are

let file = null;
let layout = null; // as the server understood the file; null if it is no table
let columns = []; // for each: its role's menu, and its two boxes
let revision = 0; // counts the user's changes, so that an answer to earlier choices is never shown

const chosen = (id) => $(id).value || null;

function reading() {
  const header = chosen("header") && $("header").value === "true";
  return { ...Object.fromEntries(OF_THE_FILE.map((name) => [name, chosen(name)])), header };
}

function choices() {
  const ticked = (box) => columns.filter((one) => one.role.value === "field" && one[box].checked).map((one) => one.field);
  const roles = columns.map((one) => one.role.value);
  return {
    reading: reading(),
    ...(layout && { roles, fields: columns.map((one) => one.field), search_fields: ticked("searched"), private_fields: ticked("hidden") }),
    date_order: chosen("date-order"),
    skip_bad: Boolean(chosen("skip-bad")),
  };
}

// Return the server's answer about the file, or null if the choices have changed meanwhile.
async function send(step, doing, given) {
  const [mine, query] = [revision, { name: file.name, choices: JSON.stringify(given) }];
  try {
    const answer = await waiting(doing, (signal) => call(step, file, { query, signal, waitS: LONG_WAIT_S }));
    return mine === revision || step === "load" ? answer : null;
  } catch (error) {
    if (step === "load" && !error.status) {
      outdate();
      const cause = error.name === "AbortError" ? "The load was stopped." : error.message;
      throw new Error(`${cause} It stored all of the file or none; to see which, compare the file again.`);
    }
    if (error.status === 400) $("columns").hidden = false; // the way out is among the choices
    if (error.message.includes("More about the file")) $("reading").open = true;
    throw error;
  }
}

function outdate() {
  revision += 1;
  $("changes").hidden = true;
}

function reset() {
  outdate();
  [file, layout, columns] = [null, null, []];
  $("columns").reset();
  fill($("sheet"));
  $("columns").hidden = $("roles").hidden = $("sheet-box").hidden = true;
  $("columns-note").textContent = "";
  $("picked").textContent = "Drop a file here, or choose one";
}

export async function chooseFile(given) {
  reset();
  file = given;
  $("picked").textContent = file.name;
  await readColumns({});
}

async function readColumns(given) {
  const answer = await send("columns", "Reading the file", given);
  if (!answer) return;
  layout = answer.layout;
  columns = (layout?.columns ?? []).map(column);
  fill($("roles").tHead, make("tr", {}, ["Column", "First rows", "It holds", "Callers may say it", "Private"].map((name) => make("th", {}, name))));
  fill($("roles").tBodies[0], columns.map((one) => one.row));
  fill($("sheet"), (layout?.sheets ?? []).map((name) => new Option(name, name, false, name === layout.sheet)));
  $("sheet-box").hidden = $("sheet").length < 2;
  for (const [name, value] of Object.entries(answer.reading)) if (name !== "sheet") $(name).value = value ?? "";
  $("roles").hidden = !layout;
  $("columns-note").textContent = layout
    ? "Several name columns are joined. A detail comes back with each match, and one that callers may say is a search field. A private one is never offered as a choice, shown before a match, or logged."
    : "This file is not a table, so it has no columns to choose.";
  $("columns").hidden = false;
}

function column({ title, field, examples, role, searched, hidden }) {
  const menu = make("select", { ariaLabel: `What ${title} holds` }, Object.entries(ROLES).map(([value, label]) => new Option(label, value, false, value === role)));
  const box = (checked, ariaLabel) => make("input", { type: "checkbox", checked, ariaLabel });
  const boxes = { searched: box(searched, `Callers may say ${title}`), hidden: box(hidden, `${title} is private`) };
  const cells = [cell("Callers may say it"), cell("Private")];
  menu.onchange = () => Object.values(boxes).forEach((one, at) => fill(cells[at], menu.value === "field" && one));
  menu.onchange();
  const shown = make("span", { className: "quiet" }, examples.join(" · "));
  return { field, role: menu, ...boxes, row: make("tr", {}, cell("", make("strong", {}, title)), cell("", shown), cell("", menu), cells) };
}

function difference({ before, after }) {
  const kind = !before ? "added" : !after ? "removed" : "changed";
  const parts = (entry) => ({
    Name: entry.text,
    "Also called": entry.aliases.join(", "),
    Pronunciation: entry.pronunciations.map((one) => one.phones).join(", "),
    Weight: String(entry.weight),
    ...entry.fields,
  });
  const [old, fresh] = [before, after].map((entry) => new Map(entry && Object.entries(parts(entry))));
  const names = [...new Set([...old.keys(), ...fresh.keys()])].filter((name) => old.get(name) !== fresh.get(name));
  const change = (name) => make("small", {}, `${name}: `, old.get(name) && make("del", {}, old.get(name)), " → ", make("ins", {}, fresh.get(name) || "nothing"));
  const lines = kind === "changed" ? names.map(change) : make("small", {}, details((after ?? before).fields));
  const about = make("div", { className: "about" }, make("strong", { dir: "auto" }, (after ?? before).text), lines);
  return make("li", {}, make("span", { className: `pill ${kind}` }, capitalised(kind)), about);
}

function showChanges(report, { done }) {
  const { added, changed, removed, unchanged, kept, skipped, differences, notes, refusal, settings_differ } = report;
  const total = added + changed + removed;
  const idle = !total && !settings_differ;
  $("changes-title").textContent = done ? `Loaded into ${catalogue.chosen}` : idle ? "Nothing would change" : "This would change";
  const counts = { Added: added, Changed: changed, Removed: removed, Unchanged: unchanged, ...(kept && { "Kept, as done by hand": kept }), ...(skipped && { Skipped: skipped }) };
  fill($("counts"), Object.entries(counts).map(([name, count]) => tile(name, figure(count))));
  fill($("notes"), notes.map((note) => make("li", { className: "warning" }, capitalised(note))));
  fill($("differences"), differences.map(difference));
  $("differences-note").textContent = total > differences.length ? `These are ${differences.length} of the ${figure(total)} changes.` : "";
  const named = (fields) => fields.join(", ") || "none";
  $("settings").textContent = settings_differ ? `Details that callers may say: ${named(report.search_fields)}. Private: ${named(report.private_fields)}.` : "";
  $("refusal").textContent = `This removes most of the catalogue. Yes, remove ${figure(removed)} entries.`;
  $("removal").hidden = !refusal;
  $("allow-removal").checked = false;
  Object.assign($("apply"), { hidden: done || idle, disabled: Boolean(refusal) });
  $("loaded").hidden = !done;
  $("changes").hidden = false;
  $("changes").focus();
}

onSwitched(reset);
$("table-file").onchange = reporting(() => {
  const [given] = $("table-file").files;
  $("table-file").value = "";
  return given && chooseFile(given);
});
$("columns").onchange = reporting(({ target }) => {
  outdate();
  return OF_THE_FILE.includes(target.id) && readColumns({ reading: reading() });
});
$("columns").onsubmit = reporting(async () => {
  const report = await send("preview", "Comparing", choices());
  if (report) showChanges(report, { done: false });
});
$("allow-removal").onchange = () => ($("apply").disabled = !$("allow-removal").checked);
$("apply").onclick = reporting(async () => {
  $("apply").disabled = true;
  const allow_removal = $("allow-removal").checked;
  const report = await send("load", "Loading", { ...choices(), allow_removal }).finally(() => ($("apply").disabled = false));
  await catalogueChanged();
  showChanges(report, { done: true });
});
$("loaded").onclick = reporting(() => go("try"));

// The editor adds, changes and deletes one entry. A change sends the entry as it was too, so that only the difference is applied.

import { catalogue, catalogueChanged, onSwitched } from "./catalogue.js";
import { $, capitalised, fill, make, quoted } from "./dom.js";
import { startLesson } from "./lesson.js";
import { button, complain, say } from "./messages.js";
import { labelled } from "./picker.js";
import { call } from "./server.js";

const BLANK = { id: "", text: "", aliases: [], pronunciations: [], weight: null, fields: {} };
let before = null; // the stored entry, or null for a new one
let closed = () => {};
let busy = false;

const lines = (id) => $(id).value.split("\n").map((line) => line.trim()).filter(Boolean);

export const newEntry = (text = "") => open(null, { ...BLANK, text });

// Open a stored entry, perhaps with an `alias` to be added. The promise says whether it was changed.
export async function editEntry(id, { alias } = {}) {
  const { entry } = await call("entry", { id });
  if (!entry) throw new Error("That entry is no longer in the catalogue.");
  return open(entry, alias ? { ...entry, aliases: [...entry.aliases, alias] } : entry);
}

function open(stored, shown) {
  before = stored;
  const locked = Boolean(stored) && !catalogue.writable;
  $("add").reset();
  $("editor-title").textContent = locked ? "Entry" : stored ? "Edit the entry" : "Add an entry";
  $("text").value = shown.text;
  const names = new Set([...Object.keys(shown.fields), ...catalogue.fields]);
  const values = new Map(Object.entries(shown.fields));
  fill($("field-boxes"), [...names].map((name) => fieldBox(name, values.get(name) ?? "")));
  $("aliases").value = shown.aliases.join("\n");
  $("pronunciations").value = shown.pronunciations.filter((one) => !one.enrolled).map((one) => one.phones).join("\n");
  fill($("enrolled"), shown.pronunciations.filter((one) => one.enrolled).map(enrolledBox));
  $("weight").value = shown.weight ?? "";
  for (const box of $("add").querySelectorAll("input, textarea")) box.readOnly = locked;
  Object.assign($("entry-id"), { value: shown.id, readOnly: Boolean(stored) });
  Object.assign($("save"), { textContent: stored ? "Save" : "Add", hidden: locked });
  Object.assign($("delete"), { textContent: "Delete", hidden: !stored || locked, ariaPressed: false });
  $("editor-more").open = shown.pronunciations.length > 0;
  tell("");
  if (!$("editor").open) $("editor").showModal();
  $("text").focus();
  return new Promise((resolve) => (closed = resolve));
}

function fieldBox(name, value) {
  const box = make("input", { defaultValue: value, autocomplete: "off", dir: "auto" });
  Object.assign(box.dataset, { field: name, shown: box.value }); // an input drops line breaks, which is no edit
  return make("label", {}, catalogue.private_fields.includes(name) ? `${name} (private)` : name, box);
}

function enrolledBox({ phones }) {
  const box = make("input", { type: "checkbox", checked: true, value: phones });
  return make("label", { className: "tick" }, box, "Keep what was taught:", make("span", { className: "phones" }, phones));
}

function entered() {
  const value = (box) => (box.value === box.dataset.shown ? box.defaultValue : box.value.trim());
  const fields = [...$("field-boxes").querySelectorAll("input")].map((box) => [box.dataset.field, value(box)]);
  const [name, added] = [$("new-field").value.trim(), $("new-value").value.trim()];
  if (Boolean(name) !== Boolean(added)) throw new Error("Another detail needs both its name and its value.");
  const own = (phones) => before?.pronunciations.find((one) => one.phones === phones && !one.enrolled) ?? { phones };
  const kept = [...$("enrolled").querySelectorAll(":checked")].map((box) => box.value);
  return {
    id: before?.id ?? $("entry-id").value.trim(),
    text: $("text").value.trim(),
    aliases: lines("aliases"),
    pronunciations: [...lines("pronunciations").map(own), ...(before?.pronunciations ?? []).filter((one) => one.enrolled && kept.includes(one.phones))],
    weight: $("weight").value ? Number($("weight").value) : null,
    fields: Object.fromEntries([...fields, [name, added]].filter(([, given]) => given)),
  };
}

function tell(text, className = "", ...buttons) {
  $("editor-message").className = className;
  fill($("editor-message"), text, buttons.flat().some(Boolean) && make("div", { className: "row wrap" }, buttons));
  $("editor-message").scrollIntoView({ block: "nearest" });
}

// The dialog covers the page's own message, so a failure is shown inside it. A second press does not repeat a write.
function inside(action) {
  return async (event) => {
    event.preventDefault();
    if (busy) return;
    busy = true;
    try {
      await action(event);
    } catch (error) {
      if ($("editor").open) tell(capitalised(error.message), "failed");
      else complain(error);
    } finally {
      busy = false;
    }
  };
}

async function finish(message) {
  $("editor").close();
  closed(true);
  await catalogueChanged();
  say(message);
}

async function add(entry, { namesake = false } = {}) {
  const { added, id, namesakes, distinct } = await call(catalogue.writable ? "add" : "check", entry, { query: { namesake } });
  if (!added && namesakes.length && !(namesake && distinct)) {
    const way = distinct ? "" : " To add a namesake, fill in a detail that tells them apart.";
    const existing = namesakes.map((one) => button(`Open ${labelled(one)}`, inside(() => void editEntry(one.id).catch(complain))));
    const anyway = distinct && button("Add as a namesake", inside(() => add(entered(), { namesake: true })));
    return tell(`${quoted(entry.text)} is already there.${way}`, "warning", existing, anyway);
  }
  if (added) return finish(`${quoted(entry.text)} was added. Now say it.`);
  await call("find", { text: entry.text, options: { extra: [{ ...entry, id }] } }); // it is refused here if it cannot be said
  catalogue.own = [...catalogue.own.filter((one) => one.id !== id), { ...entry, id }];
  return finish(`${quoted(entry.text)} was added for this page only, as you cannot write to the catalogue. Now say it.`);
}

async function save(entry) {
  await call("edit", { before, after: entry });
  await finish(`${quoted(entry.text)} was saved.`);
}

function beginLesson(entry, settings) {
  $("editor").close();
  return startLesson(entry, settings);
}

// A name that is already there is taught as that entry. A new one is stored only once it has been learnt.
async function teach(entry) {
  if (before) {
    await save(entry);
    return beginLesson(entry);
  }
  const { id, namesakes } = await call("check", entry);
  const fits = (one) => Object.entries(entry.fields).every(([name, value]) => one.fields[name] === value);
  if (namesakes.length === 1 && fits(namesakes[0])) return beginLesson(namesakes[0]);
  if (namesakes.length) {
    const choices = namesakes.map((one) => button(labelled(one), () => beginLesson(one)));
    return tell(`Which ${entry.text} is it? For a new namesake, press Add first.`, "warning", choices);
  }
  if (!entry.aliases.length && !entry.pronunciations.length && entry.weight === null) return beginLesson({ ...entry, id }, { isNew: true });
  await add({ ...entry, id }); // an enrolment could not carry these
  return beginLesson({ ...entry, id });
}

$("add").onsubmit = inside(({ submitter }) => (submitter === $("teach") ? teach : before ? save : add)(entered()));
$("delete").onclick = inside(async () => {
  if ($("delete").ariaPressed !== "true") return Object.assign($("delete"), { textContent: "Yes, delete it", ariaPressed: true });
  await call("v1/delete", { ids: [before.id] });
  await finish(`${quoted(before.text)} was deleted.`);
});
$("editor-close").onclick = () => $("editor").close();
$("editor").onclose = () => $("editor").open || closed(false);
onSwitched(() => $("editor").close());

// This module runs the view "Audit": it lists what callers will trip over, and the user works through the list.

import { catalogue, onSwitched } from "./catalogue.js";
import { $, capitalised, counted, figure, fill, item, make } from "./dom.js";
import { editEntry } from "./editor.js";
import { button, reporting, waiting } from "./messages.js";
import { onShown } from "./navigation.js";
import { call, LONG_WAIT_S } from "./server.js";

const LISTS = { pairs: "Entries that sound alike", guesses: "Doubtful pronunciations", words: "Everyday words and phrases" };
const MOST_ENTRIES = 500; // the worst of a large catalogue
const FIRST_SHOWN = 15;
const AT_ONCE_UP_TO = 2000; // entries, for which an audit is quick enough to need no asking
let audited = false;

function row({ entries, advice }) {
  const mark = (label) => {
    made.classList.add("done");
    Object.assign(leave, { textContent: label, ariaPressed: true });
  };
  const open = (entry) => {
    const name = entries.length === 1 ? "" : ` ${entry.text}${entries[0].text === entries[1].text ? ` (id ${entry.id})` : ""}`;
    return button(`${catalogue.writable ? "Edit" : "Open"}${name}`, async () => (await editEntry(entry.id)) && mark("Edited"));
  };
  const leave = button("Leave it", () => {
    if (!made.classList.contains("done")) return mark("Left");
    made.classList.remove("done");
    Object.assign(leave, { textContent: "Leave it", ariaPressed: false });
  });
  const made = item(entries.map((entry) => entry.text).join(" and "), [capitalised(advice)], entries.map(open), leave);
  return made;
}

function section(title, findings) {
  const list = make("ol", { className: "list" }, findings.slice(0, FIRST_SHOWN).map(row));
  const more = button(`Show all ${figure(findings.length)}`, () => {
    list.append(...findings.slice(FIRST_SHOWN).map(row));
    list.children[FIRST_SHOWN].querySelector("button").focus();
    more.parentElement.remove();
  });
  const heading = make("h2", {}, title, make("small", {}, figure(findings.length)));
  return make("section", { className: "card stack" }, heading, list, findings.length > FIRST_SHOWN && make("div", { className: "row" }, more));
}

async function run() {
  const limit = catalogue.entries > 10 * MOST_ENTRIES ? MOST_ENTRIES : null;
  audited = true;
  const audit = await waiting("Auditing", (signal) => call("v1/audit", { limit }, { signal, waitS: LONG_WAIT_S }));
  const size = counted(audit.entries, "entry", "entries");
  const rest = audit.left_out ? ` Mend them and run it again to see ${counted(audit.left_out, "lesser finding")}.` : "";
  $("audit-note").textContent = audit.listed ? `Of ${size}, ${figure(audit.listed)} may give trouble. The worst come first.${rest}` : `The audit found nothing to mend among ${size}.`;
  $("audit-run").textContent = "Run it again";
  fill($("findings"), Object.entries(LISTS).map(([name, title]) => audit[name].length && section(title, audit[name])));
}

onSwitched(() => {
  audited = false;
  fill($("findings"));
  $("audit-run").textContent = "Run the audit";
  $("audit-note").textContent = "The audit finds entries that sound alike, doubtful pronunciations, and names that are everyday words. A million entries take some minutes.";
});
onShown("audit", () => !audited && catalogue.entries <= AT_ONCE_UP_TO && run());
$("audit-run").onclick = reporting(run);

// The page starts here: it signs in if it must, opens a catalogue, and passes dropped files to the right view.

import "./audit.js";
import "./entries.js";
import "./misses.js";
import { catalogue, catalogueChanged } from "./catalogue.js";
import { $ } from "./dom.js";
import { chooseFile } from "./loading.js";
import { complain, reporting, say, waiting } from "./messages.js";
import { currentView, followAddress, go } from "./navigation.js";
import { call, events, LONG_WAIT_S, useToken } from "./server.js";
import { hear } from "./trying.js";

const CATALOGUE_FILE = /\.(csv|tsv|txt|xlsx?|xlsm|ods|jsonl?|vcf|pls|dict)(\.gz)?$/i;

events.addEventListener("unauthenticated", () => {
  $("sign-in").hidden = false;
  $("token").focus();
});
$("sign-in").onsubmit = reporting(async () => {
  const token = $("token").value.trim();
  $("token").value = "";
  if (!/^[!-~]+$/.test(token)) throw new Error("A token has only ASCII letters, digits and signs. Copy it again.");
  useToken(token);
  await followAddress({ reopen: true });
  $("sign-in").hidden = true;
});

$("create-open").onclick = () => {
  $("create").hidden = false;
  $("create-name").focus();
};
$("create-cancel").onclick = () => {
  $("create").hidden = true;
  $("create-open").focus();
};
$("create").onsubmit = reporting(async () => {
  const name = $("create-name").value.trim();
  await call("v1/create-catalogue", {}, { query: { catalogue: name } });
  $("create").reset();
  await go("load", name);
});

$("upgrade").onclick = reporting(async () => {
  if (!confirm("Earlier releases of Phonodex cannot open an upgraded catalogue. Upgrade it?")) return;
  await waiting("Upgrading", (signal) => call("upgrade", {}, { signal, waitS: LONG_WAIT_S }));
  await catalogueChanged();
  say("The catalogue was upgraded.");
});

document.ondragover = (event) => {
  event.preventDefault();
  document.body.classList.add("dragging");
};
document.ondragleave = () => document.body.classList.remove("dragging");
document.ondrop = reporting(async (event) => {
  const files = [...event.dataTransfer.files];
  document.body.classList.remove("dragging");
  if (!files.length) return;
  event.preventDefault();
  if (!catalogue.chosen) throw new Error("Open or create a catalogue first, and then drop the file again.");
  const isTable = CATALOGUE_FILE.test(files[0].name) || (currentView() === "load" && !files[0].type.startsWith("audio/"));
  if (isTable && !catalogue.writable) throw new Error("Loading a file changes the catalogue, which you may only read.");
  if (isTable && files[1]) throw new Error("A catalogue is loaded from one file. Drop just that one.");
  await go(isTable ? "load" : "try");
  await (isTable ? chooseFile(files[0]) : hear(files));
});

followAddress().catch((error) => error.status === 401 || complain(error));

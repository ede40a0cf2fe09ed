// This module knows which catalogue is open, and tells the views when it is switched or changed.

import { $, counted, fill } from "./dom.js";
import { call, useCatalogue } from "./server.js";

const BLANK = { entries: 0, fields: [], search_fields: [], private_fields: [], examples: [], outdated: false, fault: "" };
// The server's overview fills this in. `own` holds the entries of one who may not write, which go with each search.
export const catalogue = { ...BLANK, chosen: null, own: [] };
const listeners = { switched: [], changed: [] };

export const onSwitched = (listener) => listeners.switched.push(listener);
export const onChanged = (listener) => listeners.changed.push(listener);

async function describe() {
  Object.assign(catalogue, BLANK, await call("catalogues"));
  const { names, chosen, entries, writable, creatable } = catalogue;
  fill($("catalogue"), names.map((name) => new Option(name, name, false, name === chosen)));
  $("size").textContent = counted(entries, "entry", "entries");
  $("choice").hidden = $("views").hidden = !chosen;
  $("outdated").hidden = !catalogue.outdated;
  $("create-open").hidden = !creatable;
  document.body.classList.toggle("read-only", !writable);
}

// Open the catalogue of that name, or the server's first if it has none such.
export async function openCatalogue(name) {
  useCatalogue(name);
  try {
    await describe();
  } finally {
    useCatalogue(catalogue.chosen ?? "");
    $("catalogue").value = catalogue.chosen;
  }
  catalogue.own = [];
  for (const listener of listeners.switched) listener();
}

// Every write by the page ends here.
export async function catalogueChanged() {
  await describe();
  for (const listener of listeners.changed) listener();
}

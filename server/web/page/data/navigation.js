// The address holds the catalogue and the view, as in #staff/entries, so that reloading and going back both work.

import { catalogue, openCatalogue } from "./catalogue.js";
import { $ } from "./dom.js";
import { complain, reporting, say } from "./messages.js";

const links = [...$("views").children];
const listeners = new Map();
let view = "";

export const currentView = () => view;
export const onShown = (name, listener) => listeners.set(name, listener);
const address = (name, shown) => `#${encodeURIComponent(name)}/${shown}`;

function show(wanted) {
  const allowed = links.filter((link) => catalogue.writable || !("writes" in link.dataset));
  const usual = catalogue.entries || !catalogue.writable ? "try" : "load";
  view = !catalogue.chosen ? "" : allowed.some((link) => link.dataset.view === wanted) ? wanted : usual;
  for (const link of links) {
    link.href = address(catalogue.chosen, link.dataset.view);
    link.ariaCurrent = link.dataset.view === view ? "page" : null;
    $(`view-${link.dataset.view}`).hidden = link.dataset.view !== view;
  }
  $("create").hidden = Boolean(view) || !catalogue.creatable;
  $("create-cancel").hidden = !view;
  if (!view) return catalogue.creatable || say("The server has no catalogue yet, and this token may not make one.");
  history.replaceState(null, "", address(catalogue.chosen, view));
  document.title = `${catalogue.chosen} · Phonodex`;
  reporting(() => listeners.get(view)?.())();
}

export async function followAddress({ reopen = false } = {}) {
  const [encoded, wanted] = location.hash.slice(1).split("/");
  const name = new URLSearchParams(`name=${encoded}`).get("name"); // unlike decodeURIComponent, this never throws
  if (reopen || name !== catalogue.chosen) {
    await openCatalogue(name);
    say(name && catalogue.chosen && name !== catalogue.chosen ? `The server has no catalogue “${name}”.` : "");
    if (catalogue.fault) complain(new Error(catalogue.fault));
  }
  show(wanted);
}

export function go(wanted, name = catalogue.chosen) {
  if (location.hash !== address(name, wanted)) history.pushState(null, "", address(name, wanted));
  return followAddress();
}

window.onhashchange = reporting(() => followAddress());
$("catalogue").onchange = reporting(() => go(view, $("catalogue").value));

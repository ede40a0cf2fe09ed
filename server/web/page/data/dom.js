// These helpers build the page. Strings become text nodes, so that an entry's text is never taken for markup.

export const $ = (id) => document.getElementById(id);

// Return a new element. Children that are null, false or empty are left out.
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  fill(element, ...children);
  return element;
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(Boolean));
}

export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const figure = (number) => number.toLocaleString("en");
export const counted = (number, one, many = `${one}s`) => `${figure(number)} ${number === 1 ? one : many}`;
export const quoted = (text) => `“${text}”`;
// Return a part of an entry as a sentence names it. A heading loses its capital, and an abbreviation keeps its own.
export const partName = (part) => (part === "text" ? "name" : part.replace(/^\p{Lu}(?=\P{Lu}*$)/u, (first) => first.toLowerCase()));
export const details = (fields) => Object.entries(fields).map(([name, value]) => `${name}: ${value}`).join(" · ");

export function percent(confidence) {
  return confidence < 0.01 ? "<1%" : confidence > 0.99 ? ">99%" : `${(100 * confidence).toFixed(0)}%`;
}

// Return a term and its value as one tile of a description list.
export function tile(name, value) {
  const className = value.length > 40 ? "long" : "";
  return make("div", {}, make("dt", {}, name), make("dd", { dir: "auto", className }, value));
}

// Return a row of a list: what it is about, with lines of small print beneath, and then its buttons.
export function item(title, lines, ...buttons) {
  const small = lines.filter(Boolean).map((line) => make("small", {}, line));
  const about = make("div", { className: "about" }, make("strong", { dir: "auto" }, title), small);
  return make("li", {}, about, make("div", { className: "row wrap" }, buttons));
}

// Return a cell that carries its column's name, which a narrow screen shows in place of the table's head.
export function cell(label, ...children) {
  const element = make("td", { dir: "auto" }, children);
  if (label) element.dataset.label = label;
  return element;
}

// Building the page. Strings only ever become text nodes or attribute values, so nothing that a
// user wrote can turn into markup.

/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {string | number | boolean | null | undefined | EventListener} Trait */
/** @typedef {Record<string, Trait>} Traits */

/** The widest screen that the style sheets treat as a phone's. */
export const PHONE_PX = 640;

/**
 * @param {Element} parent
 * @param {(Child | Child[])[]} children
 */
export function fill(parent, ...children) {
  const fragment = document.createDocumentFragment();
  for (const child of children.flat()) if (child) fragment.append(child);
  parent.replaceChildren(fragment);
}

/**
 * @param {HTMLElement | SVGElement} element
 * @param {Traits} traits
 */
function setTraits(element, traits) {
  for (const [name, value] of Object.entries(traits)) {
    if (value === false || value === null || value === undefined) continue;
    if (typeof value === "function") element.addEventListener(name.replace(/^on/, ""), value);
    // The content security policy forbids a style attribute, but not this.
    else if (name === "style") element.style.cssText = String(value);
    else element.setAttribute(name, value === true ? "" : String(value));
  }
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Traits} traits attributes, and listeners such as `onclick`
 * @param {(Child | Child[])[]} children
 */
export function el(tag, traits = {}, ...children) {
  const element = document.createElement(tag);
  setTraits(element, traits);
  fill(element, ...children);
  return element;
}

/**
 * @param {string} tag
 * @param {Traits} traits
 * @param {Child[]} children
 */
export function svg(tag, traits, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  setTraits(element, traits);
  fill(element, ...children);
  return element;
}

/** @param {string} id of an element that the page is known to have */
export function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page lacks #${id}`);
  return element;
}

/**
 * @param {string} value
 * @param {string} [label]
 */
export function option(value, label = value) {
  return el("option", { value }, label);
}

/**
 * A table that scrolls sideways where the screen is narrow.
 * @param {string[]} headings a leading "#" marks a column of numbers
 * @param {Child[][]} rows
 */
export function table(headings, rows) {
  const align = headings.map((heading) => ({ class: heading.startsWith("#") && "number" }));
  const head = headings.map((heading, at) => el("th", align[at], heading.replace(/^#/, "")));
  const body = rows.map((row) =>
    el(
      "tr",
      {},
      row.map((cell, at) => el("td", align[at], cell)),
    ),
  );
  const whole = el("table", {}, el("thead", {}, el("tr", {}, head)), el("tbody", {}, body));
  return el("div", { class: "table", tabindex: 0 }, whole);
}

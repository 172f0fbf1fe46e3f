// Small parts that the console's panels share.

import { el } from "../shared/dom.js";
import { TONE_SIGNS } from "../shared/wording.js";
/** @import { Child } from "../shared/dom.js" */
/** @import { Tone } from "../shared/wording.js" */

const TEAM_COLOURS = ["red", "green", "blue", "yellow", "orange", "purple"];

/**
 * Like fill(), but children that have not changed stay, and with them any selection or focus.
 * @param {Element} parent
 * @param {(HTMLElement | false | null | undefined)[]} wanted
 */
export function patch(parent, wanted) {
  const children = wanted.flatMap((child) => child || []);
  children.forEach((child, at) => {
    const old = parent.children[at];
    if (!old) parent.append(child);
    else if (!old.isEqualNode(child)) old.replaceWith(child);
  });
  while (parent.children.length > children.length) parent.lastElementChild?.remove();
}

/**
 * The class for whatever names a colour, such as "red" or "blue_goal".
 * @param {string | null | undefined} words
 */
export function teamClass(words) {
  const colour = words
    ?.toLowerCase()
    .split(/[^a-z]/)
    .find((word) => TEAM_COLOURS.includes(word));
  return colour ? `team ${colour}` : "";
}

/**
 * @param {Tone} tone
 * @param {string} words
 */
export function badge(tone, words) {
  const sign = tone === "quiet" || tone === "act" ? "" : `${TONE_SIGNS[tone]} `;
  return el("span", { class: `badge ${tone}` }, sign + words);
}

/**
 * @param {string} label
 * @param {Child[]} controls
 */
export function labelled(label, ...controls) {
  return el("label", { class: "control" }, el("span", {}, label), controls);
}

// Links to places in the sequence diagram. A place is in the address, so it can be sent to a
// teammate, and Back returns to the one before.

import { el } from "../shared/dom.js";
import { moment } from "../shared/format.js";
import { partiesOf } from "../shared/rows.js";
/** @import { Item, Trace } from "../shared/trace.js" */

/**
 * A time, and whatever else tells its event from others of that time.
 * @typedef {{t: number, node?: string, event?: string, rule?: string}} Place
 */

/** @param {Place} place */
export function placeAddress({ t, node, event, rule }) {
  const keys = Object.entries({ t_us: String(Math.round(t)), node, event, rule });
  const given = keys.flatMap(([key, value]) => (typeof value === "string" ? [[key, value]] : []));
  return `#${new URLSearchParams(given)}`;
}

/**
 * @param {string} address
 * @returns {Place | undefined}
 */
export function readPlace(address) {
  const keys = Object.fromEntries(new URLSearchParams(address.slice(1)));
  return /^\d+$/.test(keys.t_us ?? "") ? { ...keys, t: Number(keys.t_us) } : undefined;
}

/**
 * @param {Place} place
 * @param {string} [words]
 */
export function placeLink(place, words = `${moment(place.t)} s`) {
  return el("a", { class: "place", href: placeAddress(place) }, words);
}

/**
 * The item that holds the place's event, or else the nearest that concerns its node.
 * @param {Trace} trace
 * @param {Place} place
 */
export function findPlace(trace, place) {
  /** @type {Item | undefined} */
  let best;
  let least = Infinity;
  for (const item of trace.items) {
    const later = item.kind === "packet" ? [...item.receptions, ...item.drops, item.status] : [];
    for (const entry of [item, ...later]) {
      if (!entry) continue;
      const { node, event, rule } = entry.line;
      const gap = Math.abs(entry.t - place.t);
      if (gap > 0 && place.node && !partiesOf(item).includes(place.node)) continue;
      const unlike = [node !== place.node, event !== place.event, rule !== place.rule];
      const distance = gap * 4 + unlike.filter(Boolean).length;
      if (distance < least) [best, least] = [item, distance];
    }
  }
  return best;
}

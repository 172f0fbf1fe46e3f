// Which lanes and rows a sequence diagram has under its filters.

import { hexBytes } from "./format.js";
import { BROADCAST, retriesOf, wasHarmed } from "./trace.js";
import { messageContent, messageName, mishaps, noteWords } from "./wording.js";
/** @import { Item, Packet, Trace } from "./trace.js" */

/**
 * @typedef {object} Filter
 * @property {string} node with those that it deals with; "" for all
 * @property {string} show a key of SHOW_CHOICES
 * @property {string} search
 */

/** @typedef {{kind: "fold", t: number, packets: Packet[]}} Fold */
/** @typedef {Item | Fold} Row */

/** More lanes than this are hard to tell apart. */
export const CROWD = 8;

export const SHOW_CHOICES = {
  folded: "Fold heartbeats",
  all: "Every packet",
  quiet: "No heartbeats",
  trouble: "Only trouble",
};

/**
 * Officials first, and partners side by side, so that most arrows are short.
 * @param {Trace} trace
 */
export function laneOrder(trace) {
  const actors = [...trace.actors.values()];
  const names = new Set(actors.filter((actor) => actor.officiates).map((actor) => actor.name));
  for (const { name } of actors) {
    names.add(name);
    const partner = trace.partners.get(name);
    if (partner && trace.actors.has(partner)) names.add(partner);
  }
  return [...names];
}

/**
 * @param {Trace} trace
 * @param {string} node
 */
export function lanesFor(trace, node) {
  const officiates = (/** @type {string} */ name) => trace.actors.get(name)?.officiates;
  const contacts = trace.contacts.get(node) ?? new Set();
  // With no contacts yet, the node that it fails to reach could be any.
  if ([...contacts].every(officiates)) return laneOrder(trace);
  return laneOrder(trace).filter((name) => name === node || contacts.has(name) || officiates(name));
}

/**
 * @param {Item} item
 * @returns {string[]}
 */
export function partiesOf(item) {
  const { node, peer, from, to, nodes } = item.line;
  const names = item.kind === "packet" ? [item.from, item.to] : [node, peer, from, to, nodes];
  return names.flat().filter((name) => typeof name === "string" && name !== BROADCAST);
}

/**
 * @param {Item} item
 * @param {string} node
 * @param {Set<string>} lanes
 * @param {boolean} isAlone the lanes have not been narrowed to the node's contacts
 */
function concerns(item, node, lanes, isAlone) {
  const parties = partiesOf(item);
  if (parties.includes(node) || !parties.length) return true;
  if (!isAlone) return parties.every((name) => lanes.has(name));
  return item.kind === "packet" && item.to === BROADCAST;
}

/** @param {Item} item */
function isTrouble(item) {
  if (item.kind === "packet") return wasHarmed(item) || retriesOf(item) > 0;
  return ["bad", "warn"].includes(noteWords(item.line)[0]);
}

/** @param {Item} item */
function searchText(item) {
  const { line } = item;
  if (item.kind === "note") return `${line.event} ${noteWords(line)[1]}`.toLowerCase();
  const words = [item.from, item.to, messageName(line), messageContent(line), mishaps(item)];
  return [...words, line.hex, hexBytes(line.hex ?? "")].join(" ").toLowerCase();
}

/**
 * @param {Trace} trace
 * @param {Filter} filter
 * @param {string[]} lanes from lanesFor()
 * @returns {(item: Item) => boolean}
 */
export function sieve(trace, { node, show, search }, lanes) {
  const laneSet = new Set(lanes);
  const isAlone = lanes.length === trace.actors.size && lanes.length > CROWD;
  const wanted = search.trim().toLowerCase();
  return (item) =>
    (!node || concerns(item, node, laneSet, isAlone)) &&
    !(show === "quiet" && item.kind === "packet" && item.isHeartbeat) &&
    (show !== "trouble" || isTrouble(item)) &&
    (!wanted || searchText(item).includes(wanted));
}

/**
 * Turn each run of routine, untroubled packets into one row.
 * @param {Item[]} items
 * @param {WeakSet<Item>} opened packets that the reader has asked to see
 * @param {boolean} foldsRetries in a crowd there are so many that they would bury all else
 */
export function foldRoutine(items, opened, foldsRetries) {
  const isSteady = (/** @type {Packet} */ packet) =>
    packet.isProbe ||
    (packet.isRoutine && !wasHarmed(packet) && (foldsRetries || !retriesOf(packet)));
  /** @type {Row[]} */
  const rows = [];
  for (const item of items) {
    const last = rows.at(-1);
    if (item.kind !== "packet" || !isSteady(item) || opened.has(item)) {
      rows.push(item);
    } else if (last?.kind === "fold") {
      last.packets.push(item);
    } else {
      rows.push({ kind: "fold", t: item.t, packets: [item] });
    }
  }
  return rows;
}

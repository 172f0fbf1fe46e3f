// One row of a sequence diagram.

import { el } from "./dom.js";
import { counted, cssShare, duration, moment } from "./format.js";
import { partiesOf } from "./rows.js";
import { BROADCAST, fateOf, retriesOf } from "./trace.js";
import {
  TONE_SIGNS,
  messageContent,
  messageName,
  mishaps,
  noteWords,
  silenceWords,
} from "./wording.js";
/** @import { Child } from "./dom.js" */
/** @import { Fold, Row } from "./rows.js" */
/** @import { Note, Packet } from "./trace.js" */

/**
 * @typedef {object} Layout
 * @property {Map<string, number>} places of the lanes, from 0 to 1 across the diagram
 * @property {boolean} isCrowded lanes are hard to tell apart, so labels name the nodes
 * @property {number} lineLength of a note, in characters
 */

const NOTE_LINES_MAX = 3;

/**
 * In pixels. Only the rows in view are built, so heights must be known without measuring.
 * @param {Row} row
 * @param {Layout} layout
 */
export function rowHeight(row, layout) {
  if (row.kind !== "note") return row.kind === "fold" ? 22 : 34;
  const linesOf = (/** @type {string} */ words) =>
    Math.min(Math.ceil((words.length + 2) / layout.lineLength), NOTE_LINES_MAX);
  const lines =
    linesOf(noteWords(row.line)[1]) + (row.silence ? linesOf(silenceWords(row.silence)) : 0);
  return 12 + 17 * lines;
}

/**
 * Centre a label on `place` as far as the edges allow: the spacers either side give way equally.
 * @param {number} place
 * @param {string} kind
 * @param {Child[]} children
 */
function labelAt(place, kind, ...children) {
  const spacer = (/** @type {number} */ share) =>
    el("span", { style: `flex: 0 ${1 / share} ${cssShare(share)}` });
  const label = el("span", { class: `label ${kind}` }, children);
  return el("span", { class: "caption" }, spacer(place), label, spacer(1 - place));
}

/**
 * @param {string} kind
 * @param {number} from
 * @param {number} to
 */
function stroke(kind, from, to) {
  const style = `left: ${cssShare(Math.min(from, to))}; width: ${cssShare(Math.abs(to - from))}`;
  return el("span", { class: `stroke ${kind} ${to < from ? "leftward" : "rightward"}`, style });
}

/**
 * @param {string} kind
 * @param {number} place
 */
function pin(kind, place) {
  const sign = kind === "missed" && TONE_SIGNS.bad;
  return el("span", { class: `pin ${kind}`, style: `left: ${cssShare(place)}` }, sign);
}

/**
 * A broadcast is a dotted line across all lanes, marked where it was heard or missed.
 * @param {Packet} packet
 * @param {Layout} layout
 * @param {number} from
 */
function broadcastShapes(packet, { places }, from) {
  const marks = (/** @type {string} */ kind, /** @type {Packet["drops"]} */ entries) =>
    entries.flatMap(({ line }) => {
      const place = places.get(line.node ?? "");
      return place === undefined ? [] : [pin(kind, place)];
    });
  const margin = 0.25 / places.size;
  return [
    stroke("broadcast", margin, 1 - margin),
    ...marks("heard", packet.receptions),
    pin("source", from),
    ...marks("missed", packet.drops),
  ];
}

/**
 * @param {Packet} packet
 * @param {Layout} layout
 */
function packetStage(packet, layout) {
  const from = layout.places.get(packet.from) ?? 0.01;
  const to = layout.places.get(packet.to) ?? 0.99;
  const fate = fateOf(packet);
  const stop = from + (to - from) * 0.7;
  const isBroadcast = packet.to === BROADCAST;
  const shapes = isBroadcast
    ? broadcastShapes(packet, layout, from)
    : fate === "lost"
      ? [stroke("lost", from, stop), pin("source", from), pin("missed", stop)]
      : [stroke("arrow", from, to), pin("source", from)];

  const namesItsEnds = layout.isCrowded || !(isBroadcast || layout.places.has(packet.to));
  const trouble = mishaps(packet);
  const label = labelAt(
    isBroadcast ? from : (from + to) / 2,
    "message",
    namesItsEnds && `${packet.from} → ${isBroadcast ? "all" : packet.to} `,
    el("b", {}, messageName(packet.line)),
    trouble && el("span", { class: fate === "lost" ? "bad" : "warn" }, ` ${trouble}`),
    el("span", { class: "quiet" }, ` ${messageContent(packet.line)}`),
  );
  return [label, ...shapes];
}

/**
 * @param {Note} note
 * @param {Layout} layout
 */
function noteStage(note, { places }) {
  const [tone, words] = noteWords(note.line);
  const parties = note.line.node ? [note.line.node] : partiesOf(note);
  const known = parties.flatMap((name) => places.get(name) ?? []);
  const place = known.length ? known.reduce((a, b) => a + b) / known.length : 0.5;
  const why = note.silence && el("small", {}, silenceWords(note.silence));
  return [labelAt(place, `pill ${tone}`, el("span", {}, `${TONE_SIGNS[tone]} ${words}`), why)];
}

/** @param {Fold} fold */
function foldStage({ packets }) {
  const names = [...new Set(packets.map(({ line }) => messageName(line)))];
  const what = packets.every(({ isHeartbeat }) => isHeartbeat) ? "steady heartbeat" : "repeat";
  const span = packets[packets.length - 1].t - packets[0].t;
  const words = `${counted(packets.length, what)}${span ? ` over ${duration(span)}` : ""}`;
  const retried = packets.filter(retriesOf).length;
  const aside = retried ? `, ${retried} retried` : "";
  return [labelAt(0.5, "quiet", `⋯ ${words}${aside}: ${names.sort().join(", ")}`)];
}

/**
 * @param {Row} row
 * @param {Layout} layout
 */
export function rowContent(row, layout) {
  const stage =
    row.kind === "packet"
      ? packetStage(row, layout)
      : row.kind === "note"
        ? noteStage(row, layout)
        : foldStage(row);
  return [
    el("span", { class: "time" }, row.kind !== "fold" && moment(row.t)),
    el("span", { class: "stage" }, stage),
  ];
}

// All that is known of the row that was picked in a sequence diagram.

import { el } from "./dom.js";
import { duration, hexBytes, keyValues, moment, plainValue, spaced } from "./format.js";
import { BROADCAST } from "./trace.js";
import { messageName, mishaps, noteWords, statusWords } from "./wording.js";
/** @import { Entry, Item, Packet } from "./trace.js" */

/**
 * @param {Packet} packet
 * @param {Entry} reception
 */
function receptionWords(packet, { t, line }) {
  return [
    `${line.node} at ${moment(t)} s`,
    packet.line.event === "tx" && `after ${duration(t - packet.t)}`,
    line.rssi !== undefined && `${line.rssi} dBm`,
    line.hex !== packet.line.hex && `as ${hexBytes(line.hex ?? "")}`,
  ]
    .filter(Boolean)
    .join(", ");
}

/** @param {Packet} packet */
function statusFact({ status, to, line }) {
  if (!status) return line.frame_id === 0 ? "none, as the frame ID is 0" : "";
  const code = status.line.status;
  const words = code === 0 && to === BROADCAST ? "sent" : statusWords(code);
  return `${code} (${words}) at ${moment(status.t)} s`;
}

/**
 * @param {Packet} packet
 * @returns {[string, string][]}
 */
function packetFacts(packet) {
  const { fields, hex, frame_id } = packet.line;
  const lost = packet.drops.map(({ line }) => `${line.node}: ${spaced(line.reason ?? "")}`);
  return [
    ["fields", keyValues(fields ?? {})],
    ["bytes", hexBytes(hex ?? "")],
    ["frame ID", String(frame_id ?? "")],
    ["received", packet.receptions.map((entry) => receptionWords(packet, entry)).join("; ")],
    ["lost", lost.join("; ")],
    ["TX status", statusFact(packet)],
  ];
}

/**
 * @param {Item} item
 * @returns {[string, string][]} what the heading leaves out
 */
function noteFacts({ line }) {
  return Object.entries(line)
    .filter(([key]) => ["evidence", "hex", "path", "acknowledged", "missing", "seed"].includes(key))
    .map(([key, value]) => [key, key === "hex" ? hexBytes(value) : plainValue(value)]);
}

/** @param {Item} item */
export function detailContent(item) {
  const [heading, facts] =
    item.kind === "packet"
      ? [`${item.from} → ${item.to}: ${messageName(item.line)}`, packetFacts(item)]
      : [noteWords(item.line)[1], noteFacts(item)];
  const trouble = item.kind === "packet" && mishaps(item);
  const terms = facts
    .filter(([, value]) => value)
    .map(([name, value]) => el("div", {}, el("dt", {}, name), el("dd", {}, value)));
  return [
    el("p", {}, `${moment(item.t)} s `, el("b", {}, heading), trouble && ` (${trouble})`),
    el("dl", {}, terms),
  ];
}

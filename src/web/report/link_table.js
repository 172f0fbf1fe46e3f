// Loss and latency, one way along each link.

import { el, table } from "../shared/dom.js";
import { duration, percent, spaced } from "../shared/format.js";
import { laneOrder } from "../shared/rows.js";
import { BROADCAST, fateOf, latencyOf, obtain, retriesOf } from "../shared/trace.js";
import { lossReasons } from "../shared/wording.js";
import { placeLink } from "./places.js";
/** @import { Packet } from "../shared/trace.js" */
/** @import { Run } from "./run.js" */

const NOTABLE_LOSS = 0.01;
const LINK_HEADINGS = [
  "Link",
  "#Loss",
  "#Latency",
  "#Longest",
  "#Sent",
  "#Lost",
  "#Retries",
  "#Signal",
  "Why lost",
];

/**
 * Why each copy that should have arrived did not. A broadcast has a copy for each receiver.
 * @param {Packet} packet
 */
function lossesOf(packet) {
  if (packet.to === BROADCAST) return packet.drops.map(({ line }) => spaced(line.reason ?? ""));
  return fateOf(packet) === "lost" ? lossReasons([packet]).slice(0, 1) : [];
}

/** @param {number[]} numbers */
function sorted(numbers) {
  return Float64Array.from(numbers).sort();
}

/** @param {Packet[]} packets of one link */
function lossCauses(packets) {
  /** @type {Map<string, {first: Packet, count: number}>} */
  const causes = new Map();
  for (const packet of packets) {
    for (const reason of lossesOf(packet)) {
      obtain(causes, reason, () => ({ first: packet, count: 0 })).count++;
    }
  }
  return [...causes].sort((a, b) => b[1].count - a[1].count);
}

/** @param {Packet[]} packets of one link */
function linkCells(packets) {
  const { from, to } = packets[0];
  const causes = lossCauses(packets);
  const lost = causes.reduce((sum, [, { count }]) => sum + count, 0);
  const receptions = packets.flatMap((packet) => packet.receptions);
  const arrived =
    to === BROADCAST ? receptions.length : packets.filter((p) => fateOf(p) === "delivered").length;
  const latencies = sorted(packets.flatMap((packet) => latencyOf(packet) ?? []));
  const signals = sorted(receptions.flatMap(({ line }) => line.rssi ?? []));
  // Of a sender that is out of sight, only what arrived is known.
  const isSeen = packets[0].line.event === "tx" && lost + arrived > 0;
  const loss = lost / (lost + arrived);
  const why = causes.map(([reason, { first, count }]) =>
    placeLink({ t: first.t, node: from, event: "tx" }, `${reason} (${count})`),
  );
  return [
    `${from} → ${to}`,
    isSeen ? el(loss < NOTABLE_LOSS ? "span" : "b", {}, percent(loss)) : "–",
    latencies.length ? duration(latencies[latencies.length >> 1]) : "–",
    latencies.length ? duration(latencies[latencies.length - 1]) : "–",
    String(packets.length),
    isSeen ? String(lost) : "–",
    isSeen ? String(packets.reduce((sum, packet) => sum + retriesOf(packet), 0)) : "–",
    signals.length ? `${signals[signals.length >> 1]} dBm` : "–",
    el("span", { class: "places" }, why),
  ];
}

/** @param {Run} run */
export function linksContent(run) {
  /** @type {Map<string, Packet[]>} */
  const links = new Map();
  for (const item of run.trace.items) {
    if (item.kind === "packet") obtain(links, `${item.from} ${item.to}`, () => []).push(item);
  }
  if (!links.size) return [el("p", { class: "quiet" }, "No packet was sent.")];
  const ranks = new Map(laneOrder(run.trace).map((name, at) => [name, at]));
  const rank = (/** @type {Packet[]} */ [{ from, to }]) =>
    (ranks.get(from) ?? 0) + (to === BROADCAST ? ranks.size : 0);
  const key =
    "Latency is the median time from the sender's UART to the receiver's, last byte to last. " +
    "A broadcast is lost once for each receiver that missed it.";
  return [
    el("p", { class: "key" }, key),
    table(LINK_HEADINGS, [...links.values()].sort((a, b) => rank(a) - rank(b)).map(linkCells)),
  ];
}

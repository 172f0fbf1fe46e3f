// Packets and events in words.

import { counted, duration, hexBytes, keyValues, moment, spaced } from "./format.js";
import { BROADCAST, fateOf, latencyOf, retriesOf, wasCorrupted, wasDuplicated } from "./trace.js";
/** @import { Line, Packet, Silence } from "./trace.js" */

/** @typedef {"bad" | "warn" | "good" | "act" | "quiet"} Tone */

const SLOW_US = 100_000;
const TX_STATUSES = ["acknowledged", "no acknowledgement", "channel busy", "purged"];

/** A sign for each tone, so that colour is never the only one. */
export const TONE_SIGNS = { bad: "✕", warn: "▲", good: "✓", act: "▸", quiet: "•" };

/** @param {number} status of a TX status frame */
export function statusWords(status) {
  return TX_STATUSES[status] ?? `status ${status}`;
}

/** @param {Line} line a tx or rx */
export function messageName(line) {
  return line.message ?? counted((line.hex ?? "").length / 2, "byte");
}

/** @param {Line} line a tx or rx */
export function messageContent(line) {
  return line.message ? keyValues(line.fields ?? {}) : hexBytes(line.hex ?? "");
}

/** @param {Packet[]} lost */
export function lossReasons(lost) {
  const reasons = lost.flatMap(({ drops, status }) =>
    drops.length
      ? drops.map(({ line }) => spaced(line.reason ?? ""))
      : statusWords(status?.line.status),
  );
  return [...new Set(reasons)];
}

/**
 * Whether the air or the partner is to blame for a timeout.
 * @param {Silence} silence
 */
export function silenceWords({ heard, unheard }) {
  const lost = unheard.filter((packet) => fateOf(packet) === "lost");
  const late = unheard.length - lost.length;
  const since = [
    lost.length > 0 && `${lost.length} lost since (${lossReasons(lost).join(", ")})`,
    late > 0 && `${late} ${lost.length ? "more " : ""}sent but not heard in time`,
  ];
  const fates = since.filter(Boolean).join(", ") || "none sent since";
  return `Last heartbeat at ${moment(heard)} s; ${fates}.`;
}

/** @param {Packet} packet */
function lossWords(packet) {
  if (fateOf(packet) === "lost") return `lost: ${lossReasons([packet]).join(", ")}`;
  if (packet.to === BROADCAST && packet.drops.length) {
    const [first, ...others] = packet.drops;
    return `missed by ${others.length ? packet.drops.length : first.line.node}`;
  }
  return packet.status?.line.status ? "delivered, but its ACK was lost" : "";
}

/** @param {Packet} packet what befell it, if anything did */
export function mishaps(packet) {
  const [retries, latency] = [retriesOf(packet), latencyOf(packet) ?? 0];
  return [
    lossWords(packet),
    retries > 0 && counted(retries, "retry", "retries"),
    wasCorrupted(packet) && "corrupted",
    wasDuplicated(packet) && "duplicated",
    latency > SLOW_US && `took ${duration(latency)}`,
  ]
    .filter(Boolean)
    .join(", ");
}

/** @param {Line} line an action, as the words that `ctl` takes */
export function actionWords(line) {
  const parameters = Object.entries(line).filter(
    ([key]) => !["event", "t_us", "id", "do", "node", "comment"].includes(key),
  );
  const words = `${line.do} ${keyValues(Object.fromEntries(parameters))}`.trim();
  return line.node ? `${line.node}: ${words}` : words;
}

/** @param {Line} line */
function reasonWords(line) {
  return line.reason ? `: ${spaced(line.reason)}` : "";
}

/** @param {Line} line */
function textWords(line) {
  return line.text ? `: ${line.text}` : "";
}

/** @param {Line} line a violation or a warning */
export function findingName(line) {
  const expected = line.expected ? "expected " : "";
  return `${expected}${line.event}${line.node ? ` by ${line.node}` : ""}: ${line.rule}`;
}

/** @type {Record<string, ((line: Line) => [Tone, string]) | undefined>} */
const NOTE_WORDS = {
  start: (line) => ["quiet", line.resumed ? "resumed" : "start"],
  end: () => ["quiet", "end"],
  action: (line) => ["act", actionWords(line)],
  outcome: (line) => [line.ok ? "good" : "bad", line.text ?? line.do],
  pair_request: (line) => {
    const whom = line.peer && line.peer !== BROADCAST ? ` with ${line.peer}` : "";
    return ["quiet", `${line.node} asks to pair${whom}`];
  },
  pair_denied: (line) => [
    "warn",
    `pairing denied, ${line.node} and ${line.peer}${reasonWords(line)}`,
  ],
  paired: (line) => ["good", `${line.node} paired with ${line.peer}`],
  unpaired: (line) => [
    line.reason === "timeout" ? "bad" : "quiet",
    `${line.node} unpaired from ${line.peer}${reasonWords(line)}`,
  ],
  violation: (line) => ["bad", findingName(line) + textWords(line)],
  warning: (line) => ["warn", findingName(line) + textWords(line)],
  repeats: (line) => ["warn", `${line.node}, ${line.rule}: ${counted(line.count, "more time")}`],
  tx_status: (line) => ["warn", `${line.node}: ${statusWords(line.status)}`],
  drop: (line) => ["warn", `${line.node} lost data${reasonWords(line)}${textWords(line)}`],
  bad_frame: (line) => [
    "warn",
    `bad frame from ${line.node}${textWords(line) || reasonWords(line)}`,
  ],
  port: (line) => [
    line.state === "disconnected" ? "warn" : "quiet",
    `${line.node}: port ${line.state}${textWords(line)}`,
  ],
  state: (line) => {
    const whose = line.node ? `${line.node}: ` : "";
    return ["quiet", `${whose}${spaced(line.state)} ${spaced(line.value ?? "")}${textWords(line)}`];
  },
  // Not of the log: the report's mark for an expectation that was not met.
  unmet: (line) => ["bad", line.text ?? ""],
};

/**
 * @param {Line} line
 * @returns {[Tone, string]}
 */
export function noteWords(line) {
  return NOTE_WORDS[line.event]?.(line) ?? ["quiet", `${line.event}${textWords(line)}`];
}

// A card for each pair, and a list of the nodes that have none.

import { PHONE_PX, byId, el } from "../shared/dom.js";
import { clockFace, counted, cssShare, percent, plainValue, spaced } from "../shared/format.js";
import { CROWD } from "../shared/rows.js";
import { TONE_SIGNS } from "../shared/wording.js";
import { badge, patch, teamClass } from "./widgets.js";
/** @import { Tone } from "../shared/wording.js" */
/** @import { Field, NodeStatus, Pair, Protocol, Status } from "./api.js" */

// An XBee hears down to -92 dBm.
const WEAK_DBM = -80;
const HIGH_LOSS = 0.1;
// Told elsewhere on the card, or of no interest once they have happened.
const UNSHOWN_STATES = ["mode", "power", "modem", "team", "roster"];

/**
 * @param {Pair} pair
 * @param {Status} status
 * @returns {Tone | undefined}
 */
function silenceTone({ heartbeat_age_us: age }, { timeout_us }) {
  if (age === null || !timeout_us || age < timeout_us / 2) return undefined;
  return age < timeout_us ? "warn" : "bad";
}

/**
 * @param {string} name
 * @param {string | false} value false if it cannot be known, as through a dongle
 * @param {Tone | false | undefined} tone
 */
function reading(name, value, tone) {
  const words = value ? `${tone ? `${TONE_SIGNS[tone]} ` : ""}${value}` : "–";
  return el("div", {}, el("dt", {}, name), el("dd", { class: tone }, words));
}

/**
 * A dongle cannot hear a pair's heartbeats, only what each side says to it or to all.
 * @param {Pair} pair
 * @param {NodeStatus[]} nodes
 * @param {Status} status
 */
function silenceReading(pair, nodes, status) {
  const seconds = (/** @type {number} */ us) => `${(us / 1e6).toFixed(1)} s`;
  const age = pair.heartbeat_age_us;
  if (age !== null) return reading("last beat", seconds(age), silenceTone(pair, status));
  const times = nodes.flatMap(({ heard_us }) => heard_us ?? []);
  return reading(
    "last heard",
    times.length > 0 && seconds(status.t_us - Math.min(...times)),
    false,
  );
}

/**
 * A bar from zero, or from the end of the range that is nearest to it.
 * @param {Field} field
 * @param {unknown} value
 */
function meter({ least = 0, most = 0 }, value) {
  if (typeof value !== "number" || most <= least) return false;
  const share = (/** @type {number} */ n) => Math.min(Math.max((n - least) / (most - least), 0), 1);
  const [from, to] = [share(Math.min(value, 0)), share(Math.max(value, 0))];
  return el("dd", {
    class: "meter",
    style: `left: ${cssShare(from)}; width: ${cssShare(to - from)}`,
  });
}

/**
 * @param {string} name
 * @param {unknown} value
 * @param {string} help
 * @param {HTMLElement | false} [bar]
 */
function fieldCell(name, value, help, bar) {
  const terms = [el("dt", {}, spaced(name)), el("dd", {}, spaced(plainValue(value)))];
  return el("div", { title: help, class: typeof value === "string" && "wordy" }, terms, bar);
}

/**
 * What the node's last heartbeat said, and what its displays show.
 * @param {NodeStatus} node
 * @param {Protocol | null} protocol
 */
function liveFields(node, protocol) {
  if (!node.powered) return [];
  const beat = protocol?.messages.find(({ name }) => name === node.heartbeat);
  const fields = beat?.fields.filter(({ name, kind }) => kind === "number" && name in node.fields);
  const cells = (fields ?? []).map((field) => {
    const value = node.fields[field.name];
    return fieldCell(field.name, value, `${node.name}: ${field.help}`, meter(field, value));
  });
  if (beat && !cells.length) cells.push(fieldCell("sends", beat.name, node.name));
  const states = Object.entries(node.states).filter(([name]) => !UNSHOWN_STATES.includes(name));
  return [...cells, ...states.map(([name, value]) => fieldCell(name, value, node.name))];
}

/**
 * What a node is doing, as it says itself or else as an official has found. It stands out unless
 * it is just what the match is doing.
 * @param {NodeStatus} node
 * @param {Status} status
 */
function modeLine({ powered, states, state }, { match }) {
  if (!powered) return el("b", { class: "bad" }, `${TONE_SIGNS.bad} off`);
  const mode = states.mode ?? (state === "paired" || state === "heard" ? null : state);
  if (!mode) return false;
  const isOdd = mode === "silent" || (match.phase === "playing" && mode !== match.phase);
  return isOdd
    ? el("b", { class: "warn" }, `${TONE_SIGNS.warn} ${spaced(mode)}`)
    : el("span", { class: "quiet" }, spaced(mode));
}

/**
 * @param {NodeStatus} node
 * @param {string} whose to put before the count
 */
function violationBadge({ violations }, whose) {
  return violations > 0 && badge("bad", whose + counted(violations, "violation"));
}

/**
 * @param {Pair} pair
 * @param {Status} status
 */
function pairBadge(pair, status) {
  if (pair.state === "one-sided") return badge("warn", "One-sided");
  if (pair.state === "requested") return badge("quiet", "Requested");
  return silenceTone(pair, status) === "bad" ? badge("bad", "Silent") : badge("good", "Paired");
}

/**
 * @param {Pair} pair
 * @param {Status} status
 * @param {Protocol | null} protocol
 */
function pairCard(pair, status, protocol) {
  const { team, rssi_dbm, loss } = pair;
  const nodes = status.nodes.filter(({ name }) => pair.nodes.includes(name));
  const member = (/** @type {NodeStatus} */ node) => {
    const about = el("small", {}, node.name === node.address ? node.role : node.address);
    return el("div", {}, el("h3", {}, node.name), about, modeLine(node, status));
  };
  const title = `Since ${clockFace(pair.since_us)}${pair.evidence ? `, by ${pair.evidence}` : ""}`;
  return el(
    "article",
    { class: `card ${teamClass(team)}`, title },
    el("div", { class: "band" }, el("b", {}, team ?? "pair"), pairBadge(pair, status)),
    el("div", { class: "members" }, nodes.map(member)),
    el(
      "dl",
      { class: "readings" },
      reading(
        "signal",
        rssi_dbm !== null && `${rssi_dbm} dBm`,
        (rssi_dbm ?? 0) < WEAK_DBM && "warn",
      ),
      reading("loss", loss !== null && percent(loss), (loss ?? 0) >= HIGH_LOSS && "warn"),
      silenceReading(pair, nodes, status),
    ),
    el(
      "dl",
      { class: "fields" },
      nodes.flatMap((node) => liveFields(node, protocol)),
    ),
    el(
      "div",
      { class: "chips" },
      pair.state === "one-sided" && badge("warn", `only ${pair.nodes[0]} holds it`),
      nodes.map((node) => violationBadge(node, `${node.name}: `)),
    ),
  );
}

/**
 * @param {NodeStatus} node
 * @param {Status} status
 */
function loneNode(node, status) {
  const asks = status.pairs.some(({ nodes }) => nodes[0] === node.name);
  const about = [node.role !== node.name && node.role, node.address !== node.name && node.address];
  return el(
    "li",
    { class: "chips" },
    el("b", {}, node.name),
    el("small", { class: "quiet" }, about.filter(Boolean).join(" ")),
    node.team && el("span", { class: `badge ${teamClass(node.team)}` }, node.team),
    asks && badge("act", "asking to pair"),
    modeLine(node, status),
    violationBadge(node, ""),
  );
}

/** @param {Status} status a crowd's cards start out brief where the screen is narrow */
export function chooseCardSize({ nodes }) {
  const detailed = /** @type {HTMLInputElement} */ (byId("detailed").firstElementChild);
  detailed.checked = nodes.length <= CROWD || innerWidth > PHONE_PX;
}

/** @param {Status} status */
export function unpairedNodes({ nodes, pairs }) {
  const taken = new Set(pairs.flatMap((pair) => (pair.state === "requested" ? [] : pair.nodes)));
  return nodes.filter(
    ({ name, officiates, role }) => !officiates && role !== "referee" && !taken.has(name),
  );
}

/**
 * @param {Status} status
 * @param {Protocol | null} protocol
 */
export function showPairs(status, protocol) {
  // In the scenario's order, so that a card stays where the referee last saw it.
  const ranks = new Map(status.nodes.map(({ name }, at) => [name, at]));
  const rank = (/** @type {Pair} */ { nodes }) =>
    Math.min(...nodes.map((name) => ranks.get(name ?? "") ?? Infinity));
  const pairs = status.pairs.filter(({ state }) => state !== "requested");
  pairs.sort((a, b) => rank(a) - rank(b));
  patch(
    byId("pairs"),
    pairs.map((pair) => pairCard(pair, status, protocol)),
  );

  const lone = unpairedNodes(status);
  const none = pairs.length ? "Every node has a partner." : "No node has been heard yet.";
  patch(byId("unpaired"), [
    el("h2", {}, `${protocol ? "Unpaired" : "Nodes"} (${lone.length})`),
    lone.length
      ? el(
          "ul",
          {},
          lone.map((node) => loneNode(node, status)),
        )
      : el("p", { class: "quiet" }, none),
  ]);
}

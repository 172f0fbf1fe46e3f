// What was checked: each expectation, violation and warning, linked to its place in the diagram.

import { el } from "../shared/dom.js";
import { counted } from "../shared/format.js";
import { obtain } from "../shared/trace.js";
import { TONE_SIGNS, findingName } from "../shared/wording.js";
import { placeLink } from "./places.js";
/** @import { Tone } from "../shared/wording.js" */
/** @import { Place } from "./places.js" */
/** @import { Run } from "./run.js" */

/**
 * @typedef {object} Check
 * @property {Tone} tone
 * @property {string} heading
 * @property {string} text
 * @property {string} [aside]
 * @property {(Place & {lead?: string})[]} places each with any words to put before it
 * @property {number} count of occurrences, which may be more than `places`
 */

const LINKS_MAX = 6;
/** @type {Record<string, number>} */
const UNIT_US = { us: 1, ms: 1e3, s: 1e6, min: 60e6, h: 3600e6 };

/**
 * The end of an expectation's `between`, if it has one within the run.
 * @param {Run} run
 * @param {any} pattern
 */
function deadlineOf(run, pattern) {
  const [, number, unit] = /^\s*([\d.]+)\s*([a-z]+)/i.exec(pattern.between?.[1] ?? "") ?? [];
  const deadline = Math.round(Number(number) * UNIT_US[unit?.toLowerCase()]);
  return deadline < run.end_us ? deadline : undefined;
}

/**
 * What never happened has no row of its own, so this adds a mark for it to the trace.
 * @param {Run} run
 * @param {{entry: any, text: string, passed: boolean, count: number, at_us: number[]}} result
 * @param {number} index
 * @returns {Check}
 */
function expectationCheck(run, { entry: pattern, text, passed, count, at_us }, index) {
  const { event, rule, comment } = pattern;
  const node = run.trace.actors.has(pattern.node) ? pattern.node : undefined;
  const heading = `expect[${index}] ${passed ? "met" : "not met"}`;
  const lead = count ? `Matched ${counted(count, "time")}:` : "Nearest:";
  /** @type {Check["places"]} */
  const places = at_us.map((t, at) => ({ t, node, event, rule, lead: at ? undefined : lead }));

  if (!passed && !count) {
    const t = deadlineOf(run, pattern) ?? run.end_us;
    run.trace.add({ t, line: { event: "unmet", node, text: `${heading}: ${text}` } });
    // A near miss shows more than the end of the run does, but less than a missed deadline.
    const mark = { t, node, event: "unmet", lead: "No match by" };
    if (t < run.end_us) places.unshift(mark);
    else places.push(mark);
  }
  return {
    tone: passed ? "good" : "bad",
    heading,
    text: `Wanted: ${text}`,
    aside: comment,
    places,
    count,
  };
}

/**
 * One for each rule that a node broke.
 * @param {Run} run
 */
function findingChecks(run) {
  /** @type {Map<string, Check>} */
  const checks = new Map();
  /** @type {Map<string, {count: number}>} the latest, which is what a `repeats` line adds to */
  const latest = new Map();
  for (const { t, line } of run.entries) {
    const { event, node, rule = "", expected } = line;
    const repeated = event === "repeats" && latest.get(`${node} ${rule}`);
    if (repeated) repeated.count += line.count;
    if (event !== "violation" && event !== "warning") continue;

    const check = obtain(checks, `${node} ${rule} ${event} ${expected}`, () => ({
      tone: /** @type {Tone} */ (expected ? "good" : event === "violation" ? "bad" : "warn"),
      heading: findingName(line),
      text: line.text ?? "",
      places: [],
      count: 0,
    }));
    check.places.push({ t, node, event, rule });
    check.count++;
    latest.set(`${node} ${rule}`, check);
  }
  return [...checks.values()];
}

/**
 * Failures first, and among those the earliest, which is the likeliest cause of the rest.
 * @param {Run} run
 */
export function gatherChecks(run) {
  /** @type {any[]} */
  const results = run.end?.expect ?? [];
  const expectations = results.map((result, index) => expectationCheck(run, result, index));
  const checks = [...findingChecks(run), ...expectations];
  const toned = (/** @type {Tone} */ tone) => checks.filter((check) => check.tone === tone);
  const failures = toned("bad").sort((a, b) => a.places[0]?.t - b.places[0]?.t);
  return [...failures, ...toned("warn"), ...toned("good")];
}

/** @param {Check} check */
function checkEntry({ tone, heading, text, aside, places, count }) {
  const links = places
    .slice(0, LINKS_MAX)
    .map((place) => el("span", {}, place.lead && `${place.lead} `, placeLink(place)));
  const total =
    count > links.length && !places[0]?.lead && el("span", {}, `${counted(count, "time")} in all`);
  return el(
    "li",
    { class: `entry ${tone}` },
    el("b", {}, `${TONE_SIGNS[tone]} ${heading}`),
    el("p", {}, text),
    typeof aside === "string" && el("p", { class: "aside" }, aside),
    el("p", { class: "places" }, links, total),
  );
}

/**
 * @param {Run} run
 * @param {Check[]} checks
 */
export function checksContent(run, checks) {
  const unjudged = "The log stops before the end of the run, so no expectation was judged.";
  const nothing = "No rule was broken, and the scenario has no expectations.";
  return [
    !run.end && el("p", { class: "entry warn" }, unjudged),
    run.end && !checks.length && el("p", { class: "quiet" }, nothing),
    el("ul", {}, checks.map(checkEntry)),
  ];
}

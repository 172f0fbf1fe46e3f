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
 * @property {Place[]} places
 * @property {string} [lead] what the places are, if they are not its occurrences
 * @property {number} count of occurrences, which may be more than `places`
 */

const LINKS_MAX = 6;
/** @type {Record<string, number>} */
const UNIT_US = { us: 1, ms: 1e3, s: 1e6, min: 60e6, h: 3600e6 };

/**
 * When an expectation that nothing came near should have been met by.
 * @param {Run} run
 * @param {any} pattern
 */
function deadlineOf(run, pattern) {
  const [, number, unit] = /^\s*([\d.]+)\s*([a-z]+)/i.exec(pattern.between?.[1] ?? "") ?? [];
  const deadline = Math.round(Number(number) * UNIT_US[unit?.toLowerCase()]);
  return deadline < run.end_us ? deadline : run.end_us;
}

/**
 * One that failed also gets a mark in the trace, since what is missing has no row of its own.
 * @param {Run} run
 * @returns {Check[]}
 */
function expectationChecks(run) {
  /** @type {{entry: any, text: string, passed: boolean, count: number, at_us: number[]}[]} */
  const results = run.end?.expect ?? [];
  return results.map(({ entry: pattern, text, passed, count, at_us }, index) => {
    const { event, rule } = pattern;
    const node = run.trace.actors.has(pattern.node) ? pattern.node : undefined;
    /** @type {Place[]} */
    const places = at_us.map((t) => ({ t, node, event, rule }));
    const lead = passed ? undefined : count ? `Matched ${counted(count, "time")}:` : "No match.";
    const nearest = !passed && !count && places.length ? " Nearest:" : "";
    if (!passed && !places.length) {
      const t = deadlineOf(run, pattern);
      run.trace.add({ t, line: { event: "unmet", node, text: `expect[${index}] not met: ${text}` } });
      places.push({ t, node, event: "unmet" });
    }
    const heading = `expect[${index}] ${passed ? "met" : "not met"}`;
    const tone = passed ? "good" : "bad";
    return { tone, heading, text, aside: pattern.comment, places, lead: lead && lead + nearest, count };
  });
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
      aside: Object.hasOwn(run.rules, rule) ? `The rule: ${run.rules[rule]}` : undefined,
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
  const checks = [...findingChecks(run), ...expectationChecks(run)];
  const toned = (/** @type {Tone} */ tone) => checks.filter((check) => check.tone === tone);
  const failures = toned("bad").sort((a, b) => a.places[0].t - b.places[0].t);
  return [...failures, ...toned("warn"), ...toned("good")];
}

/** @param {Check} check */
function checkEntry({ tone, heading, text, aside, places, lead, count }) {
  const links = places.slice(0, LINKS_MAX).map((place) => placeLink(place));
  const total = !lead && count > links.length && el("span", {}, `${counted(count, "time")} in all`);
  return el(
    "li",
    { class: `entry ${tone}` },
    el("b", {}, `${TONE_SIGNS[tone]} ${heading}`),
    el("p", {}, text),
    typeof aside === "string" && el("p", { class: "aside" }, aside),
    el("p", { class: "places" }, lead && el("span", {}, lead), links, total),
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

// Who was paired with whom: a bar for each side's view of each pairing, and a table of them.

import { PHONE_PX, el, table } from "../shared/dom.js";
import { cssShare, duration, moment, spaced } from "../shared/format.js";
import { laneOrder } from "../shared/rows.js";
import { TONE_SIGNS, noteWords } from "../shared/wording.js";
import { placeAddress, placeLink } from "./places.js";
import { timeAxis } from "./time_axis.js";
/** @import { Entry } from "../shared/trace.js" */
/** @import { Pairing, Run } from "./run.js" */

/** @typedef {{node: string, peer: string, start: number, end: number, ending?: Entry}} Spell */

// Marks closer than this share of the chart would only hide each other.
const MARK_SPACING = 1 / 200;

/**
 * Each stretch of time for which one node held itself paired with another.
 * @param {Run} run
 */
export function findSpells(run) {
  /** @type {Spell[]} */
  const spells = [];
  /** @type {Map<string, Spell>} */
  const open = new Map();
  for (const entry of run.entries) {
    const { event, node, peer } = entry.line;
    if (!node || !peer || (event !== "paired" && event !== "unpaired")) continue;
    const key = `${node} ${peer}`;
    const spell = open.get(key);
    if (event === "paired" && !spell) {
      const begun = { node, peer, start: entry.t, end: run.end_us };
      spells.push(begun);
      open.set(key, begun);
    } else if (event === "unpaired" && spell) {
      Object.assign(spell, { end: entry.t, ending: entry });
      open.delete(key);
    }
  }
  return spells;
}

/**
 * @param {Run} run
 * @param {Spell} spell
 */
function spellBar(run, { node, peer, start, end }) {
  const [left, width] = [start, end - start].map((us) => cssShare(us / run.end_us));
  const style = `left: ${left}; width: ${width}`;
  const title = `${node} with ${peer}, from ${moment(start)} to ${moment(end)} s`;
  const href = placeAddress({ t: start, node, event: "paired" });
  return el("a", { class: "bar", style, title, href }, el("span", {}, `with ${peer}`));
}

/**
 * @param {Run} run
 * @param {Entry[]} entries
 */
function eventMarks(run, entries) {
  /** @type {Map<string, number>} */
  const lastByTone = new Map();
  return entries.flatMap(({ t, line }) => {
    const [tone, words] = noteWords(line);
    if (t - (lastByTone.get(tone) ?? -Infinity) < run.end_us * MARK_SPACING) return [];
    lastByTone.set(tone, t);
    const title = `${moment(t)} s: ${words}`;
    const traits = { title, "aria-label": title, href: placeAddress({ ...line, t }) };
    const style = `left: ${cssShare(t / run.end_us)}`;
    return el("a", { class: `mark ${tone}`, style, ...traits }, TONE_SIGNS[tone]);
  });
}

/** @param {Pairing} pairing */
function pairingCells({ names, start_us, end_us, ended_by, reason }) {
  const ending = ended_by && [
    el("span", { class: reason === "timeout" && "bad" }, `${spaced(reason) || "unpaired"} at `),
    placeLink({ t: end_us, node: ended_by, event: "unpaired" }),
    `, first by ${ended_by}`,
  ];
  return [
    names.join(" and "),
    placeLink({ t: start_us, node: names[0], event: "paired" }),
    duration(end_us - start_us),
    el("span", {}, ending ?? "still paired"),
  ];
}

/**
 * @param {Run} run
 * @param {Spell[]} spells
 */
export function pairingsContent(run, spells) {
  if (!spells.length) return [el("p", { class: "quiet" }, "No node paired with another.")];
  const marked = ["action", "unpaired", "pair_denied", "violation", "warning"];
  const events = run.entries.filter(({ line }) => marked.includes(line.event));
  const track = (/** @type {string} */ name, /** @type {HTMLElement[]} */ content) =>
    content.length
      ? [el("span", { title: name }, name), el("div", { class: "track" }, content)]
      : [];

  const actions = eventMarks(
    run,
    events.filter(({ line }) => line.event === "action"),
  );
  const tracks = laneOrder(run.trace).flatMap((name) =>
    track(name, [
      ...spells.filter(({ node }) => node === name).map((spell) => spellBar(run, spell)),
      ...eventMarks(
        run,
        events.filter(({ line }) => line.node === name && line.event !== "action"),
      ),
    ]),
  );
  const axis = [el("span"), timeAxis(run.end_us, innerWidth > PHONE_PX ? 10 : 4)];
  const key = ["▸ action", "✕ timeout or violation", "▲ warning or denial", "• other unpairing"];
  return [
    el("div", { class: "tracks" }, track("actions", actions), tracks, axis),
    el(
      "p",
      { class: "key" },
      key.map((words) => el("span", {}, words)),
    ),
    table(["Pair", "#From", "#Lasted", "End"], run.pairings.map(pairingCells)),
  ];
}

// The run that a report tells of, unpacked from the JSON that src/report/digest.c puts in the page.

import { Trace } from "../shared/trace.js";
/** @import { Actor, Entry, Line } from "../shared/trace.js" */

/**
 * @typedef {object} Pairing
 * @property {[string, string]} names
 * @property {number} start_us
 * @property {number} end_us
 * @property {string | null} ended_by
 * @property {string} reason
 */

/**
 * @typedef {object} Facts
 * @property {Actor[]} actors
 * @property {string[]} heartbeats
 * @property {number} [timeout_us]
 * @property {Pairing[]} pairings
 */

/**
 * `end` is missing from the log of a run that crashed, or is not over.
 * @typedef {Facts & {
 *   entries: Entry[], trace: Trace, scenario: any, end?: Line, end_us: number
 * }} Run
 */

/**
 * See src/report/packed_log.h.
 * @param {any[]} packed
 */
function unpackLog(packed) {
  /** @type {Line[]} */
  const lines = [];
  /** @type {Entry[]} */
  const entries = [];
  for (let at = 0, t = 0; at < packed.length; at += 3) {
    const [step, age, line] = [packed[at], packed[at + 1], packed[at + 2]];
    t += step;
    const isNew = typeof line === "object";
    if (isNew) lines.push(line);
    entries.push({ t, sent: age < 0 ? undefined : t - age, line: isNew ? line : lines[line] });
  }
  return entries;
}

/**
 * @param {string} json
 * @returns {Run}
 */
export function readRun(json) {
  /** @type {Facts & {log: any[]}} */
  const { log, ...facts } = JSON.parse(json);
  const entries = unpackLog(log);
  const trace = new Trace(facts.actors, facts.heartbeats);
  /** @type {Line | undefined} */
  let end;
  let end_us = 1;
  for (const entry of entries) {
    trace.add(entry);
    end_us = Math.max(end_us, entry.t);
    if (entry.line.event === "start") end = undefined;
    if (entry.line.event === "end") end = entry.line;
  }
  return { ...facts, entries, trace, scenario: entries[0].line.scenario, end, end_us };
}

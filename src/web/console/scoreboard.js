// What is read from across the room: the clock, the phase, the goal, and whatever needs mending.

import { byId, el } from "../shared/dom.js";
import { clockFace, counted, spaced, titled } from "../shared/format.js";
import { badge, patch, teamClass } from "./widgets.js";
/** @import { Status } from "./api.js" */

/** @type {Record<string, string | undefined>} */
const PHASE_WORDS = { waiting: "‖ Waiting to start", playing: "► Playing", ended: "■ Ended" };

/**
 * Where nobody keeps a match clock, it shows how long the daemon has run.
 * @param {Status} status
 * @param {number} age_us of the status
 */
export function showClock({ match, t_us }, age_us) {
  const played = match.clock_us + (match.running ? age_us : 0);
  const face = clockFace(match.phase ? Math.min(played, match.length_us ?? played) : t_us + age_us);
  const length = match.phase && match.length_us ? ` of ${clockFace(match.length_us)}` : "";
  patch(byId("clock"), [el("b", {}, face), el("small", { class: "quiet" }, length)]);
}

/** @param {Status} status */
function tallies({ pairs, findings }) {
  const paired = pairs.filter(({ state }) => state === "paired").length;
  const violations = findings.filter(({ severity }) => severity === "violation");
  const total = violations.reduce((sum, { count }) => sum + count, 0);
  return [
    badge("quiet", counted(paired, "pair")),
    badge(total ? "bad" : "quiet", counted(total, "violation")),
  ];
}

/** @param {Status} status */
function alertWords({ ports, states, log_failure }) {
  const down = ports.filter(({ kind, state }) => state === "disconnected" && kind !== "pty" && kind !== "tcp");
  return [
    ...down.map(({ node, kind, path }) => {
      const device = kind === "dongle" ? "dongle" : "serial port";
      return `The ${device} of ${node} is disconnected${path ? ` (${path})` : ""}. Plug it in again.`;
    }),
    (log_failure || states.log === "failing") &&
      `The log is not being saved${log_failure ? ` (${log_failure})` : ""}. The match goes on.`,
    states.clock === "behind" && "The daemon has fallen behind the wall clock, so packets are late.",
  ];
}

/** @param {Status} status */
export function showScoreboard(status) {
  const { phase, goal } = status.match;
  const phaseWords = phase ? (PHASE_WORDS[phase] ?? titled(phase)) : "Running";
  patch(byId("standing"), [
    el("div", { id: "phase", class: phase === "playing" && "good" }, phaseWords),
    goal !== null && el("div", { id: "goal", class: teamClass(goal) }, `${titled(spaced(goal))} goal`),
    status.protocol !== null && el("div", { class: "chips" }, tallies(status)),
  ]);
  const alerts = alertWords(status).flatMap((words) => words || []);
  patch(byId("alerts"), alerts.map((words) => el("li", {}, `✕ ${words}`)));
}

// What is read from across the room: the clock, the phase, the goal, and whatever needs mending.

import { byId, el } from "../shared/dom.js";
import { clockFace, counted, spaced, titled } from "../shared/format.js";
import { unpairedNodes } from "./pair_cards.js";
import { badge, patch, teamClass } from "./widgets.js";
/** @import { Status } from "./api.js" */

/** @type {Record<string, string | undefined>} */
const PHASE_WORDS = { waiting: "‖ Waiting", playing: "► Playing", ended: "■ Ended" };

/**
 * Where nobody keeps a match clock, it shows how long the daemon has run.
 * @param {Status} status
 * @param {number} age_us of the status
 */
export function showClock({ match, t_us }, age_us) {
  const played = match.clock_us + (match.running ? age_us : 0);
  const face = clockFace(match.phase ? Math.min(played, match.length_us ?? played) : t_us + age_us);
  const length = match.length_us ? `of ${clockFace(match.length_us)}` : "";
  const note = el("small", { class: "quiet" }, match.phase ? length : "since it started");
  patch(byId("clock"), [el("b", { style: `--length: ${Math.max(face.length, 5)}` }, face), note]);
}

/** @param {Status} status */
function tallies(status) {
  const paired = status.pairs.filter(({ state }) => state === "paired").length;
  const violations = status.findings.filter(({ severity }) => severity === "violation");
  const total = violations.reduce((sum, { count }) => sum + count, 0);
  const lone = unpairedNodes(status).length;
  // On a phone, what they count is a long way down.
  const leadingTo = (/** @type {string} */ id, /** @type {HTMLElement} */ tally) =>
    el("button", { name: id, onclick: () => byId(id).scrollIntoView() }, tally);
  return [
    leadingTo("pairs", badge("quiet", counted(paired, "pair"))),
    lone > 0 && leadingTo("unpaired", badge("warn", `${lone} unpaired`)),
    total > 0 && leadingTo("findings", badge("bad", counted(total, "violation"))),
  ];
}

/** @param {Status} status */
function alertWords({ ports, states, log_failure }) {
  const down = ports.filter(
    ({ kind, state }) => state === "disconnected" && kind !== "pty" && kind !== "tcp",
  );
  return [
    ...down.map(({ node, kind }) => {
      const device = kind === "dongle" ? "dongle" : "serial port";
      return `The ${device} of ${node} is disconnected. Plug it in again.`;
    }),
    (log_failure || states.log === "failing") &&
      `The log is not being saved${log_failure ? ` (${log_failure})` : ""}. The match goes on.`,
  ];
}

/** @param {Status} status */
export function showScoreboard(status) {
  const { phase, goal } = status.match;
  const phaseWords = phase ? (PHASE_WORDS[phase] ?? titled(phase)) : "Running";
  patch(byId("standing"), [
    el("div", { id: "phase", class: phase === "playing" && "good" }, phaseWords),
    goal !== null &&
      el("div", { id: "goal", class: teamClass(goal) }, `${titled(spaced(goal))} goal`),
  ]);
  patch(byId("tallies"), status.protocol ? tallies(status) : []);
  const alerts = alertWords(status).flatMap((words) => words || []);
  const behind = "▲ Packets were late: the machine is too busy.";
  patch(byId("alerts"), [
    status.states.clock === "behind" && el("li", { class: "warn" }, behind),
    ...alerts.map((words) => el("li", {}, `✕ ${words}`)),
  ]);
}

// The rules that have been broken, and the state of each port.

import { byId, el } from "../shared/dom.js";
import { clockFace, counted, spaced } from "../shared/format.js";
import { TONE_SIGNS } from "../shared/wording.js";
import { badge, patch } from "./widgets.js";
/** @import { Status } from "./api.js" */

/**
 * To the second only while that matters, so that an old entry holds still.
 * @param {Status} status
 * @param {number} t_us
 */
export function agoWords(status, t_us) {
  const seconds = Math.floor(Math.max(status.t_us - t_us, 0) / 1e6);
  if (seconds < 60) return seconds < 2 ? "just now" : `${seconds} s ago`;
  return seconds < 3600 ? `${Math.floor(seconds / 60)} min ago` : `at ${clockFace(t_us)}`;
}

/** @param {Status} status */
export function showFindings(status) {
  const weight = (/** @type {string} */ severity) => Number(severity === "violation");
  const findings = [...status.findings].sort(
    (a, b) => weight(b.severity) - weight(a.severity) || b.first_us - a.first_us,
  );
  const entries = findings.map(({ severity, node, rule, text, count, last_us }) => {
    const tone = severity === "violation" ? "bad" : "warn";
    const when = `${severity}, ${counted(count, "time")}, last ${agoWords(status, last_us)}`;
    return el(
      "div",
      { class: `entry ${tone}` },
      el("b", {}, `${TONE_SIGNS[tone]} ${node ? `${node}: ` : ""}${rule}`),
      el("p", {}, text),
      el("small", {}, when),
    );
  });
  patch(byId("findings"), [
    el("h2", {}, "Violations and warnings"),
    ...(entries.length ? entries : [el("p", { class: "quiet" }, "None so far.")]),
  ]);
}

/** @param {Status} status */
export function showPorts({ ports }) {
  const isUp = (/** @type {{state: string}} */ { state }) => Number(state === "connected");
  const entries = [...ports]
    .sort((a, b) => isUp(a) - isUp(b))
    .map(({ node, kind, path, state, text }) =>
      el(
        "div",
        { class: "port" },
        el("b", {}, node),
        badge(
          state === "connected" ? "good" : state === "waiting" ? "quiet" : "bad",
          spaced(state),
        ),
        el("small", { class: "quiet" }, `${kind} ${path ?? ""}`),
        state === "disconnected" && text && el("small", {}, text),
      ),
    );
  byId("ports").hidden = !ports.length;
  const heading = `Ports (${ports.filter(isUp).length} of ${ports.length} connected)`;
  patch(byId("ports"), [el("h2", {}, heading), ...entries]);
}

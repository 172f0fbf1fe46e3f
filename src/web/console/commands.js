// The officials' buttons, made from the protocol's tables, and who answered each command.

import { byId, el, fill } from "../shared/dom.js";
import { titled } from "../shared/format.js";
import { TONE_SIGNS } from "../shared/wording.js";
import { askAbout, valuesOf } from "./action_dialog.js";
import { agoWords } from "./health.js";
import { badge, patch, teamClass } from "./widgets.js";
/** @import { Tone } from "../shared/wording.js" */
/** @import { Action, Outcome, Status } from "./api.js" */
/** @import { Session } from "./session.js" */

const KEYPAD_KEYS_MAX = 12;
const ANSWERS_SHOWN = 4;

/** @type {Record<Outcome["state"], Tone>} */
export const OUTCOME_TONES = { done: "good", failed: "bad", refused: "bad", pending: "act" };

/**
 * An outcome's text, less the action's name that it may begin with.
 * @param {string} action
 * @param {string} text
 */
export function outcomeWords(action, text) {
  return text.toLowerCase().startsWith(`${action}: `) ? text.slice(action.length + 2) : text;
}

/** @param {Action} action */
export function isCommand({ officiates, role }) {
  return officiates || role === "referee";
}

/**
 * @param {Action} action
 * @param {Session} session
 * @param {string} [label]
 */
export function actionButton(action, session, label = action.do) {
  const opensDialog = action.asks_first || action.params.length > 0;
  const onclick = () => {
    if (!opensDialog) session.act({ do: action.do, node: action.node });
    else if (session.status) askAbout(action, session.status, (r) => session.act(r));
  };
  const look = action.asks_first ? "grave" : teamClass(action.do);
  const words = `${titled(label)}${opensDialog ? "…" : ""}`;
  return el("button", { class: look, title: action.help, onclick }, words);
}

/**
 * A key for each combination of an action's values, if they are few: in play there is no time for a
 * dialog. Otherwise undefined.
 * @param {Action} action
 * @param {Session} session
 */
function keypad(action, session) {
  if (action.asks_first || !action.params.length) return undefined;
  /** @type {string[][][]} each a list of names and values */
  let keys = [[]];
  for (const param of action.params) {
    const values = valuesOf(param);
    if (!values || keys.length * values.length > KEYPAD_KEYS_MAX) return undefined;
    keys = keys.flatMap((key) => values.map((value) => [...key, [param.name, value]]));
  }
  const buttons = keys.map((key) => {
    const words = titled(key.map(([, value]) => value).join(" "));
    const onclick = () =>
      session.act({ ...Object.fromEntries(key), do: action.do, node: action.node });
    return el("button", { class: teamClass(words), onclick }, words);
  });
  const names = action.params.map(({ name }) => name).join(", ");
  const columns = Math.min(valuesOf(action.params[action.params.length - 1])?.length ?? 1, 4);
  return el(
    "fieldset",
    { class: "keypad", title: action.help, style: `--columns: ${columns}` },
    el("legend", {}, el("b", {}, titled(action.do)), ` ${names}`),
    buttons,
  );
}

/**
 * @param {Action[]} actions
 * @param {Session} session
 */
export function buildCommands(actions, session) {
  const commands = actions.filter(isCommand);
  const control = (/** @type {Action} */ action) => {
    const isShared = commands.some((other) => other !== action && other.do === action.do);
    const label = isShared ? `${action.do} (${action.node})` : action.do;
    return keypad(action, session) ?? actionButton(action, session, label);
  };
  // Those that ask first go last, out of the way of a hurried thumb.
  commands.sort((a, b) => Number(a.asks_first) - Number(b.asks_first));
  fill(byId("commands"), commands.map(control));
  byId("commands").hidden = byId("answers").hidden = !commands.length;
}

/**
 * @param {Outcome} outcome
 * @param {Status} status
 * @param {boolean} isLatest
 */
function answerEntry(outcome, status, isLatest) {
  const { state, action, text, acknowledged = [], missing = [] } = outcome;
  const tone = OUTCOME_TONES[state];
  const heading = `${TONE_SIGNS[tone]} ${titled(action ?? "")} ${outcome.to ?? ""}`;
  return el(
    "div",
    { class: `entry ${tone}` },
    el("b", {}, heading),
    el("small", {}, ` ${agoWords(status, outcome.t_us)}`),
    el("p", {}, state === "pending" ? "Waiting for answers…" : outcomeWords(action ?? "", text)),
    el(
      "div",
      { class: "chips" },
      missing.map((name) => badge("bad", name)),
      isLatest &&
        status.nodes.map(({ name }) => acknowledged.includes(name) && badge("good", name)),
    ),
  );
}

/**
 * @param {Status} status
 * @param {Action[]} actions
 */
export function showAnswers(status, actions) {
  const commands = actions.filter(isCommand);
  const outcomes = status.outcomes.filter(({ action, node }) =>
    commands.some((command) => command.do === action && command.node === node),
  );
  const latest = outcomes.find(({ acknowledged }) => acknowledged?.length);
  const entries = outcomes
    .slice(0, ANSWERS_SHOWN)
    .map((outcome) => answerEntry(outcome, status, outcome === latest));
  patch(byId("answers"), [
    el("h2", {}, "Commands sent"),
    ...(entries.length ? entries : [el("p", { class: "quiet" }, "None so far.")]),
  ]);
}

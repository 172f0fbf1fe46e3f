// Asks for an action's parameters, and whether it is really meant.

import { el } from "../shared/dom.js";
import { titled } from "../shared/format.js";
import { teamClass } from "./widgets.js";
/** @import { Action, Param, Request, Status } from "./api.js" */

const LISTED_NUMBERS_MAX = 16;

/**
 * Every value that a parameter can take, if they are few.
 * @param {Param} param
 */
export function valuesOf({ kind, choices, least = 0, most = 0 }) {
  if (kind === "flag") return ["false", "true"];
  if (kind !== "number" || most - least >= LISTED_NUMBERS_MAX) return choices;
  return Array.from({ length: most - least + 1 }, (_, at) => String(least + at));
}

/**
 * A box to type any other value in. The daemon checks it, and says what is wrong.
 * @param {Param} param
 */
export function valueBox({ name, kind, least, most, help, default: usual }) {
  /** @type {Record<string, string>} */
  const hints = { time: "such as 200ms", hex: "hex", party: "a name or an address" };
  const placeholder = String(usual ?? hints[kind] ?? `${least} to ${most}`);
  return el("input", {
    name,
    placeholder,
    title: help,
    autocomplete: "off",
    autocapitalize: "off",
  });
}

/**
 * @param {string} name
 * @param {string} value
 * @param {{label?: string, team?: string | null, checked?: boolean}} look
 */
function choiceButton(name, value, { label = value, team = value, checked = false }) {
  const input = el("input", { type: "radio", name, value, checked });
  const aside = team && team !== value && el("small", {}, team);
  return el("label", { class: `choice ${teamClass(team)}` }, input, el("span", {}, label, aside));
}

/**
 * @param {Action} action
 * @param {Param} param
 * @param {Status} status
 */
function partyChoices(action, { name, required, roles }, status) {
  const suits = (/** @type {string | null} */ role) =>
    !roles?.length || !role || roles.includes(role);
  const nodes = status.nodes.filter(
    (node) => node.name !== action.node && !node.officiates && suits(node.role),
  );
  const unnamed = action.officiates ? "Everyone" : "As before";
  return [
    !required && choiceButton(name, "", { label: unnamed, checked: !action.asks_first }),
    ...nodes.map((node) => choiceButton(name, node.name, { team: node.team })),
  ];
}

/**
 * @param {Action} action
 * @param {Param} param
 * @param {Status} status
 */
function paramGroup(action, param, status) {
  const choices =
    param.kind === "party"
      ? partyChoices(action, param, status)
      : valuesOf(param)?.map((value) => choiceButton(param.name, value, {}));
  const box = (!choices || param.kind === "party") && valueBox(param);
  const group = el(
    "fieldset",
    {},
    el("legend", {}, el("b", {}, titled(param.name)), ` ${param.help}`),
    el("div", { class: "choices" }, choices),
    box,
  );
  // A choice and a typed value are one answer, so giving either takes back the other.
  group.addEventListener("input", ({ target }) => {
    if (target === box) for (const input of group.querySelectorAll("input")) input.checked = false;
    else if (box) box.value = "";
  });
  return group;
}

/**
 * @param {HTMLFormElement} form
 * @returns {Record<string, string>}
 */
function givenValues(form) {
  const values = [...new FormData(form)].map(([name, value]) => [name, String(value).trim()]);
  return Object.fromEntries(values.filter(([, value]) => value));
}

/**
 * @param {Action} action
 * @param {Status} status
 * @param {(request: Request) => void} send
 */
export function askAbout(action, status, send) {
  const { params } = action;
  const name = titled(action.do);
  const cancel = el("button", { type: "button", autofocus: true }, "Cancel");
  const confirm = el("button", { class: action.asks_first ? "grave" : "main" }, name);
  const form = el(
    "form",
    { method: "dialog" },
    el("h2", {}, action.asks_first ? `${name}?` : name),
    el("p", { class: "quiet" }, `${action.node}: ${action.help}`),
    el(
      "div",
      { class: "params" },
      params.map((param) => paramGroup(action, param, status)),
    ),
    el("div", { class: "verdicts" }, cancel, confirm),
  );
  const dialog = el("dialog", { "aria-label": name }, form);
  const check = () => {
    const given = givenValues(form);
    // A reset of everyone must be chosen, not merely left as it was found.
    const isAnswered = (/** @type {Param} */ { name, kind, required }) =>
      name in given ||
      (!required &&
        (kind !== "party" || Boolean(form.querySelector(`[name="${CSS.escape(name)}"]:checked`))));
    confirm.disabled = !params.every(isAnswered);
  };
  form.addEventListener("input", check);
  form.addEventListener("submit", () =>
    send({ ...givenValues(form), do: action.do, node: action.node }),
  );
  cancel.addEventListener("click", () => dialog.close());
  dialog.addEventListener("close", () => dialog.remove());
  check();
  document.body.append(dialog);
  dialog.showModal();
}

// Cutting a link, and changing its loss and latency.

import { byId, el, fill, option } from "../shared/dom.js";
import { actionWords } from "../shared/wording.js";
import { labelled, patch } from "./widgets.js";
/** @import { Status } from "./api.js" */
/** @import { Session } from "./session.js" */

/**
 * The keys that name the link between two ends, either of which may be "" for any node.
 * @param {string} a
 * @param {string} b
 * @param {boolean} isOneWay
 */
function linkKeys(a, b, isOneWay) {
  if (isOneWay) return { from: a || undefined, to: b || undefined };
  return a && b ? { nodes: [a, b] } : { node: a || b || undefined };
}

/**
 * A number to set, with a button of its own, so that changing loss leaves latency alone.
 * @param {string} name
 * @param {string} unit
 * @param {number} most
 * @param {(value: number) => void} apply
 */
function amountForm(name, unit, most, apply) {
  const input = el("input", { type: "number", min: 0, max: most, step: "any", required: true });
  const button = el("button", { "aria-label": `Set ${name}` }, "Set");
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    apply(input.valueAsNumber);
  };
  return el("form", { class: "amount", onsubmit }, labelled(`${name}, ${unit}`, input), button);
}

/**
 * @param {Status} status
 * @param {Session} session
 */
export function buildAir(status, session) {
  const names = status.nodes.filter(({ host }) => host !== "stranger").map(({ name }) => name);
  const end = (/** @type {string} */ label) =>
    el(
      "select",
      { "aria-label": label },
      option("", "any node"),
      names.map((name) => option(name)),
    );
  const [a, b] = [end("From"), end("To")];
  const way = el("select", { "aria-label": "Direction" }, option("", "and"), option("one", "to"));
  const act = (/** @type {string} */ verb, more = {}) =>
    session.act({ do: verb, ...linkKeys(a.value, b.value, way.value === "one"), ...more });

  const cut = el("button", { onclick: () => act("cut"), disabled: true }, "Cut");
  const link = el("div", { class: "ends" }, a, way, b);
  link.addEventListener("change", () => (cut.disabled = !a.value && !b.value));
  byId("air").hidden = names.length < 2;
  fill(
    byId("air"),
    el("h2", {}, "Change a link"),
    link,
    el(
      "div",
      { class: "buttons" },
      cut,
      el("button", { onclick: () => act("restore") }, "Restore"),
    ),
    amountForm("loss", "%", 100, (share) => act("air", { packet_loss: share / 100 })),
    amountForm("latency", "ms", 60_000, (ms) => act("air", { latency: `${ms}ms` })),
    el("div", { id: "conditions" }),
  );
}

/**
 * @param {Status} status
 * @param {Session} session
 */
export function showConditions({ conditions }, session) {
  const entries = conditions.map((condition) => {
    const { nodes, node, from, to } = condition;
    const onclick = () => session.act({ do: "restore", nodes, node, from, to });
    return el(
      "div",
      { class: "entry warn" },
      el("code", {}, actionWords({ ...condition, event: "action" })),
      condition.do === "cut" && el("button", { onclick }, "Undo"),
    );
  });
  patch(byId("conditions"), [entries.length > 0 && el("h3", {}, "In force"), ...entries]);
}

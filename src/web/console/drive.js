// A stand-in's buttons, sticks and switches.

import { byId, el, fill, option } from "../shared/dom.js";
import { spaced } from "../shared/format.js";
import { valueBox, valuesOf } from "./action_dialog.js";
import { actionButton, isCommand } from "./commands.js";
import { badge, labelled, patch } from "./widgets.js";
/** @import { NodeStatus, Param, Status } from "./api.js" */
/** @import { Session, Tables } from "./session.js" */

const SLIDER_STEPS_MAX = 1024;

/**
 * @param {Param} param
 * @param {unknown} usual the value to show until the node has sent one
 */
function setter(param, usual) {
  const { name, kind, least = 0, most = 0, help } = param;
  if (kind === "number" && most - least > 1 && most - least <= SLIDER_STEPS_MAX) {
    const input = el("input", { type: "range", name, min: least, max: most, title: help });
    input.value = String(usual ?? 0);
    const output = el("output", {}, input.value);
    input.addEventListener("input", () => fill(output, input.value));
    return labelled(spaced(name), input, output);
  }
  const values = valuesOf(param);
  if (!values) return labelled(spaced(name), valueBox(param));
  const choices = [option("", "as it is"), ...values.map((value) => option(value))];
  return labelled(spaced(name), el("select", { name, title: help }, choices));
}

export class Drive {
  /**
   * @param {Tables} tables
   * @param {Status} status
   * @param {Session} session
   */
  constructor(tables, status, session) {
    this.tables = tables;
    this.session = session;
    /** What the node's packets last said, so that a control follows only what changes. */
    this.seen = new Map();
    this.node = el("select", {}, status.nodes.flatMap(({ name, host }) => (host === "stranger" ? [] : option(name))));
    this.state = el("div", { class: "chips" });
    this.buttons = el("div", { class: "buttons" });
    this.setters = el("div");

    const driven = tables.actions.find((action) => action.node && !isCommand(action));
    this.node.value = driven?.node ?? status.nodes[0].name;
    this.node.addEventListener("change", () => this.choose());
    this.setters.addEventListener("change", ({ target }) => {
      const { name, value } = /** @type {HTMLInputElement} */ (target);
      if (value) session.act({ do: "set", node: this.node.value, [name]: value });
    });
    const heading = el("h2", {}, "Drive a node");
    fill(byId("drive"), heading, labelled("node", this.node), this.state, this.buttons, this.setters);
    this.choose();
  }

  /** @private */
  choose() {
    const node = this.node.value;
    const own = this.tables.actions.filter((action) => action.node === node);
    const buttons = own
      .filter((action) => action.do !== "set")
      .map((action) => {
        const needsAny = action.params.some(({ required }) => required) || isCommand(action);
        return actionButton(action, this.session, { asks: needsAny ? action.params : [] });
      });
    const power = (/** @type {string} */ verb, /** @type {string} */ label) =>
      el("button", { onclick: () => this.session.act({ do: verb, node }) }, label);
    fill(this.buttons, buttons, power("power_off", "Power off"), power("power_on", "Power on"));

    const set = own.find((action) => action.do === "set");
    const role = this.tables.protocol?.roles.find(({ name }) => name === set?.role);
    const usual = (/** @type {Param} */ param) => role?.with.find(({ name }) => name === param.name)?.default;
    fill(this.setters, set?.params.map((param) => setter(param, usual(param))));
    this.seen.clear();
    if (this.session.status) this.show(this.session.status);
  }

  /** @param {Status} status */
  show(status) {
    const node = status.nodes.find(({ name }) => name === this.node.value);
    if (!node) return;
    patch(this.state, [
      badge("quiet", [node.role, node.host, node.address].filter(Boolean).join(", ")),
      !node.powered && badge("bad", "off"),
      status.protocol !== null &&
        (node.partner ? badge("good", `with ${node.partner}`) : badge("quiet", "unpaired")),
    ]);
    this.follow(node);
  }

  /**
   * Move the controls to what the node now sends: a script or another browser may drive it too.
   * @private
   * @param {NodeStatus} node
   */
  follow({ fields }) {
    /** @type {NodeListOf<HTMLInputElement | HTMLSelectElement>} */
    const inputs = this.setters.querySelectorAll("[type=range], select");
    for (const input of inputs) {
      const value = fields[input.name];
      if (value === undefined || value === this.seen.get(input.name) || input.matches(":active")) continue;
      this.seen.set(input.name, value);
      input.value = String(value);
      input.dispatchEvent(new Event("input"));
    }
  }
}

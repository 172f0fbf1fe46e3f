// A stand-in's buttons, sticks and switches.

import { byId, el, fill, option } from "../shared/dom.js";
import { spaced, titled } from "../shared/format.js";
import { valueBox, valuesOf } from "./action_dialog.js";
import { actionButton, isCommand } from "./commands.js";
import { badge, labelled, patch } from "./widgets.js";
/** @import { NodeStatus, Param, Status } from "./api.js" */
/** @import { Session, Tables } from "./session.js" */

const SLIDER_STEPS_MAX = 1024;

/** @param {Param} param */
function setter(param) {
  const { name, kind, least = 0, most = 0, help } = param;
  if (kind === "number" && most - least > 1 && most - least <= SLIDER_STEPS_MAX) {
    const input = el("input", { type: "range", name, min: least, max: most, title: help });
    const output = el("output");
    input.addEventListener("input", () => fill(output, input.value));
    return labelled(spaced(name), input, output);
  }
  const values = valuesOf(param);
  if (!values) return labelled(spaced(name), valueBox(param));
  const choices = values.map((value) => option(value));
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
    /** The node's parameters as last shown, so that what is being typed is left alone. */
    this.seen = new Map();
    this.node = el(
      "select",
      {},
      status.nodes.flatMap(({ name, host }) => (host === "stranger" ? [] : option(name))),
    );
    this.state = el("div", { class: "chips" });
    this.buttons = el("div", { class: "buttons" });
    this.setters = el("div");
    this.power = el("button", {
      onclick: () => session.act({ do: this.power.value, node: this.node.value }),
    });

    const driven = tables.actions.find((action) => action.node && !isCommand(action));
    this.node.value = driven?.node ?? status.nodes[0].name;
    this.node.addEventListener("change", () => this.choose());
    this.setters.addEventListener("change", ({ target }) => {
      const { name, value } = /** @type {HTMLInputElement} */ (target);
      if (value) session.act({ do: "set", node: this.node.value, [name]: value });
    });
    const heading = el("h2", {}, "Drive a node");
    fill(
      byId("drive"),
      heading,
      labelled("node", this.node),
      this.state,
      this.buttons,
      this.setters,
    );
    this.choose();
  }

  /** @private */
  choose() {
    const node = this.node.value;
    const own = this.tables.actions.filter((action) => action.node === node);
    const buttons = own
      .filter((action) => action.do !== "set")
      .map((action) => actionButton(action, this.session));
    fill(this.buttons, buttons, this.power);

    const set = own.find((action) => action.do === "set");
    fill(this.setters, set?.params.map(setter));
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
        !node.officiates &&
        (node.partner ? badge("good", `with ${node.partner}`) : badge("quiet", "unpaired")),
    ]);
    this.power.value = node.powered ? "power_off" : "power_on";
    patch(this.power, [el("span", {}, titled(this.power.value))]);
    this.follow(node);
  }

  /**
   * Move the controls to the node's parameters: a script or another browser may drive it too.
   * @private
   * @param {NodeStatus} node
   */
  follow(node) {
    /** @type {NodeListOf<HTMLInputElement | HTMLSelectElement>} */
    const inputs = this.setters.querySelectorAll("input, select");
    for (const input of inputs) {
      const value = node.with?.[input.name];
      if (
        value === undefined ||
        value === null ||
        value === this.seen.get(input.name) ||
        input.matches(":active")
      )
        continue;
      this.seen.set(input.name, value);
      input.value = String(value);
      input.dispatchEvent(new Event("input"));
    }
  }
}

// The sequence diagram, fed by the daemon's events.

import { Diagram } from "../shared/diagram.js";
import { byId, el, fill } from "../shared/dom.js";
import { Trace } from "../shared/trace.js";
import { routeAddress } from "./api.js";
/** @import { Protocol, Status } from "./api.js" */

const ITEMS_KEPT = 20_000;
const REDRAW_MS = 200;

export class LiveDiagram {
  constructor() {
    this.diagram = new Diagram(new Trace([], []));
    /** @type {EventSource | undefined} */
    this.source = undefined;
    this.isDue = false;
    this.button = el("button", {
      id: "pause",
      onclick: () => this.setPaused(!this.diagram.frozen),
    });
    this.diagram.tools.prepend(this.button);
    fill(byId("sequence"), this.diagram.element);
    this.setPaused(false);

    // Nobody can read, or pick, a row that is moving.
    const { scroller, tools } = this.diagram;
    scroller.addEventListener("pointerdown", () => this.setPaused(true));
    scroller.addEventListener("wheel", ({ deltaY }) => deltaY < 0 && this.setPaused(true), {
      passive: true,
    });
    scroller.addEventListener("keydown", ({ key }) => key !== "Tab" && this.setPaused(true));
    tools.addEventListener("input", () => this.follow());
  }

  /**
   * The stream begins with the recent past, so the trace starts afresh and misses nothing of it.
   * @param {Status} status
   * @param {Protocol | null} protocol
   */
  connect(status, protocol) {
    if (this.source || this.diagram.frozen) return;
    const beats = protocol?.messages.filter(({ heartbeat }) => heartbeat) ?? [];
    const trace = new Trace(
      status.nodes,
      beats.map(({ name }) => name),
    );
    for (const { name, partner } of status.nodes) if (partner) trace.partners.set(name, partner);
    this.diagram.trace = trace;
    this.source = new EventSource(routeAddress("events"));
    this.source.onerror = () => this.disconnect();
    this.source.onmessage = ({ data }) => {
      const line = JSON.parse(data);
      trace.add({ t: line.t_us, sent: line.sent_us, line });
      if (!this.isDue) setTimeout(() => this.follow(), REDRAW_MS);
      this.isDue = true;
    };
  }

  disconnect() {
    this.source?.close();
    this.source = undefined;
  }

  /** @private */
  follow() {
    this.isDue = false;
    this.diagram.trace.forgetAllBut(ITEMS_KEPT);
    if (!this.diagram.frozen) this.diagram.showNewest();
  }

  /** @param {boolean} isPaused */
  setPaused(isPaused) {
    const { diagram } = this;
    diagram.frozen = isPaused ? (diagram.frozen ?? [...diagram.trace.items]) : undefined;
    if (!isPaused) diagram.pick(undefined);
    fill(this.button, isPaused ? "► Resume" : "‖ Pause");
    this.button.classList.toggle("main", isPaused);
    this.follow();
  }
}

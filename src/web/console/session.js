// Keeps the page in step with the daemon. The page holds no state of the match but the last status
// that it was given, so a reload, a second browser and a restarted daemon all show the same.

import { Refusal, getJson, postAction } from "./api.js";
/** @import { Action, Outcome, Protocol, Request, Status } from "./api.js" */

/** @typedef {{actions: Action[], protocol: Protocol | null}} Tables */

/**
 * @typedef {object} Watcher
 * @property {(tables: Tables, status: Status) => void} onTables first, and if the scenario changes
 * @property {(status: Status) => void} onStatus
 * @property {(why: string | undefined) => void} onOutage at each try that fails
 * @property {(request: Request, outcome: Pick<Outcome, "state" | "text">) => void} onOutcome
 */

const POLL_MS = 400;
// Soon enough after an action to show it as under way.
const NUDGE_MS = 60;

/** @param {Status} status */
function scenarioMark({ name, protocol, nodes }) {
  const own = nodes.filter(({ host }) => host !== "stranger");
  return JSON.stringify([name, protocol, own.map((node) => [node.name, node.role, node.host])]);
}

export class Session {
  /** @param {Watcher} watcher */
  constructor(watcher) {
    this.watcher = watcher;
    /** @type {Status | undefined} */
    this.status = undefined;
    /** When it came, by performance.now(). */
    this.heardAt = 0;
    this.isLive = false;
    this.tablesMark = "";
    this.wake = () => {};
  }

  async run() {
    for (;;) {
      await this.poll();
      await new Promise((resolve) => {
        this.wake = () => resolve(undefined);
        setTimeout(resolve, POLL_MS);
      });
    }
  }

  /** @private */
  async poll() {
    /** @type {Status} */
    let status;
    /** @type {Tables | undefined} */
    let tables;
    try {
      status = await getJson("status");
      if (!this.isLive || !this.status || scenarioMark(status) !== scenarioMark(this.status)) {
        tables = { actions: await getJson("actions"), protocol: await getJson("protocol") };
      }
    } catch (error) {
      this.isLive = false;
      this.watcher.onOutage(error instanceof Refusal ? error.message : undefined);
      return;
    }
    [this.status, this.heardAt, this.isLive] = [status, performance.now(), true];
    const mark = tables && JSON.stringify([scenarioMark(status), tables]);
    if (tables && mark && mark !== this.tablesMark) {
      this.tablesMark = mark;
      this.watcher.onTables(tables, status);
    }
    this.watcher.onStatus(status);
  }

  /**
   * An action is never sent again by itself: late, it could do harm.
   * @param {Request} request
   */
  async act(request) {
    setTimeout(() => this.wake(), NUDGE_MS);
    const outcome = await postAction(request).catch(() => ({
      state: /** @type {const} */ ("failed"),
      text: "the connection was lost, so it may or may not have been done",
    }));
    this.watcher.onOutcome(request, outcome);
    this.wake();
  }
}

// The console: its two views, and how it shows that the daemon has answered or has gone.

import { byId, fill } from "../shared/dom.js";
import { titled } from "../shared/format.js";
import { TONE_SIGNS } from "../shared/wording.js";
import { buildAir, showConditions } from "./air.js";
import { OUTCOME_TONES, buildCommands, outcomeWords, showAnswers } from "./commands.js";
import { Drive } from "./drive.js";
import { showFindings, showPorts } from "./health.js";
import { LiveDiagram } from "./live_diagram.js";
import { chooseCardSize, showPairs } from "./pair_cards.js";
import { showClock, showScoreboard } from "./scoreboard.js";
import { Session } from "./session.js";
/** @import { Outcome, Request, Status } from "./api.js" */
/** @import { Tables } from "./session.js" */

const CLOCK_TICK_MS = 100;
// Beyond this the clock stands, rather than guess what a silent daemon is doing.
const CLOCK_GUESS_MS = 1500;
const TOAST_MS = { good: 3000, bad: 10_000 };

/**
 * The daemon lists real robots as it first heard them; a referee looks for them by role and number.
 * @param {Status} status
 * @param {Tables["protocol"]} protocol
 */
function sortStrangers(status, protocol) {
  const roles = protocol?.roles.map(({ name }) => name) ?? [];
  const strangers = status.nodes.filter(({ host }) => host === "stranger");
  strangers.sort(
    (a, b) =>
      roles.indexOf(a.role ?? "") - roles.indexOf(b.role ?? "") || (a.name < b.name ? -1 : 1),
  );
  status.nodes = [...status.nodes.filter(({ host }) => host !== "stranger"), ...strangers];
}

class ConsolePage {
  constructor() {
    this.session = new Session(this);
    this.sequence = new LiveDiagram();
    /** @type {Tables} */
    this.tables = { actions: [], protocol: null };
    /** @type {Drive | undefined} */
    this.drive = undefined;
    this.toastTimer = 0;
  }

  start() {
    addEventListener("hashchange", () => this.showView());
    document.addEventListener("visibilitychange", () => this.showView());
    byId("toast").addEventListener("click", () => fill(byId("toast")));
    setInterval(() => this.tick(), CLOCK_TICK_MS);
    this.session.run();
  }

  /** @private */
  tick() {
    const { status, heardAt, isLive } = this.session;
    if (status && isLive)
      showClock(status, Math.min(performance.now() - heardAt, CLOCK_GUESS_MS) * 1e3);
  }

  /**
   * Only a diagram that is in sight is fed: a browser has few connections to share among its tabs.
   * @private
   */
  showView() {
    const { status, isLive } = this.session;
    const isStudent = location.hash ? location.hash === "#student" : !this.tables.protocol;
    for (const [view, isShown] of Object.entries({ referee: !isStudent, student: isStudent })) {
      byId(view).hidden = !isShown;
      byId(`to-${view}`).ariaCurrent = isShown ? "page" : null;
    }
    if (status && isLive && isStudent && !document.hidden)
      this.sequence.connect(status, this.tables.protocol);
    else this.sequence.disconnect();
  }

  /**
   * @private
   * @param {string} outage what to say, or "" if the daemon answers
   */
  showLink(outage) {
    /** @type {HTMLFieldSetElement} */ (byId("views")).disabled = Boolean(outage);
    byId("link").className = `badge ${outage ? "bad" : "good"}`;
    fill(byId("link"), outage ? "✕ Offline" : "✓ Live");
    byId("outage").hidden = !outage;
    if (byId("outage").textContent !== outage) fill(byId("outage"), outage);
    document.title = `${outage ? "Offline: " : ""}${byId("name").textContent}`;
    this.showView();
  }

  /**
   * @param {Tables} tables
   * @param {Status} status
   */
  onTables(tables, status) {
    this.tables = tables;
    fill(byId("name"), status.name || "xbeesim");
    fill(byId("protocol"), status.protocol);
    buildCommands(tables.actions, this.session);
    chooseCardSize(status);
    buildAir(status, this.session);
    this.drive = new Drive(tables, status, this.session);
    this.sequence.disconnect();
    this.sequence.setPaused(false);
    byId("views").hidden = false;
  }

  /** @param {Status} status */
  onStatus(status) {
    sortStrangers(status, this.tables.protocol);
    this.showLink("");
    this.tick();
    showScoreboard(status);
    showAnswers(status, this.tables.actions);
    showPairs(status, this.tables.protocol);
    showFindings(status);
    showPorts(status);
    showConditions(status, this.session);
    this.drive?.show(status);
  }

  /** @param {string | undefined} why the daemon's words, if it refused */
  onOutage(why) {
    const cause = why ? `Refused: ${why}.` : "No connection to xbeesim. Trying again.";
    const { status, heardAt } = this.session;
    const since = new Date(performance.timeOrigin + heardAt).toLocaleTimeString();
    this.showLink(`✕ ${cause}${status ? ` This is how things stood at ${since}.` : ""}`);
    document.querySelector("dialog")?.close();
  }

  /**
   * @param {Request} request
   * @param {Pick<Outcome, "state" | "text">} outcome
   */
  onOutcome(request, { state, text }) {
    const [toast, tone] = [byId("toast"), OUTCOME_TONES[state]];
    toast.className = tone;
    fill(
      toast,
      `${TONE_SIGNS[tone]} ${titled(request.do)}: ${outcomeWords(request.do, text) || state}`,
    );
    clearTimeout(this.toastTimer);
    this.toastTimer = setTimeout(() => fill(toast), tone === "good" ? TOAST_MS.good : TOAST_MS.bad);
  }
}

new ConsolePage().start();

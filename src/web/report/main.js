// The report. src/report/html.c writes its header, which needs no script; this adds the rest.

import { Diagram } from "../shared/diagram.js";
import { byId, el, fill } from "../shared/dom.js";
import { checksContent, gatherChecks } from "./checks.js";
import { gapsContent } from "./gap_chart.js";
import { linksContent } from "./link_table.js";
import { findSpells, pairingsContent } from "./pairing_chart.js";
import { findPlace, readPlace } from "./places.js";
import { readRun } from "./run.js";
/** @import { Child } from "../shared/dom.js" */
/** @import { Place } from "./places.js" */

/**
 * @param {string} id
 * @param {string} heading
 * @param {Child[]} content
 */
function section(id, heading, content) {
  return el("section", { id, class: "panel" }, el("h2", {}, heading), content);
}

/** @param {unknown} scenario */
function scenarioSource(scenario) {
  const source = el("pre");
  const details = el("details", {}, el("summary", {}, "As it was written"), source);
  // A script of many steps is slow to lay out, and few readers ask for it.
  details.addEventListener("toggle", () => fill(source, JSON.stringify(scenario, null, 2)));
  return details;
}

function showReport() {
  const run = readRun(byId("run").textContent ?? "");
  const checks = gatherChecks(run);
  const spells = findSpells(run);
  const diagram = new Diagram(run.trace);
  const hasPairs = spells.length > 0 || run.scenario.protocol;
  fill(
    byId("report"),
    section("checks", "Checks", checksContent(run, checks)),
    section("sequence", "Sequence", [diagram.element]),
    hasPairs && section("pairings", "Pairings", pairingsContent(run, spells)),
    hasPairs && section("gaps", "Heartbeat gaps", gapsContent(run, spells)),
    section("links", "Loss and latency", linksContent(run)),
    section("scenario", "Scenario", [scenarioSource(run.scenario)]),
  );

  const reveal = (/** @type {Place | undefined} */ place) => {
    const item = place && findPlace(run.trace, place);
    if (item) diagram.reveal(item, place.node ?? item.line.node);
    return Boolean(item);
  };
  const follow = () => {
    if (reveal(readPlace(location.hash))) byId("sequence").scrollIntoView({ block: "nearest" });
  };
  addEventListener("hashchange", follow);
  // A link to the place that is already in the address changes nothing, yet should still go there.
  addEventListener("click", ({ target }) => {
    if (target instanceof Element && target.closest("a")?.hash === location.hash) follow();
  });

  if (readPlace(location.hash)) follow();
  else if (checks[0]?.tone !== "good") reveal(checks[0]?.places[0]);
  diagram.refresh();
}

showReport();

// The gaps between the heartbeats that each paired node received, against the timeout.

import { el, svg } from "../shared/dom.js";
import { counted, cssShare, duration } from "../shared/format.js";
import { obtain } from "../shared/trace.js";
import { placeAddress, placeLink } from "./places.js";
import { timeAxis } from "./time_axis.js";
/** @import { Spell } from "./pairing_chart.js" */
/** @import { Run } from "./run.js" */

/** @typedef {{t: number, gap: number}} Gap ending at `t` */
/** @typedef {{node: string, peer: string, gaps: Gap[], worst: Gap}} Series */

const PLOT = { width: 300, height: 100 };
const PLOTS_IN_VIEW = 6;

/**
 * When each node received a heartbeat, by "node peer". There is a list, if only an empty one,
 * wherever the peer sent any.
 * @param {Run} run
 */
function arrivalsByLink(run) {
  /** @type {Map<string, number[]>} */
  const arrivals = new Map();
  for (const { t, line } of run.entries) {
    if (!line.message || !run.trace.heartbeats.has(line.message)) continue;
    if (line.event === "tx") obtain(arrivals, `${line.peer} ${line.node}`, () => []);
    if (line.event === "rx") obtain(arrivals, `${line.node} ${line.peer}`, () => []).push(t);
  }
  return arrivals;
}

/**
 * The timer runs from the pairing, and the silence at a pairing's end is a gap too.
 * @param {Run} run
 * @param {Spell[]} spells
 */
function findSeries(run, spells) {
  const arrivals = arrivalsByLink(run);
  /** @type {Map<string, Series>} */
  const all = new Map();
  for (const { node, peer, start, end } of spells) {
    const times = arrivals.get(`${node} ${peer}`)?.filter((t) => t > start && t <= end);
    if (!times) continue;
    const series = obtain(all, `${node} ${peer}`, () => {
      return { node, peer, gaps: [], worst: { t: start, gap: 0 } };
    });
    [...times, end].forEach((t, at) => {
      const gap = { t, gap: t - (times[at - 1] ?? start) };
      series.gaps.push(gap);
      if (gap.gap > series.worst.gap) series.worst = gap;
    });
  }
  return [...all.values()].sort((a, b) => b.worst.gap - a.worst.gap);
}

/**
 * A stem for the longest gap that ends in each column of the plot.
 * @param {Gap[]} gaps
 * @param {number} end_us
 * @param {number} top_us longer gaps are cut off here
 */
function stemsPath(gaps, end_us, top_us) {
  /** @type {Map<number, number>} */
  const columns = new Map();
  for (const { t, gap } of gaps) {
    const x = Math.round((t / end_us) * PLOT.width);
    columns.set(x, Math.max(columns.get(x) ?? 0, Math.min(gap / top_us, 1) * PLOT.height));
  }
  return [...columns].map(([x, height]) => `M${x} ${PLOT.height}v-${height.toFixed(1)}`).join("");
}

/**
 * @param {Run} run
 * @param {Series} series
 * @param {number} top_us
 */
function gapPlot(run, { node, peer, gaps, worst }, top_us) {
  const timeout = run.timeout_us ?? Infinity;
  const stems = (/** @type {string} */ kind, /** @type {Gap[]} */ some) =>
    svg("path", { class: kind, d: stemsPath(some, run.end_us, top_us) });
  const drawing = svg(
    "svg",
    { viewBox: `0 0 ${PLOT.width} ${PLOT.height}`, preserveAspectRatio: "none", role: "img" },
    svg("title", {}, `Heartbeat gaps at ${node} over time`),
    stems(
      "act",
      gaps.filter(({ gap }) => gap < timeout),
    ),
    stems(
      "bad",
      gaps.filter(({ gap }) => gap >= timeout),
    ),
  );
  const limit =
    timeout < Infinity &&
    el(
      "div",
      { class: "limit", style: `bottom: ${cssShare(timeout / top_us)}` },
      `timeout, ${duration(timeout)}`,
    );
  const plot = el("div", { class: "plot" }, drawing, limit);
  plot.addEventListener("click", (event) => {
    const { left, width } = plot.getBoundingClientRect();
    location.hash = placeAddress({ t: ((event.clientX - left) / width) * run.end_us, node });
  });

  const timedOut = worst.gap >= timeout;
  const longest = `${timedOut ? "✕ " : ""}longest ${duration(worst.gap)}`;
  const caption = el(
    "figcaption",
    {},
    el("b", {}, `${peer} → ${node}`),
    el(
      "span",
      {},
      el("span", { class: timedOut && "bad" }, longest),
      " at ",
      placeLink({ t: worst.t, node }),
    ),
  );
  return el("figure", {}, caption, plot, timeAxis(run.end_us, 5));
}

/**
 * @param {Run} run
 * @param {Spell[]} spells
 */
export function gapsContent(run, spells) {
  const all = findSeries(run, spells);
  if (!all.length) return [el("p", { class: "quiet" }, "No heartbeat passed between a pair.")];
  // One scale for all, so that they can be compared.
  const top_us = 1.3 * (run.timeout_us ?? Math.max(all[0].worst.gap, 1));
  const plots = (/** @type {Series[]} */ some) =>
    el(
      "div",
      { class: "plots" },
      some.map((series) => gapPlot(run, series, top_us)),
    );
  const rest = all.slice(PLOTS_IN_VIEW);
  const restWords = `${counted(rest.length, "more link")}, none with a longer gap`;
  return [
    el(
      "p",
      { class: "key" },
      "Each stem is how long a node waited for its partner's next heartbeat.",
    ),
    plots(all.slice(0, PLOTS_IN_VIEW)),
    rest.length > 0 && el("details", {}, el("summary", {}, restWords), plots(rest)),
  ];
}

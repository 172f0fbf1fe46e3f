// The time axis that the charts share.

import { el } from "../shared/dom.js";
import { cssShare } from "../shared/format.js";

/**
 * @param {number} end_us
 * @param {number} most ticks
 */
export function timeAxis(end_us, most) {
  const magnitude = 10 ** Math.floor(Math.log10(end_us / most));
  const step = ([1, 2, 5].find((n) => end_us / (n * magnitude) <= most) ?? 10) * magnitude;
  const ticks = [];
  // A label at the very end would hang over the edge.
  for (let t = 0; t < end_us * 0.93; t += step) {
    const label = `${Number((t / 1e6).toPrecision(6))} s`;
    ticks.push(el("span", { style: `left: ${cssShare(t / end_us)}` }, label));
  }
  return el("div", { class: "axis", "aria-hidden": "true" }, ticks);
}

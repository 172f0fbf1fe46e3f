// The sequence diagram, with its filters. Only the rows in view exist, so a long match is as quick
// to draw as a short one.

import { el, fill, option } from "./dom.js";
import { detailContent } from "./row_detail.js";
import { rowContent, rowHeight } from "./row_view.js";
import { CROWD, SHOW_CHOICES, foldRoutine, lanesFor, sieve } from "./rows.js";
/** @import { Layout } from "./row_view.js" */
/** @import { Row } from "./rows.js" */
/** @import { Item, Trace } from "./trace.js" */

const OVERSCAN_PX = 300;
// Generous, since text that takes more room than this is cut short.
const CHARACTER_PX = 7.8;
const MARGINS_PX = 84;

export class Diagram {
  /** @param {Trace} trace */
  constructor(trace) {
    this.trace = trace;
    /** @type {Item[] | undefined} shown in place of the trace's, while it is paused */
    this.frozen = undefined;
    /** @type {Row[]} */
    this.rows = [];
    /** The top of each row, then the bottom of the last. */
    this.tops = [0];
    /** @type {Layout} */
    this.layout = { places: new Map(), isCrowded: false, lineLength: 1 };
    /** @type {WeakSet<Item>} */
    this.opened = new WeakSet();
    /** @type {Item | undefined} */
    this.picked = undefined;
    /** @type {Map<Row, HTMLElement>} */
    this.drawn = new Map();

    const shows = Object.entries(SHOW_CHOICES).map(([value, label]) => option(value, label));
    this.node = el("select", { "aria-label": "Node" }, option("", "All nodes"));
    this.show = el("select", { "aria-label": "Show" }, shows);
    this.search = el("input", { type: "search", "aria-label": "Search", placeholder: "Search" });
    this.tools = el("div", { class: "tools" }, this.node, this.show, this.search);
    this.heads = el("div", { class: "heads" });
    this.sheet = el("div", { class: "sheet" });
    this.scroller = el("div", { class: "scroller", tabindex: 0 }, this.heads, this.sheet);
    this.detail = el("div", { class: "detail", "aria-live": "polite" });
    this.element = el("div", { class: "diagram" }, this.tools, this.scroller, this.detail);

    this.tools.addEventListener("input", () => this.refilter());
    this.scroller.addEventListener("scroll", () => this.draw());
    new ResizeObserver(() => this.refresh()).observe(this.scroller);
    this.pick(undefined);
  }

  /** Take in what the trace has gained, and any change of filter or size. */
  refresh() {
    this.offerNodes();
    const lanes = lanesFor(this.trace, this.node.value);
    const filter = { node: this.node.value, show: this.show.value, search: this.search.value };
    const items = (this.frozen ?? this.trace.items).filter(sieve(this.trace, filter, lanes));
    const folds = filter.show === "folded" && !filter.search.trim();
    this.rows = folds ? foldRoutine(items, this.opened, lanes.length > CROWD) : items;

    this.arrange(lanes);
    let top = 0;
    this.tops = [0, ...this.rows.map((row) => (top += rowHeight(row, this.layout)))];
    this.sheet.style.height = `${top}px`;
    this.sheet.classList.toggle("empty", !this.rows.length);
    this.draw(true);
  }

  showNewest() {
    this.refresh();
    this.scroller.scrollTop = this.scroller.scrollHeight;
    this.draw();
  }

  /**
   * Pick an item and scroll to it, undoing whichever filters hide it.
   * @param {Item} item
   * @param {string} [node] to narrow a crowded diagram to
   */
  reveal(item, node) {
    this.offerNodes();
    this.opened.add(item);
    this.pick(item);
    if (node && this.trace.actors.size > CROWD && this.trace.actors.has(node))
      this.node.value = node;
    this.refresh();
    if (!this.rows.includes(item)) {
      this.show.value = "folded";
      this.search.value = "";
      this.refresh();
    }
    if (!this.rows.includes(item)) {
      this.node.value = "";
      this.refresh();
    }
    this.scrollToRow(this.rows.indexOf(item));
  }

  /**
   * What led up to a row matters more than what followed, so it goes below the middle.
   * @private
   * @param {number} index
   */
  scrollToRow(index) {
    const room = this.scroller.clientHeight - this.heads.offsetHeight;
    this.scroller.scrollTop = this.tops[index] - room * 0.7;
    this.draw();
  }

  /**
   * Apply a new filter, and stay at the same point in time.
   * @private
   */
  refilter() {
    const time = (this.picked ?? this.rows[this.rowAt(this.scroller.scrollTop)])?.t ?? 0;
    this.refresh();
    const index = this.rows.findIndex((row) => row.t >= time);
    this.scrollToRow(index < 0 ? this.rows.length : index);
  }

  /** @private */
  offerNodes() {
    const names = ["", ...this.trace.actors.keys()];
    if (names.join() === [...this.node.options].map(({ value }) => value).join()) return;
    const chosen = this.node.value;
    fill(
      this.node,
      names.map((name) => option(name, name || "All nodes")),
    );
    this.node.value = names.includes(chosen) ? chosen : "";
  }

  /**
   * @private
   * @param {string[]} lanes
   */
  arrange(lanes) {
    const width = Math.max(this.sheet.clientWidth - MARGINS_PX, 100);
    const longest = lanes.reduce((most, name) => Math.max(most, name.length), 0);
    this.layout = {
      places: new Map(lanes.map((name, at) => [name, (at + 0.5) / lanes.length])),
      isCrowded: lanes.length > CROWD,
      lineLength: width / CHARACTER_PX,
    };
    const laneWidth = width / lanes.length;
    this.element.style.setProperty("--lanes", String(lanes.length));
    this.heads.classList.toggle("upright", laneWidth < Math.min(longest, 12) * CHARACTER_PX);

    const head = (/** @type {string} */ name) => {
      const { role, address } = this.trace.actors.get(name) ?? {};
      const about = [role !== name && role, address !== name && address].filter(Boolean).join(" ");
      const title = `${name} ${about}`;
      return el("div", { title }, el("b", {}, name), el("small", {}, about));
    };
    fill(this.heads, el("span", { class: "time" }, "time, s"), lanes.map(head));
  }

  /**
   * @private
   * @param {number} y in pixels
   */
  rowAt(y) {
    let [low, high] = [0, this.rows.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.tops[middle + 1] <= y) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /**
   * Rows that stay in view keep their elements, so that a click or the focus is not lost.
   * @private
   * @param {boolean} [isStale] their content and places may have changed
   */
  draw(isStale = false) {
    const { scrollTop, clientHeight } = this.scroller;
    const first = this.rowAt(scrollTop - OVERSCAN_PX);
    const visible = this.rows.slice(first, this.rowAt(scrollTop + clientHeight + OVERSCAN_PX) + 1);
    for (const [row, element] of this.drawn) {
      if (visible.includes(row)) continue;
      element.remove();
      this.drawn.delete(row);
    }
    /** @type {HTMLElement | undefined} */
    let previous;
    visible.forEach((row, at) => {
      let element = this.drawn.get(row);
      if (!element) {
        element = el("button", { class: `row ${row.kind}`, onclick: () => this.press(row) });
        if (previous) previous.after(element);
        else this.sheet.prepend(element);
      }
      if (isStale || !this.drawn.has(row)) {
        const [top, bottom] = this.tops.slice(first + at, first + at + 2);
        element.style.cssText = `top: ${top}px; height: ${bottom - top}px`;
        fill(element, rowContent(row, this.layout));
      }
      element.classList.toggle("picked", row === this.picked);
      this.drawn.set(row, (previous = element));
    });
  }

  /**
   * @private
   * @param {Row} row
   */
  press(row) {
    if (row.kind === "fold") for (const packet of row.packets) this.opened.add(packet);
    else this.pick(row);
    this.refresh();
  }

  /** @param {Item | undefined} item */
  pick(item) {
    this.picked = item;
    const hint = "Pick a row to see more.";
    fill(this.detail, item ? detailContent(item) : el("p", { class: "quiet" }, hint));
  }
}

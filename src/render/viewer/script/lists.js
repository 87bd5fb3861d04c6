// Long lists and sortable tables, in which the entry that is chosen on the board is marked.

import { problemNodes } from "./chooser.js";
import { make } from "./dom.js";

/**
 * @typedef {import("./chooser.js").Chooser} Chooser
 * @typedef {import("./problems.js").Problem} Problem
 */
/**
 * @template T
 * @typedef {object} Column
 * @property {string} heading
 * @property {(row: T) => number | string | null} value What it is sorted by. Null comes last.
 * @property {(value: number, row: T) => string} [text] For a number.
 * @property {(row: T) => unknown} [isBad]
 */

/** A browser takes seconds to lay out thousands of rows, so they come in batches. */
const BATCH = 100;
const byName = new Intl.Collator("en", { numeric: true }).compare;

/** @template T */
class Batches {
  more = make("button", { className: "more", onclick: () => this.#extendTo(2 * this.#count()) });
  /** @type {T[]} */
  #entries = [];
  #parent;
  #render;
  #chooser;

  /** @param {HTMLElement} parent @param {(entry: T) => HTMLElement} render @param {Chooser} chooser */
  constructor(parent, render, chooser) {
    this.#parent = parent;
    this.#render = render;
    this.#chooser = chooser;
    chooser.watch(() => {
      const index = this.#chosen();
      // Every click on the board chooses a net, which is no reason to list thousands.
      if (chooser.chosen?.problem) this.#extendTo(index + 1);
      this.#mark()?.scrollIntoView({ block: "nearest" });
    });
  }

  #count() {
    return this.#parent.children.length;
  }

  #chosen() {
    return this.#entries.indexOf(/** @type {T} */ (this.#chooser.chosen?.entry));
  }

  #mark() {
    const node = this.#parent.children[this.#chosen()];
    this.#parent.querySelector("[aria-current]")?.removeAttribute("aria-current");
    node?.setAttribute("aria-current", "true");
    return node;
  }

  /** @param {number} count */
  #extendTo(count) {
    for (const entry of this.#entries.slice(this.#count(), count))
      this.#parent.append(this.#render(entry));
    this.more.hidden = this.#count() === this.#entries.length;
    this.more.textContent = `Show more (${this.#count()} of ${this.#entries.length})`;
    this.#mark();
  }

  /** @param {T[]} entries */
  fill(entries) {
    this.#entries = entries;
    this.#parent.replaceChildren();
    this.#extendTo(BATCH);
  }
}

/** @param {string} id @param {string} heading @param {Problem[]} problems @param {Chooser} chooser */
export function problemList(id, heading, problems, chooser) {
  if (!problems.length) return [];
  const list = make("ul", { id, className: "entries" });
  /** @param {Problem} problem */
  const entry = (problem) => {
    const onclick = () => chooser.goToProblem(problem);
    const nodes = problemNodes(problem);
    return make(
      "li",
      {},
      problem.at.length ? make("button", { onclick }, ...nodes) : make("p", {}, ...nodes),
    );
  };
  const batches = new Batches(list, entry, chooser);
  batches.fill(problems);
  return [make("h2", {}, `${heading} (${problems.length})`), list, batches.more];
}

/**
 * @template T
 * @param {Column<T>} column @param {T} row
 */
function cellText({ value, text }, row) {
  const own = value(row);
  return own === null ? "–" : typeof own === "number" && text ? text(own, row) : String(own);
}

/**
 * A table whose first column names the row.
 * @template T
 * @param {{order: string, rows: T[], badness: (row: T) => number[], columns: Column<T>[],
 *   show: (row: T) => void}} sheet `order` says in words how `badness` ranks the rows.
 * @param {Chooser} chooser
 */
export function sortableTable({ order, rows, badness, columns, show }, chooser) {
  const ranked = rows.map((row) => ({ row, keys: badness(row) }));
  ranked.sort((a, b) => a.keys.reduce((sign, key, at) => sign || b.keys[at] - key, 0));
  const worstFirst = ranked.map(({ row }) => row);
  /** @param {T} row */
  const line = (row) => {
    const cells = columns.map((column, at) => {
      const text = cellText(column, row);
      return make(
        "td",
        { className: column.isBad?.(row) ? "bad" : "" },
        at ? text : make("button", {}, text),
      );
    });
    return make("tr", { onclick: () => show(row) }, ...cells);
  };
  const [body, caption] = [make("tbody", {}), make("p", { className: "order" })];
  const batches = new Batches(body, line, chooser);
  const reset = () => {
    for (const heading of headings) heading.removeAttribute("aria-sort");
    caption.replaceChildren(order);
    batches.fill(worstFirst);
  };
  const headings = columns.map(({ heading, value }) => {
    const onclick = () => {
      const isText = worstFirst.some((row) => typeof value(row) === "string");
      const rises = cell.ariaSort ? cell.ariaSort === "descending" : isText;
      for (const other of headings) other.removeAttribute("aria-sort");
      cell.ariaSort = rises ? "ascending" : "descending";
      caption.replaceChildren(make("button", { onclick: reset }, "Back to the first order"));
      /** @param {T} a @param {T} b */
      const compare = (a, b) => {
        const [x, y] = [value(a), value(b)];
        if (x === null || y === null) return Number(x === null) - Number(y === null);
        return (rises ? 1 : -1) * (isText ? byName(String(x), String(y)) : Number(x) - Number(y));
      };
      batches.fill([...worstFirst].sort(compare));
    };
    const cell = make("th", { scope: "col" }, make("button", { onclick }, heading));
    return cell;
  });
  reset();
  const head = make("thead", {}, make("tr", {}, ...headings));
  return [caption, make("table", { className: "sortable" }, head, body), batches.more];
}

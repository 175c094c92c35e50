// The source beside a report: coloured, with each rule's name as a link.
import { html } from "./dom.js";
import { Pages } from "./pages.js";

/** @import { Piece, Range } from "./types" */

const LINE_HEIGHT = 19; // As in report.css.

/**
 * Shows the source, and returns the function that marks a range of it.
 * @param {string} text
 * @param {Piece[][]} colours By line.
 * @param {(rule: string) => string} linkTo
 */
export function showSource(text, colours, linkTo) {
  const lines = text.replace(/(\r\n?|\n)$/, "").split(/\r\n?|\n/);
  const parent = html("div", { class: "listing" });
  const scroller = html("aside", { class: "source", tabindex: 0, "aria-label": "Source" }, parent);
  document.body.append(scroller);
  /** @type {Range} */
  let marked = [-1, 0, -1, 0];

  /**
   * A part of a line, in its colours.
   * @param {number} number
   * @param {number} from
   * @param {number} to
   */
  function drawPart(number, from, to) {
    const line = lines[number] ?? "";
    const parts = [];
    for (const [first, last, role, rule] of colours[number] ?? []) {
      const [start, end] = [Math.max(first, from), Math.min(last, to)];
      if (start >= end) continue;
      // The keyboard has the same links in the diagrams, without a stop at each name.
      const link = rule === null ? {} : { href: linkTo(rule), tabindex: -1 };
      const piece = html(
        link.href ? "a" : "span",
        { "data-role": role, ...link },
        line.slice(start, end),
      );
      parts.push(line.slice(from, start), piece);
      from = end;
    }
    return [...parts, line.slice(from, to)];
  }

  /** @param {number} number */
  function drawLine(number) {
    const [first, start, last, end] = marked;
    const length = lines[number]?.length ?? 0;
    const row = { "data-line": number + 1 };
    if (number < first || number > last) return html("div", row, ...drawPart(number, 0, length));
    const [from, to] = [number === first ? start : 0, number === last ? end : length];
    const mark = html("mark", {}, ...drawPart(number, from, to));
    return html("div", row, ...drawPart(number, 0, from), mark, ...drawPart(number, to, length));
  }

  const numbers = [...lines.keys()];
  const pages = new Pages({
    scroller,
    parent,
    size: 100,
    height: LINE_HEIGHT,
    load: (/** @type {number[]} */ items) => Promise.resolve({ items, marked }),
    draw: ({ items }) => items.map(drawLine),
  });
  void pages.show(numbers);

  return async (/** @type {Range} */ range) => {
    marked = range;
    await pages.show(numbers);
    await pages.bringIntoView(range[0], (page) =>
      page.querySelector("mark")?.scrollIntoView({ block: "center", inline: "nearest" }),
    );
  };
}

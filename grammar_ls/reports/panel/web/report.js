// The host of `grammar-ls report`: the data is in the page, and the source stands in for the editor.
import { mount } from "./app.js";
import { html } from "./dom.js";
import { Pages } from "./pages.js";

/** @import { Host, Page, Range, Report } from "./types" */

const LINE_HEIGHT = 19; // As in report.css.

/**
 * Shows the source, and returns the function that marks a range of it.
 * @param {string} text
 */
function showSource(text) {
  const lines = text.replace(/(\r\n?|\n)$/, "").split(/\r\n?|\n/);
  const parent = html("div", { class: "listing" });
  const scroller = html("aside", { class: "source", tabindex: 0, "aria-label": "Source" }, parent);
  document.body.append(scroller);
  /** @type {Range} */
  let marked = [-1, 0, -1, 0];

  /** @param {number} number */
  function drawLine(number) {
    const [first, start, last, end] = marked;
    const line = lines[number] ?? "";
    const row = html("div", { "data-line": number + 1 });
    if (number < first || number > last) {
      row.append(line);
    } else {
      const [from, to] = [number === first ? start : 0, number === last ? end : line.length];
      row.append(line.slice(0, from), html("mark", {}, line.slice(from, to)), line.slice(to));
    }
    return row;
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
    const line = await pages.elementOf(range[0]);
    line?.querySelector("mark")?.scrollIntoView({ block: "center", inline: "nearest" });
  };
}

/**
 * @template T
 * @param {T | undefined} value
 */
function stored(value) {
  return value ? Promise.resolve(value) : Promise.reject(new Error("This is not in the report."));
}

/** @param {Report} report */
function showReport({ title, source, outline, parts, whys, traces }) {
  const mark = showSource(source);
  const reasons = new Map(
    whys?.map(([rule, set, token, why]) => [JSON.stringify([rule, set, token]), why]),
  );
  /** @type {Host} */
  const host = {
    outline: () => stored(outline),
    page(part, names) {
      /** @type {Page<typeof part>} */
      const { rules, tokens } = parts[part];
      const found = names.flatMap((name) => rules.find((rule) => rule.name === name) ?? []);
      // Pages are compared as JSON, and these sets are many and never change.
      const page = { rules: found, tokens, toJSON: () => names };
      return stored(page);
    },
    why: whys && ((...question) => stored(reasons.get(JSON.stringify(question)))),
    trace: (input) => stored(traces.find((trace) => trace.input === input)),
    inputs: traces.map((trace) => trace.input),
    reveal: (range) => void mark(range),
    choices: traces.length ? { tab: "Parse" } : {},
  };
  void mount(document.body, host).refresh(title);
}

/** @type {(json: string) => Report} */
const readReport = JSON.parse;
showReport(readReport(document.getElementById("report")?.textContent ?? ""));

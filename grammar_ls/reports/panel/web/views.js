// The views of a parse: its tree, the two trees of an ambiguity, its tokens and its steps.
import { html, prose } from "./dom.js";
import { collapsed, nodesOf, withExtents } from "./nodes.js";
import { drawOutline } from "./outline.js";
import { Rows } from "./rows.js";
import { stepper } from "./stepper.js";
import { centre, drawPair, drawTree } from "./tree.js";

/** @import { InputBox } from "./input.js" */
/** @import { Host, Range, Trace, TreeNode } from "./types" */
/**
 * @typedef {{ host: Host, input: InputBox, trace: Trace, open: Set<number> }} Parse
 * @typedef {{ element: HTMLElement, showToken?: (position: number) => void }} View
 */

const MAX_DRAWN = 90; // Nodes. A larger tree is an outline.

/** @type {Record<string, { has: (trace: Trace) => boolean, draw: (parse: Parse) => View }>} */
export const VIEWS = {
  "Both trees": { has: (trace) => trace.ambiguity !== null, draw: bothTrees },
  Tree: { has: (trace) => trace.tree.nodes.length > 0, draw: oneTree },
  Tokens: { has: () => true, draw: tokenList },
  Steps: { has: () => true, draw: steps },
};

/**
 * Where a node's tokens are in the input. One without tokens is the point between two.
 * @param {Trace} trace
 * @param {{ from?: number, to?: number }} node
 * @returns {Range | undefined}
 */
function rangeOf({ ranges }, { from = 0, to = 0 }) {
  const [first, last] = [ranges[from], ranges[to - 1]];
  if (first && last && from < to) return [first[0], first[1], last[2], last[3]];
  if (last) return [last[2], last[3], last[2], last[3]];
  return to ? undefined : [0, 0, 0, 0];
}

/**
 * Marks a node's text. A press also shows its production in the grammar.
 * @param {Parse} parse
 * @param {Partial<TreeNode>} node
 */
function choose({ host, input, trace }, node, isPressed = true) {
  input.mark("chosen", rangeOf(trace, node));
  input.scrollTo("chosen");
  if (isPressed && node.at) host.reveal(node.at, { keepsFocus: true });
}

/** @param {Parse} parse */
function bothTrees(parse) {
  const { text = "", trees = [], bracketed = [], position = 0 } = parse.trace.ambiguity ?? {};
  const placed = trees.map((nodes) => withExtents(nodes, position));
  const element = html(
    "div",
    { class: "scroller" },
    html("p", {}, ...prose(text)),
    drawPair(placed, (node) => choose(parse, node), parse.host.choices.collapses ?? true),
    ...(trees.length ? [] : bracketed).map((tree) => html("p", {}, html("code", {}, tree))),
  );
  return { element };
}

/**
 * @param {Parse} parse
 * @returns {View}
 */
function oneTree(parse) {
  const { host, input, trace, open } = parse;
  const nodes = (host.choices.collapses ?? true) ? collapsed(nodesOf(trace)) : nodesOf(trace);
  const leafAt = (/** @type {number} */ position) =>
    nodes.findIndex(({ kind, from }) => kind === "token" && from === position);
  if (nodes.length > MAX_DRAWN) {
    const excerpt = (/** @type {TreeNode} */ node) =>
      input.excerpt(rangeOf(trace, node) ?? [0, 0, 0, 0]);
    const outline = drawOutline(nodes, open, excerpt, (node, isPressed) =>
      choose(parse, node, isPressed),
    );
    const showToken = (/** @type {number} */ position) => {
      if (leafAt(position) >= 0) outline.show(leafAt(position));
    };
    return { element: outline.element, showToken };
  }
  const { element, shapes } = drawTree(nodes, "Parse tree", (node, index) => {
    choose(parse, node);
    highlight(index);
  });
  /** @param {number} index */
  function highlight(index) {
    shapes.forEach((shape, i) => shape.classList.toggle("current", i === index));
    const box = shapes[index]?.lastElementChild?.getBoundingClientRect();
    if (box) centre(element, box);
  }
  element.classList.add("scroller");
  return { element, showToken: (position) => highlight(leafAt(position)) };
}

/**
 * @param {Parse} parse
 * @returns {View}
 */
function tokenList(parse) {
  const { tokens, ranges, kinds, rejectedAt } = parse.trace;
  if (!tokens.length) return { element: html("p", { class: "empty" }, "The input has no tokens.") };
  /** @param {number} i */
  function drawRow(i) {
    const [range, kind, text] = [ranges[i], kinds[i], tokens[i]];
    if (!range) return html("div", { class: "note" }, "The rest are not listed.");
    return html(
      "div",
      { role: "option", class: i === rejectedAt ? "wrong" : undefined },
      html("span", { class: "place" }, `${range[0] + 1}:${range[1] + 1}`),
      html("span", { class: "lexeme" }, html("span", { class: "node token" }, text)),
      kind !== text && html("span", { class: "excerpt" }, kind ? kind : "not a token"),
    );
  }
  const rows = new Rows({ role: "listbox", "aria-label": "Tokens" }, drawRow, (i) =>
    choose(parse, { from: i, to: i + 1 }),
  );
  rows.show(ranges.length + Number(tokens.length > ranges.length));
  return { element: rows.element, showToken: (position) => rows.moveTo(position) };
}

/** @param {Parse} parse */
function steps(parse) {
  const { host, trace } = parse;
  const note = trace.stepsNote || (trace.steps.length ? "" : "This parse has no steps to show.");
  const onStep = (/** @type {number} */ from) => choose(parse, { from, to: from + 1 });
  const element = html(
    "div",
    { class: "scroller" },
    html("p", { class: "note" }, ...prose(note)),
    ...(trace.steps.length ? stepper(host, trace, onStep) : []),
  );
  return { element };
}

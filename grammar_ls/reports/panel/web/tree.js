// Draws a parse tree. Trees can be deep, so nothing here recurses.
import { html, oneStop, pressable, svg } from "./dom.js";
import { collapsed } from "./nodes.js";

/** @import { TreeNode } from "./types" */

const TREE = { letter: 7.3, padding: 12, gap: 5, level: 36, box: 20, margin: 4 };
const MAX_CHAIN_LABEL = 22; // Characters.
const SMALL_TREE = 30; // Nodes.

/**
 * @typedef {object} Placed
 * @property {TreeNode} node
 * @property {Placed | undefined} parent
 * @property {Placed[]} children
 * @property {number} width Of its own box.
 * @property {number} x
 * @property {number} y
 * @property {[number, number][]} outline How far its subtree reaches left and right, by level.
 */

/** @param {string} text */
function columnsOf(text) {
  const wide = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}]/gu;
  return text.length + (text.match(wide)?.length ?? 0);
}

/**
 * A long chain shows one end: where two trees part, or else the rule that has the children.
 * @param {TreeNode} node
 */
function labelOf({ label, chain, differs, repeats }) {
  const names = chain?.map((member) => member.label) ?? [label];
  let text = names.join(" › ");
  if (chain && text.length > MAX_CHAIN_LABEL) text = differs ? `${names[0]} › …` : `… › ${label}`;
  return repeats ? `${text} ×${repeats}` : text;
}

/**
 * Packs the children of a node as closely as their outlines allow, and centres it over them.
 * Each child's `x` is then relative to the node's.
 * @param {Placed} item
 */
function packChildren(item) {
  /** @type {[number, number][]} */
  const levels = [];
  for (const child of item.children) {
    child.outline.forEach(([left], depth) => {
      const taken = levels[depth];
      if (taken) child.x = Math.max(child.x, taken[1] + TREE.gap - left);
    });
    child.outline.splice(0).forEach(([left, right], depth) => {
      levels[depth] = [levels[depth]?.[0] ?? child.x + left, child.x + right];
    });
  }
  const middle = (item.children.at(-1)?.x ?? 0) / 2;
  for (const child of item.children) child.x -= middle;
  item.outline = [[-item.width / 2, item.width / 2]];
  for (const [left, right] of levels) item.outline.push([left - middle, right - middle]);
}

/** @param {TreeNode[]} nodes */
function layOut(nodes) {
  /** @type {Placed[]} */
  const placed = [];
  for (const node of nodes) {
    const parent = placed[node.parent];
    const width = columnsOf(labelOf(node)) * TREE.letter + TREE.padding;
    const y = parent ? parent.y + TREE.level : TREE.margin + TREE.box / 2;
    const item = { node, parent, children: [], width, x: 0, y, outline: [] };
    parent?.children.push(item);
    placed.push(item);
  }
  placed.toReversed().forEach(packChildren);
  const edges = placed[0]?.outline.flat() ?? [0];
  const left = Math.min(...edges) - TREE.margin;
  for (const item of placed) item.x += item.parent?.x ?? -left;
  return { placed, width: Math.max(...edges) + TREE.margin - left };
}

/**
 * The drawing, and the shape of each node with the edge that leads to it.
 * @param {TreeNode[]} nodes
 * @param {string} label
 * @param {(node: TreeNode, index: number) => void} onPress
 */
export function drawTree(nodes, label, onPress) {
  const { placed, width } = layOut(nodes);
  const half = TREE.box / 2;
  const shapes = placed.map(({ node, parent, width, x, y }, index) => {
    const rx = node.kind === "rule" ? 3 : half;
    const box = svg(
      "g",
      { class: `box ${node.kind}${node.differs ? " differs" : ""}` },
      svg("rect", { x: x - width / 2, y: y - half, width, height: TREE.box, rx }),
      svg("text", { x, y: y + 4 }, labelOf(node)),
      node.chain && svg("title", {}, node.chain.map((member) => member.label).join(" › ")),
    );
    if (node.at || node.from !== undefined) pressable(box, () => onPress(node, index));
    const edge = parent && svg("path", { d: `M${parent.x} ${parent.y + half}L${x} ${y - half}` });
    return svg("g", {}, edge, box);
  });
  const height = placed.reduce((lowest, { y }) => Math.max(lowest, y), 0) + half + TREE.margin;
  const viewBox = `0 0 ${width} ${height}`;
  const drawing = svg(
    "svg",
    { width, height, viewBox, role: "group", "aria-label": label },
    ...shapes,
  );
  // It shrinks to fit, but only while it can be read.
  const narrowest = width * 0.7;
  drawing.style.minWidth = `${narrowest}px`;
  return { element: oneStop(html("div", { class: "drawing tree" }, drawing)), shapes, narrowest };
}

/**
 * The two trees of an ambiguity.
 * @param {TreeNode[][]} trees
 * @param {(node: TreeNode) => void} onPress
 */
export function drawPair(trees, onPress, collapses = trees.some((t) => t.length > SMALL_TREE)) {
  const figures = trees.map((nodes, i) => {
    const label = `Tree ${i + 1}`;
    const { element, narrowest } = drawTree(
      collapses ? collapsed(nodes, true) : nodes,
      label,
      onPress,
    );
    const figure = html("figure", {}, html("figcaption", {}, label), element);
    figure.style.flex = `1 1 ${narrowest + 16}px`; // Side by side, unless they could not be read.
    return figure;
  });
  return html("div", { class: "pair" }, ...figures);
}

/**
 * Scrolls one element only, where `scrollIntoView` would move the controls out of reach too.
 * @param {HTMLElement} scroller
 * @param {DOMRect} target
 */
export function centre(scroller, target) {
  const view = scroller.getBoundingClientRect();
  if (target.left < view.left || target.right > view.right) {
    scroller.scrollLeft += target.left - view.left - (view.width - target.width) / 2;
  }
  if (target.top < view.top || target.bottom > view.bottom) {
    scroller.scrollTop += target.top - view.top - view.height / 2;
  }
}

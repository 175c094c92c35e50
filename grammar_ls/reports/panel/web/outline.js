// A parse tree that is too large to draw, as an outline whose nodes open and close.
import { html } from "./dom.js";
import { childrenOf } from "./nodes.js";
import { Rows } from "./rows.js";

/** @import { TreeNode } from "./types" */

const FIRST_ROWS = 40; // Levels are opened until there are this many.
const INDENT = 14; // Pixels.
const MAX_CHAIN = 3; // Names. A longer chain shows its ends.

/**
 * @param {TreeNode[]} nodes
 * @param {Set<number>} open It is kept up to date, so that it can outlast the outline.
 * @param {(node: TreeNode) => string} excerpt
 * @param {(node: TreeNode, isPressed: boolean) => void} onChosen
 */
export function drawOutline(nodes, open, excerpt, onChosen) {
  const children = childrenOf(nodes);
  /** @type {number[]} */ const depths = [];
  for (const { parent } of nodes) depths.push((depths[parent] ?? -1) + 1);
  /** @type {number[]} */ let visible = [];
  const rows = new Rows({ role: "tree", "aria-label": "Parse tree" }, drawRow, (row, isPressed) => {
    const node = nodes[visible[row] ?? -1];
    if (node) onChosen(node, isPressed);
  });

  function layOut() {
    const isVisible = new Uint8Array(nodes.length);
    visible = [];
    nodes.forEach(({ parent }, i) => {
      isVisible[i] = Number(parent < 0 || (isVisible[parent] && open.has(parent)));
      if (isVisible[i]) visible.push(i);
    });
    rows.show(visible.length);
  }

  /** @param {number} row */
  function toggle(row) {
    const index = visible[row] ?? 0;
    if (!open.delete(index)) open.add(index);
    layOut();
    rows.choose(row, false);
  }

  /** @param {number} row */
  function drawRow(row) {
    const index = visible[row] ?? 0;
    const node = /** @type {TreeNode} */ (nodes[index]);
    const isOpen = children[index]?.length ? open.has(index) : undefined;
    const twisty = html("span", { class: "twisty", "aria-hidden": "true" });
    twisty.addEventListener("click", (event) => {
      event.stopPropagation();
      toggle(row);
    });
    const depth = depths[index] ?? 0;
    const element = html(
      "div",
      { role: "treeitem", "aria-level": depth + 1, "aria-expanded": isOpen?.toString() },
      twisty,
      ...names(node, row),
      node.repeats ? html("span", { class: "badge" }, `×${node.repeats}`) : "",
      node.kind === "rule" && !isOpen && html("span", { class: "excerpt" }, excerpt(node)),
    );
    element.style.paddingLeft = `${depth * INDENT}px`;
    return element;
  }

  /**
   * Each rule of a chain is a link of its own.
   * @param {TreeNode} node
   * @param {number} row
   */
  function names(node, row) {
    const chain = node.chain ?? [node];
    const links = chain.map((member) => {
      const name = html("span", { class: `node ${member.kind}` }, member.label);
      name.addEventListener("click", (event) => {
        event.stopPropagation();
        rows.moveTo(row);
        onChosen(member, true);
      });
      return name;
    });
    const title = chain.map(({ label }) => label).join(" › ");
    if (links.length > MAX_CHAIN) links.splice(1, links.length - 2, html("span", { title }, "…"));
    return links.flatMap((link, i) => (i ? [html("span", { class: "note" }, "›"), link] : [link]));
  }

  rows.element.addEventListener("keydown", ({ key }) => {
    const index = visible[rows.active];
    if (index === undefined) return;
    const isParent = Boolean(children[index]?.length);
    if (key === "ArrowRight" && isParent) {
      if (open.has(index)) rows.choose(rows.active + 1, false);
      else toggle(rows.active);
    } else if (key === "ArrowLeft") {
      if (isParent && open.has(index)) toggle(rows.active);
      else rows.choose(visible.indexOf(nodes[index]?.parent ?? 0), false);
    }
  });

  if (!open.size) openFirstLevels(children, open);
  layOut();
  return {
    element: rows.element,
    /** @param {number} index Of the node to open the way to. */
    show(index) {
      for (let node = nodes[index]; node; node = nodes[node.parent]) open.add(node.parent);
      layOut();
      rows.moveTo(visible.indexOf(index));
    },
  };
}

/**
 * @param {number[][]} children
 * @param {Set<number>} open
 */
function openFirstLevels(children, open) {
  let [level, count] = [[0], 1];
  while (level.length) {
    // A node with a single token says it all in its excerpt.
    level = level.filter(
      (index) => index === 0 || children[index]?.length !== 1 || children[index + 1]?.length,
    );
    const next = level.flatMap((index) => children[index] ?? []);
    if (count > 8 && count + next.length > FIRST_ROWS) break;
    for (const index of level) open.add(index);
    [level, count] = [next, count + next.length];
  }
}

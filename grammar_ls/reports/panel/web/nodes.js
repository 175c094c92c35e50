// Parse trees as lists of nodes in preorder. Trees can be deep, so nothing here recurses.

/** @import { Trace, TreeNode } from "./types" */

const LONG_LIST = 6; // A rule that is nested in itself this often, at one end, is shown as a list.

/**
 * @param {Trace} trace
 * @returns {TreeNode[]}
 */
export function nodesOf({ tree: { productions, nodes, parents }, tokens, accepted }) {
  /** @type {TreeNode[]} */ const found = [];
  /** @type {number[]} */ const places = []; // Each ε moves the nodes after it.
  let position = 0;
  nodes.forEach((index, i) => {
    const [production, parent] = [productions[index], places[parents[i] ?? -1] ?? -1];
    places.push(found.length);
    if (!production) {
      found.push({ label: tokens[position++] ?? "", parent, kind: "token" });
      return;
    }
    found.push({ label: production.label, parent, kind: "rule", at: production.at });
    if (parents[i + 1] !== i && (accepted || production.empty))
      found.push({ label: "ε", parent: found.length - 1, kind: "empty" });
  });
  return withExtents(found, 0);
}

/**
 * Gives each node the tokens that it spans.
 * @param {TreeNode[]} nodes
 * @param {number} position Of the first token.
 */
export function withExtents(nodes, position) {
  const placed = nodes.map((node) => {
    const from = node.kind === "token" ? position++ : position;
    return { ...node, from, to: position };
  });
  for (const { parent, to } of placed.toReversed()) {
    const above = placed[parent];
    if (above) above.to = Math.max(above.to, to);
  }
  return placed;
}

/** @param {TreeNode[]} nodes */
export function childrenOf(nodes) {
  const children = nodes.map(() => /** @type {number[]} */ ([]));
  nodes.forEach(({ parent }, i) => children[parent]?.push(i));
  return children;
}

/**
 * A rule that is an only child joins its parent's `chain`, and a long recursion becomes one list.
 * @param {TreeNode[]} nodes
 * @param {boolean} keepsTop The root and its children stay apart, as two trees part there.
 */
export function collapsed(nodes, keepsTop = false) {
  const children = childrenOf(nodes);
  const listed = listMembers(nodes, children);
  /** @type {TreeNode[]} */ const kept = [];
  /** @type {number[]} */ const places = [];
  nodes.forEach((node, i) => {
    const parent = places[node.parent] ?? -1;
    const above = kept[parent];
    const isAtTop = keepsTop && (node.parent === 0 || nodes[node.parent]?.parent === 0);
    const isOnly = node.kind === "rule" && children[node.parent]?.length === 1 && !isAtTop;
    if (above && listed.has(i)) {
      above.repeats = (above.repeats ?? 1) + 1;
      places.push(parent);
    } else if (above && isOnly && !above.repeats && above.differs === node.differs) {
      const chain = [...(above.chain ?? [above]), node];
      kept[parent] = { ...node, parent: above.parent, chain };
      places.push(parent);
    } else {
      places.push(kept.push({ ...node, parent }) - 1);
    }
  });
  return kept;
}

/**
 * The nodes that carry on a long recursion of their parent's rule.
 * @param {TreeNode[]} nodes
 * @param {number[][]} children
 */
function listMembers(nodes, children) {
  /** @param {number} i */
  function next(i) {
    const [node, below] = [nodes[i], children[i] ?? []];
    const same = below.filter((c) => nodes[c]?.kind === "rule" && nodes[c].label === node?.label);
    const isAtAnEnd = same[0] === below[0] || same[0] === below.at(-1);
    // The shape of two trees of one input is the very thing to be seen.
    return same.length === 1 && isAtAnEnd && !node?.differs ? same[0] : undefined;
  }
  /** @type {Set<number>} */ const members = new Set();
  nodes.forEach((_, i) => {
    if (members.has(i)) return;
    const run = [];
    for (let member = next(i); member !== undefined; member = next(member)) run.push(member);
    if (run.length + 1 >= LONG_LIST) for (const member of run) members.add(member);
  });
  return members;
}

// The Conflicts tab: each conflict with its example, and the two trees of an ambiguity.
import { html, jump, prose } from "./dom.js";
import { leftOut, RuleList } from "./rules.js";
import { drawTree } from "./tree.js";

/** @import { Conflict, Entry, Host, Tab } from "./types" */

/**
 * @param {Host} host
 * @returns {Tab}
 */
export function conflictsTab(host) {
  const layout = { parent: html("div", {}), size: 4, height: 220 };
  const list = new RuleList(host, "conflicts", layout, (entry) =>
    html(
      "div",
      {},
      ...entry.conflicts.map((conflict) => card(host, entry, conflict)),
      leftOut(entry.more, "conflict"),
    ),
  );
  return {
    element: list.element,
    update: ({ status }, index, filter) =>
      list.show(index.conflicted, filter, {
        whenEmpty: status.tone === "good" ? "No conflicts." : "No conflicts to show.",
      }),
  };
}

/**
 * @param {Host} host
 * @param {Entry} rule
 * @param {Conflict} conflict
 */
function card(host, rule, { code, lines, at, related, ambiguity }) {
  const trees = ambiguity?.trees.map((nodes, i) => {
    const label = `Tree ${i + 1}`;
    const { element, narrowest } = drawTree(host, nodes, label);
    const figure = html("figure", {}, html("figcaption", {}, label), element);
    figure.style.flex = `1 1 ${narrowest + 16}px`; // Side by side, unless they could not be read.
    return figure;
  });
  return html(
    "article",
    { class: "card" },
    html(
      "h2",
      {},
      jump(host, rule.at, { class: "link name" }, rule.label),
      html("span", { class: "tag" }, code),
      ambiguity && code !== "ambiguous" && html("span", { class: "tag" }, "ambiguous"),
      jump(host, at, { class: "link line" }, `line ${at[0] + 1}`),
    ),
    ...lines.map((line) =>
      html("p", { class: line.startsWith(" ") ? "indented" : undefined }, ...prose(line)),
    ),
    ambiguity && html("p", {}, ...prose(ambiguity.text)),
    trees && html("div", { class: "pair" }, ...trees),
    related.length > 0 && sourceLinks(host, "ul", related),
  );
}

/**
 * Sentences that each point at some text.
 * @param {Host} host
 * @param {"ul" | "ol"} tag
 * @param {Conflict["related"]} links
 */
export function sourceLinks(host, tag, links) {
  const items = links.map(({ text, at }) =>
    html(
      "li",
      {},
      ...prose(text),
      " ",
      jump(host, at, { class: "link line" }, `line ${at[0] + 1}`),
    ),
  );
  return html(tag, { class: "links" }, ...items);
}

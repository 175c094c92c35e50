// The Diagrams tab: a railroad diagram for each rule. The server lays them out.
import { button, html, jump, oneStop, pressable, svg } from "./dom.js";
import { RuleList } from "./rules.js";

/** @import { Box, Entry, Frame, Host, Parts, Range, Tab } from "./types" */

const FOLDED_USERS = 6;

/**
 * @param {Host} host
 * @param {Frame} frame
 * @returns {Tab}
 */
export function diagramsTab(host, frame) {
  /**
   * @param {Range} at
   * @param {string} [rule]
   */
  function goTo(at, rule) {
    host.reveal(at);
    if (rule) void frame.showDiagram(rule);
  }

  /** @param {Box} box */
  function drawBox({ kind, text, x, y, width, rule, at }) {
    const shape = svg(
      "g",
      { class: `box ${kind}` },
      kind !== "note" &&
        svg("rect", { x, y: y - 11, width, height: 22, rx: kind === "rule" ? 3 : 11 }),
      svg("text", { x: x + width / 2, y: y + 4 }, text),
    );
    if (at) pressable(shape, () => goTo(at, rule));
    return shape;
  }

  /** @param {Parts["diagrams"]} entry */
  function drawUsers({ usedBy, moreUsers }) {
    if (!usedBy.length) return html("p", { class: "users note" }, "No other rule uses it.");
    const link = (/** @type {Entry} */ { name, label, at }) =>
      button({ class: "link" }, () => goTo(at, name), label);
    const shown = usedBy.length > FOLDED_USERS + 1 ? FOLDED_USERS : usedBy.length;
    const unfold = button(
      { class: "link more" },
      () => {
        const rest = usedBy.slice(shown).map(link);
        unfold.replaceWith(...rest, moreUsers ? `and ${moreUsers.toLocaleString("en")} more` : "");
        rest[0]?.focus();
      },
      `+${(usedBy.length - shown + moreUsers).toLocaleString("en")} more`,
    );
    const links = usedBy.slice(0, shown).map(link);
    return oneStop(
      html("p", { class: "users note" }, "Used by", ...links, shown < usedBy.length && unfold),
    );
  }

  const layout = { parent: html("div", {}), size: 8, height: 150 };
  const list = new RuleList(host, "diagrams", layout, (entry) => {
    const { name, label, at, width, height, track, boxes } = entry;
    const viewBox = `0 0 ${width} ${height}`;
    const attributes = {
      width,
      height,
      viewBox,
      role: "group",
      "aria-label": `Diagram of ${label}`,
    };
    const drawing = svg("svg", attributes, svg("path", { d: track }), ...boxes.map(drawBox));
    drawing.style.minWidth = `${width * 0.7}px`;
    const save = { class: "link line", "aria-label": `Save ${label} as SVG` };
    const link = {
      class: "link line",
      href: host.linkTo?.(name),
      "aria-label": `Link to ${label}`,
    };
    return html(
      "article",
      { class: "diagram" },
      html(
        "h2",
        {},
        jump(host, at, { class: "link name" }, label),
        link.href && html("a", link, "Link"),
        button(save, () => host.saveDiagram(name, drawing), "Save SVG"),
      ),
      oneStop(html("div", { class: "drawing railroad" }, drawing)),
      drawUsers(entry),
    );
  });
  return {
    element: list.element,
    update: (_, index, filter) => list.show(index.rules, filter),
    follow: list.follow,
  };
}

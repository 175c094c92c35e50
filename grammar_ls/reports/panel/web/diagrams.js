// The Diagrams tab: a railroad diagram for each rule. The server lays them out.
import { html, jump, oneStop, pressable, svg } from "./dom.js";
import { RuleList } from "./rules.js";

/** @import { Box, Host, Tab } from "./types" */

/**
 * @param {Host} host
 * @returns {Tab}
 */
export function diagramsTab(host) {
  /** @param {Box} box */
  function drawBox({ kind, text, x, y, width, rule, at }) {
    const shape = svg(
      "g",
      { class: `box ${kind}` },
      kind !== "note" &&
        svg("rect", { x, y: y - 11, width, height: 22, rx: kind === "rule" ? 3 : 11 }),
      svg("text", { x: x + width / 2, y: y + 4 }, text),
    );
    if (at) {
      pressable(shape, () => {
        host.reveal(at);
        if (rule) void scrollToRule(rule);
      });
    }
    return shape;
  }

  /** @param {string} rule */
  async function scrollToRule(rule) {
    const index = list.names.indexOf(rule);
    if (index >= 0) (await list.pages.elementOf(index))?.scrollIntoView({ block: "nearest" });
  }

  const layout = { parent: html("div", {}), size: 8, height: 130 };
  const list = new RuleList(
    host,
    "diagrams",
    layout,
    ({ label, at, width, height, track, boxes }) => {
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
      return html(
        "article",
        { class: "diagram" },
        html("h2", {}, jump(host, at, { class: "link name" }, label)),
        oneStop(html("div", { class: "drawing railroad" }, drawing)),
      );
    },
  );
  return { element: list.element, update: (_, index, filter) => list.show(index.rules, filter) };
}

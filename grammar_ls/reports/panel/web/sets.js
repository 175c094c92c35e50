// The Sets tab: FIRST and FOLLOW of each rule, and why a token is in one.
import { button, failure, html, jump, latestOnly, prose, sourceLinks } from "./dom.js";
import { chips, plainChip, RuleList } from "./rules.js";

/** @import { Host, Parts, Tab, Tokens } from "./types" */

/**
 * @param {Host} host
 * @returns {Tab}
 */
export function setsTab(host) {
  const titles = ["Rule", "FIRST", "FOLLOW"].map((title) => html("th", { scope: "col" }, title));
  const parent = html("table", { class: "sets" }, html("thead", {}, html("tr", {}, ...titles)));
  const list = new RuleList(host, "sets", { parent, size: 16, height: 48 }, (entry, tokens) =>
    setRows(host, entry, tokens),
  );
  const note = `$ is the end of input.${host.why ? " Choose a token to see why it is there." : ""}`;
  return {
    element: list.element,
    update: (_, index, filter) => list.show(index.parserRules, filter, { note }),
    follow: list.follow,
  };
}

/**
 * @param {Host} host
 * @param {Parts["sets"]} entry
 * @param {Tokens[]} tokens
 */
function setRows(host, entry, tokens) {
  const reasons = html("td", { colspan: 3, "aria-live": "polite" });
  const whyRow = html("tr", { class: "why", hidden: "" }, reasons);
  const ask = latestOnly();
  /** @type {HTMLElement | undefined} */
  let open;

  /** @param {string} set */
  const chipOf = (set) => (/** @type {string} */ token) => {
    const { why } = host;
    if (!why) return plainChip(token);
    const toggle = () => {
      open?.setAttribute("aria-expanded", "false");
      open = open === chip ? undefined : chip;
      whyRow.hidden = !open;
      if (!open) return;
      open.setAttribute("aria-expanded", "true");
      void ask(
        why(entry.name, set, token),
        ({ headline, links }) =>
          reasons.replaceChildren(
            html("p", {}, ...prose(headline)),
            sourceLinks(host, "ol", links),
          ),
        (error) => reasons.replaceChildren(failure(error)),
      );
    };
    const chip = button({ class: "chip", "aria-expanded": "false" }, toggle, token);
    return chip;
  };

  /** @param {[string, number | null] | undefined} set */
  function deeper(set) {
    if (!set) return undefined;
    const [name, members] = set;
    if (members === null) return html("p", { class: "note" }, `${name} is too large to list.`);
    return html("div", { class: "note" }, name, chips(tokens[members], plainChip, 12));
  }

  const row = html(
    "tr",
    {},
    html(
      "th",
      { scope: "row" },
      jump(host, entry.at, { class: "link name" }, entry.label),
      entry.nullable && html("div", { class: "note" }, "nullable"),
    ),
    html("td", {}, chips(tokens[entry.first], chipOf("FIRST"), 12), deeper(entry.deeper[0])),
    html("td", {}, chips(tokens[entry.follow], chipOf("FOLLOW"), 12), deeper(entry.deeper[1])),
  );
  return [row, whyRow];
}

// The Table tab: a grid, or when that would be too wide, the lookaheads that make each choice.
import { html, jump, oneStop } from "./dom.js";
import { chips, leftOut, plainChip, RuleList } from "./rules.js";

/** @import { Host, Production, Row, Tab, Tokens } from "./types" */

/**
 * @param {Host} host
 * @returns {Tab}
 */
export function tableTab(host) {
  const head = html("thead", {});
  const parent = html("table", {}, head);
  /** @type {string[] | null | undefined} */
  let columns;
  const list = new RuleList(
    host,
    "table",
    { parent, size: 10, height: 80 },
    ({ rows, more }, tokens) => {
      const drawn = rows.flatMap((row) =>
        columns ? gridRow(host, row, tokens, columns) : listRows(host, row, tokens),
      );
      const rest = leftOut(more, "row");
      const colspan = head.rows[0]?.cells.length;
      return rest ? [...drawn, html("tr", {}, html("td", { colspan }, rest))] : drawn;
    },
  );
  return {
    element: list.element,
    async update(_, index, filter) {
      if (JSON.stringify(columns) !== JSON.stringify(index.columns)) {
        columns = index.columns;
        const titles = columns
          ? ["Rule", ...columns.map((column) => html("code", {}, column)), "Productions"]
          : ["Rule", "Lookahead", "Production"];
        const cells = titles.map((title) => html("th", { scope: "col" }, title));
        head.replaceChildren(html("tr", {}, ...cells));
        parent.className = columns ? "grid" : "sparse";
        list.pages.forget();
      }
      await list.show(index.parserRules, filter, { note: index.tableNote });
    },
    follow: list.follow,
  };
}

/**
 * @param {Host} host
 * @param {Row} row
 * @param {number} rowspan
 */
function rowHeader(host, { label, note, at, more }, rowspan) {
  return html(
    "th",
    { scope: "row", rowspan },
    jump(host, at, { class: "link name" }, label),
    note && html("div", { class: "note" }, note),
    leftOut(more, "production"),
  );
}

/**
 * @param {Host} host
 * @param {Production} production
 */
function productionLink(host, { label, text, at }) {
  return jump(host, at, { class: "link production", title: text }, html("b", {}, label), " ", text);
}

/**
 * @param {Row} row
 * @param {number[]} indexes
 */
function productionsAt(row, indexes) {
  return indexes.flatMap((index) => row.productions[index] ?? []);
}

/**
 * @param {Host} host
 * @param {Row} row
 * @param {Tokens[]} tokens
 * @param {string[]} columns
 */
function gridRow(host, row, tokens, columns) {
  const chosen = new Map(
    row.choices.flatMap((choice) =>
      (tokens[choice.tokens]?.members ?? []).map((token) => [token, choice.productions]),
    ),
  );
  const cells = columns.map((column) => {
    const indexes = chosen.get(column) ?? [];
    const conflict = indexes.length > 1;
    const links = productionsAt(row, indexes).map(({ label, text, at }) => {
      const title = `${conflict ? "Conflict on" : "On"} ${column}: ${row.label} → ${text}`;
      return jump(host, at, { title, "aria-label": title }, label);
    });
    const cell = html(
      "td",
      { class: conflict ? "cell conflict" : links.length ? "cell" : undefined },
      ...links,
    );
    cell.addEventListener("click", (event) => {
      if (event.target === cell) links[0]?.click();
    });
    return cell;
  });
  const legend = html(
    "td",
    { class: "legend" },
    ...row.productions.map((production) => productionLink(host, production)),
  );
  return oneStop(html("tr", {}, rowHeader(host, row, 1), ...cells, legend));
}

/**
 * @param {Host} host
 * @param {Row} row
 * @param {Tokens[]} tokens
 */
function listRows(host, row, tokens) {
  if (!row.choices.length)
    return [html("tr", {}, rowHeader(host, row, 1), html("td", { colspan: 2 }))];
  return row.choices.map((choice, i) => {
    const conflict = choice.productions.length > 1;
    const marked = { class: conflict ? "conflict" : undefined };
    const links = productionsAt(row, choice.productions).map((production) =>
      productionLink(host, production),
    );
    return html(
      "tr",
      {},
      i === 0 && rowHeader(host, row, row.choices.length),
      html("td", marked, chips(tokens[choice.tokens], plainChip, 8)),
      oneStop(html("td", marked, conflict && html("span", { class: "tag" }, "conflict"), ...links)),
    );
  });
}

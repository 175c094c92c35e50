// The Conflicts tab: the conflicts in order of what the user must do, each with its fixes.
import { button, counted, html, jump, latestOnly, messageOf, prose, sourceLinks } from "./dom.js";
import { Pages } from "./pages.js";
import { leftOut, matching, RuleMarker } from "./rules.js";
import { drawPair } from "./tree.js";

/** @import { Conflict, Entry, Frame, Group, Host, Parts, Ranking, Tab } from "./types" */
/**
 * The conflicts of one kind in one rule. The first of a kind carries its heading.
 * @typedef {{ kind: string, rule: string, count: number, heading?: [string, string] }} Item
 */

/**
 * @param {Host} host
 * @param {Frame} frame
 * @returns {Tab}
 */
export function conflictsTab(host, frame) {
  const makeLL1 = button(
    { class: "button primary", title: "Preview a rewrite of the whole grammar" },
    () => frame.preview({ fix: "make-ll1" }),
    "Make LL(1)…",
  );
  const kinds = html("div", { class: "segments", role: "group", "aria-label": "Kind of conflict" });
  const toolbar = html("div", { class: "toolbar pinned", hidden: "" }, makeLL1, kinds);
  const [parent, empty] = [html("div", {}), html("div", {})];
  const element = html("section", { class: "scroller conflicts" }, toolbar, parent, empty);
  const pages = new Pages({
    scroller: element,
    parent,
    size: 4,
    height: 220,
    async load(/** @type {Item[]} */ items) {
      const page = await host.page("conflicts", [...new Set(items.map(({ rule }) => rule))]);
      return items.map((item) => ({ item, entry: page.rules.find((r) => r.name === item.rule) }));
    },
    draw: (found) => found.map(({ item, entry }) => marker.tag(item.rule, drawItem(item, entry))),
  });
  /** @type {RuleMarker} */
  const marker = new RuleMarker(pages);
  const ask = latestOnly();
  /** @type {Item[]} */ let items = [];
  /** @type {Ranking | undefined} */ let ranking;
  let [filter, whenEmpty, drawnKinds] = ["", "", ""];

  /**
   * @param {Item} item
   * @param {Parts["conflicts"] | undefined} entry
   */
  function drawItem({ kind, count, heading }, entry) {
    const conflicts = entry?.conflicts.filter((conflict) => conflict.kind === kind) ?? [];
    return html(
      "div",
      {},
      heading && html("p", { class: `group ${kind}` }, html("b", {}, heading[0]), " ", heading[1]),
      ...(entry ? conflicts.map((conflict) => card(host, frame, entry, conflict)) : []),
      conflicts.length > 0 && leftOut(count - conflicts.length, "conflict"),
    );
  }

  /**
   * @param {Group[]} groups
   * @param {string} chosen
   */
  function drawKinds(groups, chosen) {
    const counts = groups.map(({ rules }) => rules.reduce((sum, [, count]) => sum + count, 0));
    const all = { kind: "", title: "All", advice: "Show every conflict" };
    const key = JSON.stringify([groups.map(({ kind }) => kind), counts]);
    if (key !== drawnKinds) {
      const total = counts.reduce((sum, count) => sum + count, 0);
      const buttons = [all, ...groups].map(({ kind, title, advice }, i) => {
        const badge = html(
          "span",
          { class: "badge" },
          (counts[i - 1] ?? total).toLocaleString("en"),
        );
        return button({ value: kind, title: advice }, () => choose(kind), title, badge);
      });
      kinds.replaceChildren(...buttons);
      drawnKinds = key;
    }
    for (const each of kinds.querySelectorAll("button"))
      each.setAttribute("aria-pressed", String(each.value === chosen));
  }

  /** @param {string} kind */
  function choose(kind) {
    host.choices.kind = kind;
    host.saveChoices?.();
    element.scrollTop = 0;
    void show();
  }

  async function show() {
    const groups = ranking?.groups.filter(({ rules }) => rules.length) ?? [];
    // Once the last conflict of the chosen kind is fixed, the others come back into view.
    const chosen = groups.find(({ kind }) => kind === host.choices.kind);
    drawKinds(groups, chosen?.kind ?? "");
    items = (chosen ? [chosen] : groups).flatMap((group) => itemsOf(group, filter));
    makeLL1.hidden = !(ranking?.canMakeLL1 && host.editor);
    toolbar.hidden = !groups.length;
    const message = groups.length ? `No rule here matches “${filter}”.` : whenEmpty;
    empty.replaceChildren(items.length ? "" : html("p", { class: "empty" }, message));
    await pages.show(items);
  }

  return {
    element,
    async update({ status }, _, newFilter) {
      if (newFilter !== filter) element.scrollTop = 0;
      filter = newFilter;
      whenEmpty = status.tone === "good" ? "No conflicts." : "No conflicts to show.";
      await ask(
        host.ranking(),
        (newest) => (ranking = newest),
        (error) => {
          ranking = undefined;
          whenEmpty = messageOf(error);
        },
      );
      await show();
    },
    // The most pressing conflicts stay in view until the user moves the cursor.
    follow: (rule, cause) =>
      marker.mark(rule, cause === "cursor" ? items.findIndex((item) => item.rule === rule) : -1),
  };
}

/**
 * @param {Group} group
 * @param {string} filter
 * @returns {Item[]}
 */
function itemsOf({ kind, title, advice, rules }, filter) {
  const counts = new Map(rules);
  return matching([...counts.keys()], filter).map((rule, i) => ({
    kind,
    rule,
    count: counts.get(rule) ?? 0,
    heading: i === 0 ? [title, advice] : undefined,
  }));
}

/**
 * @param {Host} host
 * @param {Frame} frame
 * @param {Entry} rule
 * @param {Conflict} conflict
 */
function card(host, frame, rule, { code, k, lines, at, related, ambiguity, fixes }) {
  const buttons = fixes.map(({ id, title }, i) => {
    const fix = { rule: rule.name, at, fix: id };
    const look = { class: i ? "button" : "button first", title: "Preview this change" };
    return host.canPreview(fix)
      ? button(look, () => frame.preview(fix), title)
      : html("span", { class: "note" }, `Fix: ${title}.`);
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
      k !== null && html("span", { class: "tag neutral" }, `needs ${counted(k, "token")}`),
      jump(host, at, { class: "link line" }, `line ${at[0] + 1}`),
    ),
    ...lines.map((line) =>
      html("p", { class: line.startsWith(" ") ? "indented" : undefined }, ...prose(line)),
    ),
    ambiguity && html("p", {}, ...prose(ambiguity.text)),
    buttons.length > 0 && html("div", { class: "fixes" }, ...buttons),
    ambiguity && drawPair(ambiguity.trees, ({ at }) => at && host.reveal(at)),
    related.length > 0 && sourceLinks(host, "ul", related),
  );
}

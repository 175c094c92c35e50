// The frame of the panel: the verdict, the tabs and the filter. VS Code and the report mount it.
import { conflictsTab } from "./conflicts.js";
import { diagramsTab } from "./diagrams.js";
import { button, counted, failure, html, latestOnly, oneStop, prose } from "./dom.js";
import { parseTab } from "./parse.js";
import { previewPane } from "./preview.js";
import { readingTab } from "./reading.js";
import { matching } from "./rules.js";
import { setsTab } from "./sets.js";
import { tableTab } from "./table.js";

/** @import { Cause, Choices, Frame, Host, Index, Outline, Tab } from "./types" */

/**
 * @param {HTMLElement} parent
 * @param {Host} host
 */
export function mount(parent, host) {
  const { choices } = host;
  const preview = previewPane(host, () => chosenTab()?.handle.focus());
  /** @type {Frame} */
  const frame = { preview: preview.open, showDiagram };
  /** @type {Record<string, (host: Host, frame: Frame) => Tab>} */
  const makers = {
    Conflicts: conflictsTab,
    Diagrams: diagramsTab,
    Sets: setsTab,
    Table: tableTab,
    Parse: parseTab,
    Reading: readingTab,
  };
  const tabs = Object.entries(makers).map(([name, make]) => {
    const tab = make(host, frame);
    const badge = html("span", { class: "badge" });
    const handle = button({ role: "tab", id: `tab-${name}` }, () => void choose(name), name, badge);
    handle.addEventListener("focus", () => {
      if (choices.tab !== name) void choose(name);
    });
    tab.element.setAttribute("role", "tabpanel");
    tab.element.setAttribute("aria-labelledby", handle.id);
    return { ...tab, name, handle, badge };
  });
  const filter = html("input", {
    type: "search",
    placeholder: "Filter rules  /",
    "aria-label": "Filter rules",
    spellcheck: "false",
    value: choices.filter,
  });
  const header = html("header", {});
  const tabList = oneStop(html("div", { role: "tablist" }, ...tabs.map((tab) => tab.handle)));
  const body = html(
    "main",
    { hidden: "" },
    html("nav", {}, tabList, filter),
    ...tabs.map((tab) => tab.element),
    preview.element,
  );
  parent.append(html("div", { class: "panel" }, header, body));

  const ask = latestOnly();
  /** @type {Outline | undefined} */ let outline;
  /** @type {Index | undefined} */ let index;
  /** @type {string | null} */ let followed = null; // The rule that the cursor is in.

  function chosenTab() {
    return tabs.find(({ name }) => name === choices.tab);
  }

  async function showTab() {
    for (const { name, handle, element } of tabs) {
      const chosen = name === choices.tab;
      handle.setAttribute("aria-selected", String(chosen));
      handle.tabIndex = chosen ? 0 : -1;
      element.hidden = !chosen;
    }
    const tab = chosenTab();
    filter.disabled = !tab?.follow;
    if (!outline || !index) return;
    // Only now, as a hidden tab cannot be scrolled.
    if (tab?.element.classList.contains("outdated")) tab.element.scrollTop = 0;
    const drawn = outline;
    await tab?.update(outline, index, filter.value.trim());
    if (drawn === outline) tab?.element.classList.remove("outdated");
  }

  /** @param {string | undefined} tab */
  async function choose(tab) {
    const isNew = tab !== choices.tab;
    Object.assign(choices, { tab, filter: filter.value });
    host.saveChoices?.();
    if (isNew) preview.close();
    await showTab();
    if (isNew) await chosenTab()?.follow?.(followed, "view");
  }

  /** @param {string} rule */
  async function showDiagram(rule) {
    if (!matching([rule], filter.value).length) filter.value = "";
    followed = rule;
    await choose("Diagrams");
    await chosenTab()?.follow?.(rule, "cursor");
  }

  filter.addEventListener("input", () => void choose(choices.tab));
  document.addEventListener("keydown", (event) => {
    if (
      event.key !== "/" ||
      event.ctrlKey ||
      event.metaKey ||
      filter.disabled ||
      event.target === filter
    )
      return;
    event.preventDefault();
    filter.focus();
  });

  let wantsInput = false;
  function focusInput() {
    if (!wantsInput || body.hidden) return;
    wantsInput = false;
    /** @type {HTMLElement | null} */ (body.querySelector(".parse textarea"))?.focus();
  }

  return {
    /**
     * Draws the newest version of the grammar.
     * @param {string} title
     */
    async refresh(title) {
      await ask(
        host.outline(index?.digest ?? ""),
        (newest) => {
          outline = newest;
          index = newest.index ?? index;
          preview.expire(newest.revision);
          const { listed, searching, status } = newest;
          header.replaceChildren(...heading(title, newest, index?.rules.length ?? 0));
          tabs[0]?.badge.replaceChildren(listed ? listed.toLocaleString("en") : "");
          choices.tab ??=
            listed || (searching && status.tone !== "good") ? "Conflicts" : "Diagrams";
        },
        (error) => {
          outline = undefined;
          header.replaceChildren(failure(error));
        },
      );
      body.hidden = !outline;
      await showTab();
      focusInput();
    },

    /**
     * Another grammar is to be shown, with its own filter and input. The tab stays.
     * @param {Choices} earlier
     */
    restore(earlier) {
      filter.value = choices.filter = earlier.filter ?? "";
      const { input, path, start, kind } = earlier;
      Object.assign(choices, { input, path, start, kind });
      followed = null;
      preview.close();
      outline = undefined;
      for (const { element } of tabs) element.classList.add("outdated");
    },

    showDiagram,

    /**
     * The cursor is in a rule, or in none.
     * @param {string | null} rule
     * @param {Cause} cause
     */
    async follow(rule, cause) {
      if (rule === followed && cause !== "view") return;
      followed = rule;
      await chosenTab()?.follow?.(rule, cause);
    },

    async askForInput() {
      wantsInput = true;
      await choose("Parse");
      focusInput();
    },
  };
}

/**
 * @param {string} title
 * @param {Outline} outline
 * @param {number} rules
 */
function heading(title, { status, start, notes, searching }, rules) {
  const facts = [status.notation, counted(rules, "rule")];
  if (start.length) facts.push(`start ${start.join(", ")}`);
  const summary = status.summary + (searching ? " Looking for examples…" : "");
  return [
    html(
      "div",
      { class: "title" },
      html("span", { class: `verdict ${status.tone}` }, status.verdict),
      html("h1", {}, title),
      html("span", { class: "note" }, facts.join(" · ")),
    ),
    html("p", { class: "summary" }, ...prose(summary)),
    ...notes.map((note) => html("p", { class: "note" }, note)),
  ];
}

// The Reading tab: how the file was read, with a control for each guess.
import { button, failure, html, jump, latestOnly, prose, sourceLinks } from "./dom.js";
import { leftOut } from "./rules.js";

/** @import { Host, Reading, Setting, Tab } from "./types" */

const SOURCES = {
  guess: "guessed",
  default: "default",
  file: "set in this file",
  project: "set in grammar-ls.toml",
  editor: "set in the editor",
  command: "set by an option",
};

/**
 * @param {Host} host
 * @returns {Tab}
 */
export function readingTab(host) {
  const advice = host.editor
    ? "If a guess is wrong, change it here. That writes a `grammar-ls:` comment in the file."
    : "If a guess is wrong, write its setting in a comment, as in `# grammar-ls: lexer=tokens`.";
  const content = html("div", {});
  const lead = html("p", { class: "note" }, ...prose(advice));
  const element = html("section", { class: "scroller reading" }, lead, content);
  const ask = latestOnly();
  /** @type {string[]} */ let drawn = [];

  /**
   * Only the parts whose data has changed are drawn anew, as the user may be typing in another.
   * @param {Reading} reading
   */
  function draw(reading) {
    const parts = partsOf(host, reading);
    const keys = parts.map(({ data }) => JSON.stringify(data));
    const focused = document.hasFocus() && document.activeElement?.closest(".setting")?.id;
    while (content.children.length > parts.length) content.lastChild?.remove();
    parts.forEach(({ make }, i) => {
      const old = content.children[i];
      if (!old) content.append(make());
      else if (keys[i] !== drawn[i]) old.replaceWith(make());
    });
    drawn = keys;
    if (focused && !content.contains(document.activeElement))
      document.getElementById(`${focused}-value`)?.focus();
  }

  /** @param {unknown} error */
  function fail(error) {
    drawn = [];
    content.replaceChildren(failure(error));
  }

  return { element, update: () => ask(host.reading(), draw, fail) };
}

/**
 * @param {Host} host
 * @param {Reading} reading
 * @returns {{ data: unknown, make: () => HTMLElement }[]}
 */
function partsOf(host, reading) {
  const { sections, classes, tokens, moreTokens, skipped, moreSkipped } = reading;
  /** @type {Record<string, ReturnType<typeof partsOf>>} */
  const after = {
    Parsing: [{ data: [classes], make: () => html("p", { class: "classes" }, classes) }],
    Tokens: [
      { data: { tokens, moreTokens }, make: () => tokenTable(host, reading) },
      { data: { skipped, moreSkipped }, make: () => skippedText(host, reading) },
    ],
  };
  return sections.flatMap(({ title, settings }) => [
    { data: title, make: () => html("h2", {}, title) },
    ...settings.map((setting) => ({ data: setting, make: () => settingRow(host, setting) })),
    ...(after[title] ?? []),
  ]);
}

/**
 * @param {Host} host
 * @param {Setting} setting
 */
function settingRow({ editor }, { key, value, meaning, source, choices }) {
  const id = `setting-${key}`;
  const problem = html("div", { class: "problem" });
  const options = choices.map((each) =>
    html("option", { value: each.value, title: each.meaning || undefined }, each.value),
  );
  const control = choices.length
    ? html("select", { id: `${id}-value` }, ...options)
    : html("input", {
        id: `${id}-value`,
        type: "text",
        spellcheck: "false",
        title: "Enter sets it",
      });
  control.value = value;

  /** @param {string} wanted */
  async function set(wanted) {
    problem.replaceChildren();
    try {
      await editor?.set(key, wanted);
    } catch (error) {
      problem.replaceChildren(failure(error));
      if (choices.length) control.value = value;
    }
  }

  control.addEventListener("change", () => void set(control.value));
  const reset = { class: "link", "aria-label": `Reset ${key}`, title: "Take it out of the file" };
  const isStated = source !== "guess" && source !== "default";
  return html(
    "div",
    { class: "setting", id },
    html("label", { class: "name", for: control.id }, key),
    editor ? control : html("code", {}, value),
    html(
      "div",
      { class: "note" },
      meaning && `${meaning} `,
      html("span", { class: `tag ${isStated ? "stated" : "neutral"}` }, SOURCES[source]),
      " ",
      editor && source === "file" && button(reset, () => void set("auto"), "Reset"),
    ),
    problem,
  );
}

/**
 * @param {Host} host
 * @param {Reading} reading
 */
function tokenTable(host, { tokens, moreTokens }) {
  if (!tokens.length) return html("div", {});
  const titles = ["Token", "Matches", "Examples"].map((text) => html("th", { scope: "col" }, text));
  const rows = tokens.map(({ label, at, skipped, pattern, examples }) =>
    html(
      "tr",
      {},
      html(
        "th",
        { scope: "row" },
        jump(host, at, { class: "link name" }, label),
        skipped && html("div", { class: "note" }, "skipped"),
      ),
      html("td", { class: "pattern" }, pattern),
      html(
        "td",
        {},
        html("div", { class: "chips" }, ...examples.map((e) => html("span", { class: "chip" }, e))),
      ),
    ),
  );
  const head = html("thead", {}, html("tr", {}, ...titles));
  return html(
    "div",
    {},
    html("table", {}, head, html("tbody", {}, ...rows)),
    leftOut(moreTokens, "token"),
  );
}

/**
 * @param {Host} host
 * @param {Reading} reading
 */
function skippedText(host, { skipped, moreSkipped }) {
  const note = skipped.length
    ? "These parts of the file were not read as rules."
    : "None: no part of the file was passed over as prose.";
  return html(
    "div",
    {},
    html("h2", {}, "Skipped text"),
    html("p", { class: "note" }, note),
    sourceLinks(host, "ul", skipped),
    leftOut(moreSkipped, "part"),
  );
}

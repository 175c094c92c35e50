// The host of `grammar-ls report`: the data is in the page, and the source stands in for the editor.
import { mount } from "./app.js";
import { html, svg } from "./dom.js";
import { showSource } from "./source.js";

/** @import { Fix, Host, Page, Report } from "./types" */

/**
 * @template T
 * @param {T | undefined} value
 */
function stored(value) {
  return value ? Promise.resolve(value) : Promise.reject(new Error("This is not in the report."));
}

/** @param {string} rule */
function linkToRule(rule) {
  return `#${encodeURIComponent(rule)}`;
}

/**
 * Offers a drawing as a file, with the styles that it needs away from the page.
 * @param {SVGSVGElement} drawing
 * @param {string} style
 * @param {string | undefined} name
 */
function download(drawing, style, name) {
  const copy = /** @type {SVGSVGElement} */ (drawing.cloneNode(true));
  for (const each of [copy, ...copy.querySelectorAll("g")])
    for (const attribute of ["style", "role", "tabindex"]) each.removeAttribute(attribute);
  copy.prepend(
    svg("style", {}, style),
    svg("rect", { class: "page", width: "100%", height: "100%" }),
  );
  const file = new Blob([new XMLSerializer().serializeToString(copy)], { type: "image/svg+xml" });
  html("a", { href: URL.createObjectURL(file), download: name }).click();
}

/** @param {Report} report */
async function showReport(report) {
  const { outline, parts, whys, traces } = report;
  const mark = showSource(report.source, report.colours, linkToRule);
  const reasons = new Map(
    whys?.map(([rule, set, token, why]) => [JSON.stringify([rule, set, token]), why]),
  );
  const keyOf = (/** @type {Fix} */ { rule, at, fix }) => JSON.stringify([rule, at, fix]);
  const previews = new Map(report.previews.map(([fix, preview]) => [keyOf(fix), preview]));
  /** @type {Host} */
  const host = {
    outline: () => stored(outline),
    page(part, names) {
      /** @type {Page<typeof part>} */
      const { rules, tokens } = parts[part];
      const found = names.flatMap((name) => rules.find((rule) => rule.name === name) ?? []);
      // Pages are compared as JSON, and these sets are many and never change.
      const page = { rules: found, tokens, toJSON: () => names };
      return stored(page);
    },
    ranking: () => stored(report.ranking),
    reading: () => stored(report.reading),
    canPreview: (fix) => previews.has(keyOf(fix)),
    preview: (fix) => stored(previews.get(keyOf(fix))),
    why: whys && ((...question) => stored(reasons.get(JSON.stringify(question)))),
    trace: (input) => stored(traces.find((trace) => trace.input === input)),
    inputs: traces.map((trace) => trace.input),
    reveal: (range) => void mark(range),
    saveDiagram: (rule, drawing) =>
      download(drawing, report.svg.style, new Map(report.svg.names).get(rule)),
    linkTo: linkToRule,
    editor: null,
    choices: traces.length ? { tab: "Parse" } : {},
  };
  const panel = mount(document.body, host);

  /** @param {string | null | undefined} link */
  function follow(link) {
    // A browser may write a character of the link either as it is or escaped.
    const rule = parts.diagrams.rules.find(({ name }) =>
      [linkToRule(name), `#${encodeURI(name)}`].includes(link ?? ""),
    );
    if (!rule) return;
    void mark(rule.at);
    void panel.showDiagram(rule.name);
  }

  await panel.refresh(report.title);
  follow(location.hash);
  addEventListener("hashchange", () => follow(location.hash));
  // The link that is already in the address bar brings no event.
  addEventListener("click", ({ target }) => {
    const link = target instanceof Element && target.closest("a")?.getAttribute("href");
    if (link === location.hash) follow(link);
  });
}

/** @type {(json: string) => Report} */
const readReport = JSON.parse;
void showReport(readReport(document.getElementById("report")?.textContent ?? ""));

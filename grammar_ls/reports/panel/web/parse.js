// The Parse tab: an input with its start rule, the verdict, and a choice of views.
import { button, counted, failure, html, latestOnly, prose } from "./dom.js";
import { InputBox } from "./input.js";
import { inputTools, storedInputs } from "./tools.js";
import { VIEWS } from "./views.js";

/** @import { Host, Tab, Trace } from "./types" */
/** @import { View } from "./views.js" */

const PAUSE_MS = 200; // After a key, before the input is parsed.
const FOLDED_CAVEATS = 160; // Characters. More would crowd out the tree.

/**
 * @param {Host} host
 * @returns {Tab}
 */
export function parseTab(host) {
  const { choices } = host;
  const input = new InputBox();
  const tools = host.inputs
    ? storedInputs(host, host.inputs, submit)
    : inputTools(host, input, submit);
  const verdict = html("div", { class: "result", role: "status" });
  const views = parseViews(host, input);
  const element = html(
    "section",
    { class: "scroller parse" },
    tools.element,
    input.element,
    verdict,
    views.element,
  );
  const ask = latestOnly();
  /** @type {AbortController | undefined} */ let parsing;
  let [drawn, typing] = ["", 0];
  let isTyped = false; // Then the caret must stay in view, wherever the fault is.

  /** @param {Node} content */
  function showInstead(content) {
    drawn = "";
    verdict.replaceChildren(content);
    input.mark("fault", null);
    views.show(undefined);
  }

  /** @param {Trace} trace */
  function show(trace) {
    if (trace.input.replace(/\r\n?/g, "\n") !== input.area.value) return; // More has been typed.
    input.mark("fault", trace.error ?? trace.ambiguity?.at, trace.error ? "error" : "warning");
    if (!isTyped) input.scrollTo("fault");
    const key = JSON.stringify(trace);
    if (key === drawn) return;
    drawn = key;
    verdict.replaceChildren(...drawVerdict(trace, input));
    views.show(trace);
  }

  async function run() {
    clearTimeout(typing);
    parsing?.abort();
    const { signal } = (parsing = new AbortController());
    if (choices.input === undefined) {
      const advice = host.inputs
        ? "To add a parse, write this page with `grammar-ls report --input TEXT`."
        : "Type or paste an input, or open a file. It is parsed again as the grammar changes.";
      const empty = html("p", { class: "empty" }, ...prose(advice));
      await ask(Promise.resolve(empty), showInstead, () => undefined);
    } else {
      element.setAttribute("aria-busy", "true");
      await ask(host.trace(choices.input, tools.start(), signal), show, (error) =>
        showInstead(failure(error)),
      );
    }
    if (!signal.aborted) element.removeAttribute("aria-busy");
  }

  /** @param {string} text */
  function submit(text, delay = 0) {
    isTyped = delay > 0;
    input.text = choices.input = text;
    host.saveChoices?.();
    clearTimeout(typing);
    typing = setTimeout(() => void run(), delay);
  }

  input.area.readOnly = host.inputs !== null;
  input.element.hidden = host.inputs?.length === 0;
  input.area.addEventListener("input", (event) => {
    const isPasted = event instanceof InputEvent && event.inputType === "insertFromPaste";
    submit(input.text, isPasted ? 0 : PAUSE_MS);
  });
  input.area.addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
    if (key === "Enter" && (ctrlKey || metaKey)) submit(input.text); // The way to try no text.
  });
  return {
    element,
    update(outline, index) {
      if (input.text !== (choices.input ?? "")) showInstead(html("p", {}));
      input.text = choices.input ?? "";
      input.area.placeholder = outline.sample ? `An input, such as: ${outline.sample}` : "An input";
      tools.update(outline, index);
      void run(); // A long parse must not hold up the rest of the panel.
      return Promise.resolve();
    },
  };
}

/**
 * @param {Trace} trace
 * @param {InputBox} input
 */
function drawVerdict({ accepted, ambiguity, summary, hint, caveats, error }, input) {
  const tone = ambiguity ? "warning" : accepted ? "good" : accepted === null ? "neutral" : "error";
  const notes = caveats.map((caveat) => html("p", { class: "note" }, ...prose(caveat)));
  const fault = error ?? ambiguity?.at;
  const goToFault = () => {
    if (fault) input.select(fault);
    input.scrollTo("fault");
  };
  return [
    html(
      "p",
      { class: `outcome ${tone}` },
      ...prose(summary),
      fault && " ",
      fault && button({ class: "link line" }, goToFault, "Show in the input"),
    ),
    hint ? html("p", {}, ...prose(hint)) : "",
    ...(caveats.join().length > FOLDED_CAVEATS
      ? [
          html(
            "details",
            {},
            html("summary", {}, `${counted(caveats.length, "caveat")} on this result`),
            ...notes,
          ),
        ]
      : notes),
  ];
}

/**
 * The buttons that choose a view, and the view itself.
 * @param {Host} host
 * @param {InputBox} input
 */
function parseViews(host, input) {
  const { choices } = host;
  const buttons = Object.keys(VIEWS).map((name) =>
    button({ value: name }, () => change({ view: name }), name),
  );
  const collapses = html("input", { type: "checkbox" });
  const hint = "Join a rule with its only child, and show a long recursion as one list";
  const option = html("label", { class: "note", title: hint }, collapses, "Collapse chains");
  const count = html("span", { class: "note" });
  const body = html("div", { class: "view" });
  const element = html(
    "div",
    { class: "views", hidden: "" },
    html(
      "div",
      { class: "toolbar" },
      html("div", { class: "segments", role: "group", "aria-label": "View" }, ...buttons),
      option,
      count,
    ),
    body,
  );
  /** @type {Trace | undefined} */ let trace;
  /** @type {View | undefined} */ let view;
  /** @type {Set<number>} */ const open = new Set();

  /** @param {Host["choices"]} changes */
  function change(changes) {
    Object.assign(choices, changes);
    host.saveChoices?.();
    draw();
  }

  function draw() {
    element.hidden = !trace;
    if (!trace) return;
    const offered = Object.entries(VIEWS).filter(([, { has }]) => trace && has(trace));
    const [name, chosen] = offered.find(([name]) => name === choices.view) ?? offered[0] ?? [];
    for (const each of buttons) {
      each.hidden = !offered.some(([name]) => name === each.value);
      each.setAttribute("aria-pressed", String(each.value === name));
    }
    collapses.checked = choices.collapses ?? true;
    option.hidden = name === "Tokens" || name === "Steps";
    count.textContent = counted(trace.tokens.length, "token");
    input.mark("chosen", null);
    view = chosen?.draw({ host, input, trace, open });
    body.replaceChildren(view?.element ?? "");
    const { rejectedAt, tokens } = trace;
    // The tree stops short of the token at fault.
    if (rejectedAt !== null)
      view?.showToken?.(Math.min(rejectedAt, tokens.length) - Number(name === "Tree"));
  }

  function followCaret() {
    if (trace?.input !== input.text) return;
    const { line, column } = input.caret;
    const position = trace.ranges.findLastIndex(
      ([l, c]) => l < line || (l === line && c <= column),
    );
    input.mark("chosen", null);
    view?.showToken?.(Math.max(0, position));
  }

  collapses.addEventListener("change", () => {
    open.clear();
    change({ collapses: collapses.checked });
  });
  input.area.addEventListener("click", followCaret);
  input.area.addEventListener("keyup", ({ key }) => {
    if (/^(Arrow|Page|Home|End)/.test(key)) followCaret();
  });
  return {
    element,
    /** @param {Trace | undefined} newest */
    show(newest) {
      // An edit that leaves the tree as it was also leaves the user's place in it.
      const isSame = String(newest?.tree.parents) === String(trace?.tree.parents);
      const top = view?.element.scrollTop ?? 0;
      if (!isSame) open.clear();
      if (newest?.ambiguity && !trace?.ambiguity) choices.view = undefined;
      trace = newest;
      draw();
      if (isSame && view) view.element.scrollTop = top;
    },
  };
}

// The Parse tab: an input box, and the parser's steps with the stack and the growing tree.
import { button, failure, html, jump, latestOnly, prose } from "./dom.js";
import { drawTree } from "./tree.js";

/** @import { Host, Step, Tab, Trace } from "./types" */

const SHOWN = { tokens: 30, stack: 12, steps: 12 };

/**
 * @param {Host} host
 * @returns {Tab}
 */
export function parseTab(host) {
  const name = { "aria-label": "Input to parse" };
  const input = host.inputs
    ? html(
        "select",
        name,
        ...host.inputs.map((text) => html("option", { value: text }, text || "ε")),
      )
    : html("input", { ...name, type: "text", spellcheck: "false" });
  const result = html("div", {});
  const element = html("section", { class: "scroller parse" }, input, result);
  const ask = latestOnly();
  let drawn = "";
  let typing = 0;

  /** @param {Node} content */
  function showInstead(content) {
    drawn = "";
    result.replaceChildren(content);
  }

  async function run() {
    clearTimeout(typing);
    if (host.inputs?.length === 0) {
      input.hidden = true;
      const advice = "To add a parse, write this page with `grammar-ls report --input TEXT`.";
      showInstead(html("p", { class: "empty" }, ...prose(advice)));
    } else if (host.inputs || host.choices.input !== undefined) {
      await ask(
        host.trace(input.value),
        (trace) => {
          const text = JSON.stringify(trace);
          if (text !== drawn) result.replaceChildren(...drawTrace(host, trace));
          drawn = text;
        },
        (error) => showInstead(failure(error)),
      );
    } else {
      showInstead(html("p", { class: "empty" }, "Type an input to step through its parse."));
    }
  }

  /** @param {number} delay */
  function submit(delay) {
    host.choices.input = input.value;
    host.saveChoices?.();
    clearTimeout(typing);
    typing = setTimeout(() => void run(), delay);
  }

  input.addEventListener("input", () => submit(200));
  element.addEventListener("keydown", (event) => {
    if (event.target === input && event.key === "Enter") submit(0);
  });
  return {
    element,
    update({ sample }) {
      if (!host.inputs) input.value = host.choices.input ?? "";
      input.setAttribute("placeholder", sample ? `An input, such as: ${sample}` : "An input");
      return run();
    },
  };
}

/**
 * @param {Host} host
 * @param {Trace} trace
 */
function drawTrace(host, trace) {
  const tone = trace.accepted ? "good" : trace.accepted === null ? "neutral" : "error";
  const outcome = [
    html("p", { class: `outcome ${tone}`, role: "status" }, ...prose(trace.summary)),
    ...trace.notes.map((note) => html("p", { class: "note" }, ...prose(note))),
  ];
  if (trace.steps.length) return [...outcome, ...stepper(host, trace)];
  const position = trace.rejectedAt ?? trace.tokens.length;
  const tape = html("div", { class: "chips tape" }, ...tapeAt(trace, position));
  return [...outcome, tape, drawTree(host, trace.nodes, "Parse tree").element];
}

/**
 * @param {Trace} trace
 * @param {number} position
 */
function tapeAt({ tokens, rejectedAt }, position) {
  const all = [...tokens, "$"];
  const from = Math.max(0, position - SHOWN.tokens / 2);
  const shown = all.slice(from, from + SHOWN.tokens).map((token, i) => {
    const at = from + i;
    const state = at === rejectedAt ? "wrong" : at < position ? "read" : "";
    return html("span", { class: `chip ${state} ${at === position ? "next" : ""}` }, token);
  });
  return [from > 0 ? "…" : "", ...shown, from + SHOWN.tokens < all.length ? "…" : ""];
}

/**
 * @param {Step} step
 * @param {number} limit
 */
function stackOf({ stack, depth }, limit) {
  return depth > limit ? [...stack.slice(0, limit), "…"] : [...stack, "$"];
}

/**
 * @param {Host} host
 * @param {Trace} trace
 */
function stepper(host, trace) {
  const { steps, nodes, tokens } = trace;
  const last = steps.length - 1;
  const slider = html("input", { type: "range", min: 0, max: last, "aria-label": "Step" });
  const counter = html("span", { class: "note counter" });
  const action = html("p", { class: "action", "aria-live": "polite" });
  const tape = html("div", { class: "chips tape" });
  const stack = html("ol", { class: "stack", "aria-label": "Stack, top first" });
  const rows = html("tbody", {});
  const tree = drawTree(host, nodes, "Parse tree");

  /** @param {number} wanted */
  function goTo(wanted) {
    const now = Math.min(Math.max(wanted, 0), last);
    const step = steps[now];
    if (!step) return;
    slider.value = String(now);
    counter.textContent = `Step ${now + 1} of ${steps.length}`;
    action.replaceChildren(step.at ? jump(host, step.at, {}, step.text) : step.text);
    tape.replaceChildren(...tapeAt(trace, step.position));
    stack.replaceChildren(...stackOf(step, SHOWN.stack).map((symbol) => html("li", {}, symbol)));
    nodes.forEach(({ step: added = 0, parent }, i) => {
      const waiting = (nodes[parent]?.step ?? 0) <= now ? "waiting" : "unseen";
      tree.shapes[i]?.setAttribute("class", added < now ? "" : added === now ? "current" : waiting);
    });
    const newest = tree.element.querySelector(".current > .box")?.getBoundingClientRect();
    if (newest) centre(tree.element, newest);
    const from = Math.max(0, Math.min(now - SHOWN.steps / 2, steps.length - SHOWN.steps));
    rows.replaceChildren(
      ...steps.slice(from, from + SHOWN.steps).map((each, i) => stepRow(each, from + i, now)),
    );
  }

  /**
   * @param {Step} step
   * @param {number} number
   * @param {number} now
   */
  function stepRow(step, number, now) {
    const rest = tokens.slice(step.position, step.position + 8);
    rest.push(step.position + 8 < tokens.length ? "…" : "$");
    const texts = [String(number + 1), stackOf(step, 6).join(" "), rest.join(" "), step.text];
    const current = number === now ? "step" : undefined;
    const row = html(
      "tr",
      { "aria-current": current },
      ...texts.map((text) => html("td", {}, text)),
    );
    row.addEventListener("click", () => goTo(number));
    return row;
  }

  /** @type {(title: string, sign: string, target: () => number) => HTMLElement} */
  const control = (title, sign, target) =>
    button({ class: "control", title, "aria-label": title }, () => goTo(target()), sign);
  slider.addEventListener("input", () => goTo(slider.valueAsNumber));
  goTo(last);
  const titles = ["", "Stack", "Input", "Action"].map((title) =>
    html("th", { scope: "col" }, title),
  );
  return [
    html(
      "div",
      { class: "controls" },
      control("First step", "«", () => 0),
      control("Previous step", "‹", () => slider.valueAsNumber - 1),
      control("Next step", "›", () => slider.valueAsNumber + 1),
      control("Last step", "»", () => last),
      slider,
      counter,
    ),
    tape,
    action,
    html(
      "div",
      { class: "machine" },
      html("figure", {}, html("figcaption", {}, "Stack"), stack),
      html("figure", {}, html("figcaption", {}, "Tree"), tree.element),
    ),
    html("table", { class: "steps" }, html("thead", {}, html("tr", {}, ...titles)), rows),
  ];
}

/**
 * Scrolls one element only, where `scrollIntoView` would move the controls out of reach too.
 * @param {HTMLElement} scroller
 * @param {DOMRect} target
 */
function centre(scroller, target) {
  const view = scroller.getBoundingClientRect();
  if (target.left < view.left || target.right > view.right) {
    scroller.scrollLeft += target.left - view.left - (view.width - target.width) / 2;
  }
  if (target.top < view.top || target.bottom > view.bottom) {
    scroller.scrollTop += target.top - view.top - view.height / 2;
  }
}

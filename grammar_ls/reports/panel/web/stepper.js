// The steps of an LL parse, with the stack and the growing tree.
import { button, html, jump } from "./dom.js";
import { centre, drawTree } from "./tree.js";

/** @import { Host, Step, Trace } from "./types" */

const SHOWN = { tokens: 30, stack: 12, steps: 12 };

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
 * @param {(position: number) => void} onStep It is given the next token, when the user steps.
 */
export function stepper(host, trace, onStep) {
  const { steps, nodes, tokens } = trace;
  const last = steps.length - 1;
  const slider = html("input", { type: "range", min: 0, max: last, "aria-label": "Step" });
  const counter = html("span", { class: "note counter" });
  const action = html("p", { class: "action", "aria-live": "polite" });
  const tape = html("div", { class: "chips tape" });
  const stack = html("ol", { class: "stack", "aria-label": "Stack, top first" });
  const rows = html("tbody", {});
  const tree = drawTree(nodes, "Parse tree", ({ at }) => at && host.reveal(at));

  /** @param {number} wanted */
  function goTo(wanted) {
    const now = Math.min(Math.max(wanted, 0), last);
    const step = steps[now];
    if (!step) return;
    slider.value = String(now);
    if (slider.isConnected) onStep(step.position);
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

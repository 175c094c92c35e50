// The row above the input of the Parse tab.
import { button, failure, html, prose } from "./dom.js";

/** @import { InputBox } from "./input.js" */
/** @import { Host, Index, Outline } from "./types" */

/**
 * A report has only the inputs that it was written with.
 * @param {Host} host
 * @param {string[]} inputs
 * @param {(text: string) => void} submit
 */
export function storedInputs(host, inputs, submit) {
  const options = inputs.map((text) => html("option", {}, text.slice(0, 80) || "ε"));
  const select = html("select", {}, ...options);
  select.addEventListener("change", () => submit(inputs[select.selectedIndex] ?? ""));
  host.choices.input = inputs[0];
  const element = html("div", { class: "toolbar" }, html("label", {}, "Input", select));
  element.hidden = inputs.length < 2;
  return { element, start: () => undefined, update: () => undefined };
}

/**
 * The start rule, and the buttons that open a file and save a test.
 * @param {Host} host
 * @param {InputBox} input
 * @param {(text: string) => void} submit
 */
export function inputTools(host, input, submit) {
  const { choices, editor } = host;
  const start = html("select", {});
  const message = html("div", { class: "message", role: "status" });
  /** @type {string[]} */ let startRules = [];
  let listed = "";

  /** @param {() => Promise<string | undefined>} action */
  async function report(action) {
    message.replaceChildren();
    try {
      const news = await action();
      if (news) message.replaceChildren(html("p", { class: "note" }, ...prose(news)));
    } catch (error) {
      message.replaceChildren(failure(error));
    }
  }

  async function openFile() {
    const file = await editor?.openInput();
    if (!file) return undefined;
    choices.path = file.path;
    submit(file.text);
    return `Read \`${file.name}\`. Changes here are not saved to it.`;
  }

  /** @param {boolean} accept */
  async function saveTest(accept) {
    if (start.value && !startRules.includes(start.value))
      throw new Error("A test runs from the grammar's own start rule. Choose that one first.");
    if (choices.input === undefined)
      throw new Error("Type an input first, or ε for the empty one.");
    const saved = await editor?.addExample(choices.input, accept, choices.path);
    return saved && `Added \`${saved.comment}\` at line ${saved.line + 1}.`;
  }

  const saveButton = (/** @type {"accept" | "reject"} */ kind) =>
    button(
      { class: "button", title: `Add a test to the grammar: it must ${kind} this input` },
      () => void report(() => saveTest(kind === "accept")),
      `Save as ${kind} test`,
    );
  start.addEventListener("change", () => {
    choices.start = start.value;
    if (choices.input === undefined) host.saveChoices?.();
    else submit(choices.input);
  });
  input.area.addEventListener("input", () => message.replaceChildren());
  const element = html(
    "div",
    {},
    html(
      "div",
      { class: "toolbar" },
      html("label", { class: "start" }, "Start rule", start),
      button({ class: "button" }, () => void report(openFile), "Open file…"),
      html("div", { class: "buttons" }, saveButton("accept"), saveButton("reject")),
    ),
    message,
  );
  return {
    element,
    start: () => start.value || undefined,
    /** @type {(outline: Outline, index: Index) => void} */
    update(outline, { parserRules }) {
      ({ startRules } = outline);
      const key = JSON.stringify([startRules, parserRules]);
      if (key !== listed) {
        const usual = html("option", { value: "" }, outline.start.join(", "));
        const rules = html("optgroup", { label: "Any rule" });
        for (const rule of parserRules) rules.append(html("option", { value: rule }, rule));
        start.replaceChildren(html("optgroup", { label: "The grammar's start" }, usual), rules);
        message.replaceChildren();
      }
      listed = key;
      start.value = parserRules.includes(choices.start ?? "") ? (choices.start ?? "") : "";
    },
  };
}

// Building blocks. Text only ever enters the page as text nodes, so a grammar cannot inject markup.

/** @import { Host, Range } from "./types" */
/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {Record<string, string | number | undefined>} Attributes */

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) element.setAttribute(name, String(value));
  }
  for (const child of children) if (child) element.append(child);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function html(tag, attributes, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function svg(tag, attributes, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * @param {Attributes} attributes
 * @param {() => void} action
 * @param {Child[]} children
 */
export function button(attributes, action, ...children) {
  const element = html("button", { type: "button", ...attributes }, ...children);
  element.addEventListener("click", action);
  return element;
}

/**
 * A link to the grammar's text.
 * @param {Host} host
 * @param {Range} at
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function jump(host, at, attributes, ...children) {
  const usual = { class: "link", title: `Go to line ${at[0] + 1}` };
  return button({ ...usual, ...attributes }, () => host.reveal(at), ...children);
}

/**
 * Makes a shape in a drawing act as a button.
 * @param {SVGElement} shape
 * @param {() => void} action
 */
export function pressable(shape, action) {
  shape.setAttribute("role", "button");
  shape.addEventListener("click", action);
  shape.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    action();
  });
}

/**
 * Makes the buttons in a group one stop for Tab. Arrow keys, Home and End move among them.
 * @template {HTMLElement} E
 * @param {E} group
 */
export function oneStop(group) {
  const members = () =>
    /** @type {HTMLElement[]} */ ([...group.querySelectorAll("button, [role=button]")]);
  /** @param {unknown} stop */
  const moveStop = (stop) => {
    for (const member of members()) member.tabIndex = member === stop ? 0 : -1;
  };
  moveStop(members()[0]);
  group.addEventListener("focusin", (event) => {
    if (members().some((member) => member === event.target)) moveStop(event.target);
  });
  group.addEventListener("keydown", (event) => {
    const all = members();
    const at = all.findIndex((member) => member === event.target);
    /** @type {Record<string, number>} */
    const moves = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: all.length - 1 };
    const next = all[moves[event.key] ?? -1];
    if (!next || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    next.focus();
  });
  return group;
}

/**
 * A message of the server's, in which backticks enclose grammar text.
 * @param {string} text
 */
export function prose(text) {
  return text.split(/`(`|[^`]+)`/).map((part, i) => (i % 2 ? html("code", {}, part) : part));
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * Sentences that each point at some text.
 * @param {Host} host
 * @param {"ul" | "ol"} tag
 * @param {{ text: string, at: Range }[]} links
 */
export function sourceLinks(host, tag, links) {
  const items = links.map(({ text, at }) =>
    html(
      "li",
      {},
      ...prose(text),
      " ",
      jump(host, at, { class: "link line" }, `line ${at[0] + 1}`),
    ),
  );
  return html(tag, { class: "links" }, ...items);
}

/** @param {unknown} error */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}

/** @param {unknown} error */
export function failure(error) {
  return html("p", { class: "failure", role: "alert" }, ...prose(messageOf(error)));
}

/**
 * Of several calls that overlap, only the last one's answer is used.
 * @returns {<T>(answer: Promise<T>, use: (value: T) => void, fail: (error: unknown) => void) => Promise<void>}
 */
export function latestOnly() {
  let latest = 0;
  return async (answer, use, fail) => {
    const turn = ++latest;
    try {
      const value = await answer;
      if (turn === latest) use(value);
    } catch (error) {
      if (turn === latest) fail(error);
    }
  };
}

// The text box of the Parse tab, with line numbers and with marks behind its text.
import { html } from "./dom.js";

/** @import { Range } from "./types" */

export class InputBox {
  area = html("textarea", { "aria-label": "Input to parse", spellcheck: "false", wrap: "off" });
  #numbers = html("pre", { class: "numbers", "aria-hidden": "true" });
  // Unseen copies of the text carry the marks, and give the box its size.
  #layers = {
    fault: html("pre", { class: "fault", "aria-hidden": "true" }),
    chosen: html("pre", { class: "chosen", "aria-hidden": "true" }),
  };
  element = html(
    "div",
    { class: "input" },
    this.#numbers,
    html("div", { class: "layers" }, ...Object.values(this.#layers), this.area),
  );
  /** @type {number[]} */ #starts = [0];
  #newline = "\n";

  constructor() {
    this.area.addEventListener("input", () => this.#redraw());
    this.#redraw();
  }

  /** A text box holds only LF, but a grammar may want the CRLF of a file. */
  get text() {
    return this.area.value.replaceAll("\n", this.#newline);
  }

  set text(text) {
    if (text === this.text) return;
    this.#newline = text.includes("\r\n") ? "\r\n" : "\n";
    this.area.value = text;
    this.#redraw();
  }

  /** The line and column of the caret. */
  get caret() {
    const offset = this.area.selectionStart;
    const line = this.#starts.findLastIndex((start) => start <= offset);
    return { line, column: offset - (this.#starts[line] ?? 0) };
  }

  #redraw() {
    const lines = this.area.value.split("\n");
    let offset = 0;
    this.#starts = lines.map((line) => (offset += line.length + 1) - line.length - 1);
    this.#numbers.textContent = lines.map((_, i) => i + 1).join("\n");
    this.mark("fault", null);
    this.mark("chosen", null);
  }

  /** @param {Range} range */
  #offsets([first, start, last, end]) {
    return { from: (this.#starts[first] ?? 0) + start, to: (this.#starts[last] ?? 0) + end };
  }

  /**
   * @param {"fault" | "chosen"} name
   * @param {Range | null | undefined} range
   * @param {string} [tone]
   */
  mark(name, range, tone) {
    const text = `${this.area.value} `; // The space keeps a last empty line, and shows the end.
    const layer = this.#layers[name];
    if (!range) {
      layer.textContent = name === "fault" ? text : "";
      return;
    }
    const { from, to } = this.#offsets(range);
    const marked = html("mark", { class: tone }, text.slice(from, to));
    layer.replaceChildren(text.slice(0, from), marked, text.slice(to));
  }

  /** @param {"fault" | "chosen"} name */
  scrollTo(name) {
    const mark = this.#layers[name].querySelector("mark")?.getClientRects()[0];
    if (!mark) return;
    const { element } = this;
    const { top, left } = element.getBoundingClientRect();
    const [x, y] = [mark.left - left - this.#numbers.offsetWidth, mark.top - top];
    if (y < 0 || y + mark.height > element.clientHeight)
      element.scrollTop += y - element.clientHeight / 3;
    if (x < 0 || x > element.clientWidth - 90) element.scrollLeft += x - element.clientWidth / 3;
  }

  /** @param {Range} range */
  select(range) {
    const { from, to } = this.#offsets(range);
    this.area.focus({ preventScroll: true });
    this.area.setSelectionRange(from, to);
  }

  /**
   * The start of a range's text, on one line.
   * @param {Range} range
   */
  excerpt(range) {
    const { from, to } = this.#offsets(range);
    return this.area.value.slice(from, Math.min(to, from + 200)).replace(/\s+/g, " ");
  }
}

// A list of rows of one height, of which only those in view are drawn. One row is the active one.
import { html } from "./dom.js";

const ROW_HEIGHT = 22; // As in parse.css.
const SPARE_ROWS = 10;

export class Rows {
  active = -1;
  #count = 0;
  #content = html("div", { role: "presentation" });

  /**
   * @param {{ role: string, "aria-label": string }} attributes
   * @param {(index: number) => HTMLElement} draw
   * @param {(index: number, isPressed: boolean) => void} onActive Enter and a click press a row.
   */
  constructor(attributes, draw, onActive) {
    this.draw = draw;
    this.onActive = onActive;
    this.element = html("div", { class: "rows", tabindex: 0, ...attributes }, this.#content);
    this.element.addEventListener("scroll", () => this.#redraw());
    this.element.addEventListener("keydown", (event) => this.#onKey(event));
    new ResizeObserver(() => this.#redraw()).observe(this.element);
  }

  /** @param {number} count */
  show(count) {
    this.#count = count;
    this.#content.style.height = `${count * ROW_HEIGHT}px`;
    this.#redraw();
  }

  /** @param {number} index */
  moveTo(index) {
    const { element } = this;
    this.active = Math.max(0, Math.min(index, this.#count - 1));
    const top = this.active * ROW_HEIGHT;
    const lowest = top + ROW_HEIGHT - element.clientHeight;
    const nearest = Math.min(top, Math.max(element.scrollTop, lowest));
    const isFar = Math.abs(nearest - element.scrollTop) > ROW_HEIGHT;
    element.scrollTop = isFar ? (top + lowest) / 2 : nearest;
    this.#redraw();
  }

  /**
   * @param {number} index
   * @param {boolean} isPressed
   */
  choose(index, isPressed) {
    this.moveTo(index);
    this.onActive(this.active, isPressed);
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const [at, page] = [this.active, Math.floor(this.element.clientHeight / ROW_HEIGHT)];
    /** @type {Record<string, number>} */
    const moves = {
      ArrowUp: at - 1,
      ArrowDown: at + 1,
      PageUp: at - page,
      PageDown: at + page,
      Home: 0,
      End: this.#count - 1,
      Enter: at,
      " ": at,
    };
    const target = moves[event.key];
    if (target === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    this.choose(target, event.key === "Enter" || event.key === " ");
  }

  #redraw() {
    const { scrollTop, clientHeight } = this.element;
    const first = Math.max(0, Math.floor(scrollTop / ROW_HEIGHT) - SPARE_ROWS);
    const end = Math.min(this.#count, (scrollTop + clientHeight) / ROW_HEIGHT + SPARE_ROWS);
    const rows = [];
    for (let index = first; index < end; index++) {
      const row = this.draw(index);
      row.id = `row-${index}`;
      row.setAttribute("aria-selected", String(index === this.active));
      row.addEventListener("click", () => this.choose(index, true));
      rows.push(row);
    }
    this.#content.style.paddingTop = `${first * ROW_HEIGHT}px`;
    this.#content.replaceChildren(...rows);
    this.element.setAttribute("aria-activedescendant", `row-${this.active}`);
  }
}

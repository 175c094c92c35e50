// A long list, of which only the pages in view are asked for and drawn.
import { failure, html, latestOnly } from "./dom.js";

const MARGIN = 300; // How far out of view a page is still drawn, in pixels.
const SCROLL_ROUNDS = 5;

/**
 * @template Item, Data
 * @typedef {object} Paging
 * @property {HTMLElement} scroller
 * @property {HTMLElement} parent Pages become its last children: `tbody` elements, in a table.
 * @property {number} size Items to a page.
 * @property {number} height Of an item that has not been drawn yet.
 * @property {(items: Item[]) => Promise<Data>} load
 * @property {(data: Data) => Node[]} draw
 */

/** @template Item, Data */
export class Pages {
  /** @type {Item[]} */ #items = [];
  /** @type {{ element: HTMLElement, drawn: string, ask: ReturnType<typeof latestOnly>, filling?: Promise<void> }[]} */
  #pages = [];

  /** @param {Paging<Item, Data>} paging */
  constructor(paging) {
    this.paging = paging;
    /** @type {Map<Element, number>} */
    this.numbers = new Map();
    this.observer = new IntersectionObserver(
      (entries) => {
        for (const { target, isIntersecting } of entries) {
          const number = this.numbers.get(target) ?? -1;
          if (!isIntersecting) this.#release(number);
          else if (!this.#pages[number]?.drawn) void this.#fill(number);
        }
      },
      { root: paging.scroller, rootMargin: `${MARGIN}px 0px` },
    );
  }

  /**
   * Pages keep their place and their old content until the new has come, so nothing flickers.
   * @param {Item[]} items
   */
  async show(items) {
    const { parent, size, height } = this.paging;
    const count = Math.ceil(items.length / size);
    this.#items = items;
    for (const { element } of this.#pages.splice(count)) {
      this.observer.unobserve(element);
      this.numbers.delete(element);
      element.remove();
    }
    for (let number = this.#pages.length; number < count; number++) {
      const element = html(parent instanceof HTMLTableElement ? "tbody" : "div", {});
      element.append(this.#block(height * Math.min(size, items.length - number * size)));
      this.#pages.push({ element, drawn: "", ask: latestOnly() });
      this.numbers.set(element, number);
      parent.append(element);
      this.observer.observe(element);
    }
    await Promise.all(
      this.#pages.map(async ({ element }, number) => {
        if (this.#isNear(element) || element.contains(document.activeElement))
          await this.#fill(number);
        else this.#release(number);
      }),
    );
  }

  /** Makes the next `show` draw even the pages whose data is the same. */
  forget() {
    for (const page of this.#pages) page.drawn &&= "outdated";
  }

  /**
   * The pages that come into view with an item change their height as they are drawn, and so move
   * it. Then `scroll` is called again.
   * @param {number} index
   * @param {(page: HTMLElement) => void} scroll It is given the page that holds the item.
   */
  async bringIntoView(index, scroll) {
    const number = Math.floor(index / this.paging.size);
    for (let round = 0, blank = [number]; round < SCROLL_ROUNDS && blank.length; round++) {
      await Promise.all(blank.map((each) => this.#ensure(each)));
      await this.#ensure(number);
      const page = this.#pages[number];
      if (page) scroll(page.element);
      blank = this.#pages.flatMap(({ element, drawn }, each) =>
        !drawn && this.#isNear(element) ? [each] : [],
      );
    }
  }

  /** @param {number} number */
  async #ensure(number) {
    const page = this.#pages[number];
    if (!page?.drawn) await this.#fill(number);
    await page?.filling; // A later request may have taken the place of that one.
  }

  /** @param {HTMLElement} element */
  #isNear(element) {
    const view = this.paging.scroller.getBoundingClientRect();
    const { top, bottom } = element.getBoundingClientRect();
    return view.height > 0 && bottom >= view.top - MARGIN && top <= view.bottom + MARGIN;
  }

  /** @param {number} number */
  async #fill(number) {
    const page = this.#pages[number];
    const { size, load, draw } = this.paging;
    if (!page) return;
    page.filling = page.ask(
      load(this.#items.slice(number * size, (number + 1) * size)),
      (data) => {
        // An unchanged page keeps its focus, and whatever the user has opened in it.
        const drawn = JSON.stringify(data);
        if (drawn !== page.drawn) page.element.replaceChildren(...draw(data));
        page.drawn = drawn;
      },
      (error) => {
        page.element.replaceChildren(this.#block(0, failure(error)));
        page.drawn = "";
      },
    );
    await page.filling;
  }

  /** @param {number} number */
  #release(number) {
    const page = this.#pages[number];
    const height = page?.drawn && page.element.getBoundingClientRect().height;
    // A page in a hidden tab has no height, and is kept for when the tab is shown again.
    if (!height || page.element.contains(document.activeElement)) return;
    page.element.replaceChildren(this.#block(height));
    page.drawn = "";
  }

  /**
   * @param {number} height
   * @param {Node} [content]
   */
  #block(height, content) {
    const block = html("div", {}, content);
    block.style.minHeight = `${height}px`;
    // Every table has two columns. A wider span would add more, which share a fixed layout's width.
    return this.paging.parent instanceof HTMLTableElement
      ? html("tr", { class: "blank" }, html("td", { colspan: 2 }, block))
      : block;
  }
}

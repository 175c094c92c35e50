// What the tabs that list rules have in common.
import { button, counted, html, oneStop } from "./dom.js";
import { Pages } from "./pages.js";

/** @import { Host, Page, Parts, Tab, Tokens } from "./types" */

const FOLDED_MEMBERS = 24;

/**
 * The names that hold every word of the filter, with an exact match first.
 * @param {string[]} names
 * @param {string} filter
 */
export function matching(names, filter) {
  const wanted = filter
    .toLowerCase()
    .replace(/[<>⟨⟩]/g, "")
    .trim();
  const words = wanted.split(/\s+/);
  const found = names.filter((name) => words.every((word) => name.toLowerCase().includes(word)));
  const exact = found.findIndex((name) => name.toLowerCase() === wanted);
  if (exact > 0) found.unshift(...found.splice(exact, 1));
  return found;
}

/** Marks the rule that the cursor is in, among the pages of a list. */
export class RuleMarker {
  /** @type {string | null} */ #rule = null;

  /** @param {Pick<Pages<never, never>, "bringIntoView"> & { paging: { scroller: HTMLElement } }} pages */
  constructor(pages) {
    this.pages = pages;
  }

  /**
   * @template {HTMLElement} E
   * @param {string} rule
   * @param {E} element
   */
  tag(rule, element) {
    element.dataset.rule = rule;
    element.classList.toggle("followed", rule === this.#rule);
    return element;
  }

  /**
   * @param {string | null} rule
   * @param {number} index Of the item to bring into view, or -1.
   */
  async mark(rule, index) {
    const { scroller } = this.pages.paging;
    this.#rule = rule;
    for (const each of scroller.querySelectorAll("[data-rule]"))
      each.classList.toggle("followed", each.getAttribute("data-rule") === rule);
    if (index < 0) return;
    await this.pages.bringIntoView(index, (page) => {
      const box = page.querySelector(".followed")?.getBoundingClientRect();
      const view = scroller.getBoundingClientRect();
      const top = view.top + (scroller.querySelector("thead th, .pinned")?.clientHeight ?? 0);
      if (box && (box.top < top || box.bottom > view.bottom)) scroller.scrollTop += box.top - top;
    });
  }
}

/** @template {keyof Parts} Part */
export class RuleList {
  element = html("section", { class: "scroller" });
  /** @type {string[]} */ names = [];
  /** @type {RuleMarker} */ #marker;
  #filter = "";
  #note = html("p", { class: "note lead" });
  #empty = html("p", { class: "empty" });

  /**
   * @param {Host} host
   * @param {Part} part
   * @param {{ parent: HTMLElement, size: number, height: number }} layout
   * @param {(entry: Parts[Part], tokens: Tokens[]) => HTMLElement | HTMLElement[]} draw
   */
  constructor(host, part, layout, draw) {
    this.parent = layout.parent;
    this.element.append(this.#note, this.parent, this.#empty);
    this.pages = new Pages({
      ...layout,
      scroller: this.element,
      load: (/** @type {string[]} */ names) => host.page(part, names),
      draw: (/** @type {Page<Part>} */ page) =>
        page.rules.flatMap((entry) =>
          [draw(entry, page.tokens)].flat().map((each) => this.#marker.tag(entry.name, each)),
        ),
    });
    this.#marker = new RuleMarker(this.pages);
  }

  /** @type {NonNullable<Tab["follow"]>} */
  follow = (rule, cause) =>
    this.#marker.mark(rule, cause === "link" ? -1 : this.names.indexOf(rule ?? ""));

  /**
   * @param {string[]} names
   * @param {string} filter
   * @param {{ note?: string }} words
   */
  async show(names, filter, { note = "" } = {}) {
    this.names = matching(names, filter);
    if (filter !== this.#filter) this.element.scrollTop = 0;
    this.#filter = filter;
    this.#note.textContent = note;
    this.#empty.textContent = names.length
      ? `No rule here matches “${filter}”.`
      : "There are no rules yet.";
    this.#empty.hidden = this.names.length > 0;
    this.parent.hidden = this.names.length === 0;
    await this.pages.show(this.names);
  }
}

/** @param {string} token */
export function plainChip(token) {
  return html("span", { class: "chip" }, token);
}

/**
 * The members of a set. A long one is folded until it is asked for.
 * @param {Tokens | undefined} tokens
 * @param {(token: string) => HTMLElement} chip
 * @param {number} folded
 */
export function chips(tokens, chip, folded = FOLDED_MEMBERS) {
  const { members = [], more = 0 } = tokens ?? {};
  const shown = members.length > folded + 2 ? folded : members.length;
  const group = html("div", { class: "chips" }, ...members.slice(0, shown).map(chip));
  if (shown < members.length) {
    const unfold = button(
      { class: "link more" },
      () => {
        const rest = members.slice(shown).map(chip);
        unfold.replaceWith(...rest, leftOut(more, "member") || "");
        rest[0]?.focus();
      },
      `+${(members.length - shown + more).toLocaleString("en")} more`,
    );
    group.append(unfold);
  }
  if (!members.length) group.append(html("span", { class: "note" }, "∅"));
  return oneStop(group);
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function leftOut(count, noun) {
  return count > 0 && html("p", { class: "note" }, `${counted(count, `more ${noun}`)} left out.`);
}

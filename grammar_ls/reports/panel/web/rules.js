// What the tabs that list rules have in common.
import { button, counted, html, oneStop } from "./dom.js";
import { Pages } from "./pages.js";

/** @import { Host, Page, Parts, Tokens } from "./types" */

const FOLDED_MEMBERS = 24;

/**
 * The names that hold every word of the filter, with an exact match first.
 * @param {string[]} names
 * @param {string} filter
 */
function matching(names, filter) {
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

/** @template {keyof Parts} Part */
export class RuleList {
  element = html("section", { class: "scroller" });
  /** @type {string[]} */ names = [];
  #filter = "";
  #note = html("p", { class: "note lead" });
  #empty = html("p", { class: "empty" });

  /**
   * @param {Host} host
   * @param {Part} part
   * @param {{ parent: HTMLElement, size: number, height: number }} layout
   * @param {(entry: Parts[Part], tokens: Tokens[]) => Node | Node[]} draw
   */
  constructor(host, part, layout, draw) {
    this.parent = layout.parent;
    this.element.append(this.#note, this.parent, this.#empty);
    this.pages = new Pages({
      ...layout,
      scroller: this.element,
      load: (/** @type {string[]} */ names) => host.page(part, names),
      draw: (/** @type {Page<Part>} */ page) =>
        page.rules.flatMap((entry) => draw(entry, page.tokens)),
    });
  }

  /**
   * @param {string[]} names
   * @param {string} filter
   * @param {{ note?: string, whenEmpty?: string }} words
   */
  async show(names, filter, { note = "", whenEmpty = "There are no rules yet." } = {}) {
    this.names = matching(names, filter);
    if (filter !== this.#filter) this.element.scrollTop = 0;
    this.#filter = filter;
    this.#note.textContent = note;
    this.#empty.textContent = names.length ? `No rule here matches “${filter}”.` : whenEmpty;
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

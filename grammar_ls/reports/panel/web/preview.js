// The preview of a fix, under the tabs: a diff, and the button that applies it.
import { button, failure, html, latestOnly, prose } from "./dom.js";

/** @import { Fix, Host, Preview } from "./types" */

const STALE = "The grammar has changed since this preview, so it cannot be applied.";

/**
 * @param {Host} host
 * @param {() => void} onClosed For when the button that opened it is gone.
 */
export function previewPane(host, onClosed) {
  const title = html("h2", { id: "preview-title" });
  const body = html("div", { class: "preview-body", tabindex: 0 });
  const message = html("div", { role: "status" });
  const apply = button({ class: "button primary" }, () => void applyShown(), "Apply");
  const again = button({ class: "button" }, () => fix && open(fix), "Preview again");
  const cancel = button({ class: "button" }, close, host.editor ? "Cancel" : "Close");
  const element = html(
    "section",
    { class: "preview", role: "dialog", "aria-labelledby": title.id, hidden: "" },
    html(
      "div",
      { class: "toolbar" },
      title,
      html("div", { class: "buttons" }, apply, again, cancel),
    ),
    message,
    body,
  );
  const ask = latestOnly();
  /** @type {Fix | undefined} */ let fix;
  /** @type {Preview | undefined} */ let shown;
  /** @type {AbortController | undefined} */ let working;
  /** @type {Element | null} */ let opener = null;
  let revision = "";

  /** @param {Fix} wanted */
  function open(wanted) {
    if (!element.contains(document.activeElement)) opener = document.activeElement;
    [fix, shown] = [wanted, undefined];
    working?.abort();
    working = new AbortController();
    title.textContent = wanted.fix === "make-ll1" ? "Make LL(1)" : "Preview";
    message.replaceChildren(html("p", { class: "note" }, "Working out the change…"));
    element.hidden = false;
    body.hidden = apply.hidden = again.hidden = true;
    cancel.focus();
    void ask(host.preview(wanted, working.signal), draw, refuse);
  }

  /** @param {Preview} preview */
  function draw(preview) {
    if (!fix) return;
    shown = preview;
    title.textContent = preview.title;
    message.replaceChildren(
      html("p", {}, ...prose(preview.summary)),
      preview.warning ? html("p", { class: "outcome warning" }, ...prose(preview.warning)) : "",
    );
    const effects = preview.effects.map((line) => html("p", {}, ...prose(line)));
    body.replaceChildren(...effects, drawNotes(preview.notes), drawDiff(preview.diff));
    [body.hidden, apply.hidden] = [false, !host.editor];
    body.scrollTop = 0;
    if (document.activeElement === cancel && document.hasFocus()) apply.focus();
  }

  /** @param {unknown} error */
  function refuse(error) {
    if (document.activeElement === apply && document.hasFocus()) cancel.focus();
    // The place of a conflict may have moved, so only Make LL(1) can be asked for again.
    again.hidden = !(shown && fix?.fix === "make-ll1");
    shown = undefined;
    body.hidden = apply.hidden = true;
    message.replaceChildren(failure(error));
  }

  async function applyShown() {
    const preview = shown;
    if (!preview) return;
    shown = undefined; // A second press does nothing, and the edit itself does not make it stale.
    try {
      await host.editor?.apply(preview);
      close();
    } catch (error) {
      shown = preview;
      refuse(error);
    }
  }

  function close() {
    const hadFocus = document.hasFocus() && element.contains(document.activeElement);
    working?.abort();
    fix = shown = undefined;
    element.hidden = true;
    if (hadFocus && opener instanceof HTMLElement && opener.isConnected) opener.focus();
    else if (hadFocus) onClosed();
  }

  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape" && fix) close();
  });
  return {
    element,
    open,
    close,
    /** @param {string} newest The revision of the text. */
    expire(newest) {
      if (shown?.revision && newest !== revision && newest !== shown.revision) refuse(STALE);
      revision = newest;
    },
  };
}

/** @param {string[]} notes */
function drawNotes(notes) {
  const items = notes.map((note) => html("li", {}, ...prose(note)));
  const list = html("ul", { class: "links" }, ...items);
  if (notes.length <= 4) return notes.length ? list : "";
  return html("details", {}, html("summary", {}, "What it does, step by step"), list);
}

/** @param {string[]} lines Of a unified diff. */
function drawDiff(lines) {
  const rows = lines.map((line) => {
    if (line.startsWith("@@")) {
      const first = /^@@ -(\d+)/.exec(line)?.[1];
      return html("div", { class: "hunk" }, first ? `Line ${first}` : line.slice(3, -3));
    }
    const tag = line.startsWith("+") ? "ins" : line.startsWith("-") ? "del" : "div";
    return html(tag, { "data-sign": line[0] }, line.slice(1));
  });
  return html("div", { class: "diff" }, ...rows);
}

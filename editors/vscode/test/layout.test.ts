// Measures every tab on large grammars, as text can be present and still unreadable.
// With SCREENSHOT_DIR set, it leaves a picture of each there.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { after, before, describe, it } from "node:test";
import { pathToFileURL } from "node:url";
import type { FrameLocator, Page } from "playwright-core";
import { becomes, eventually, newPage } from "./browser";
import { Editor } from "./editor";

const { GRAMMAR_LS_CORPUS, SCREENSHOT_DIR } = process.env;
const CORPUS = {
  "sql.bnf": { file: "ronsavage__SQL__sql-2003-2.bnf", input: "EXEC SQL CLOSE 1" },
  "medium.bnf": { file: "arciel__Autolang__GrammarV2.bnf", input: "identifier = 1 print" },
};
// What each tab draws once its data has come.
const CONTENT = {
  Conflicts: ".card",
  Diagrams: ".diagram",
  Sets: ".chip",
  Table: ".production",
  Parse: ".view :is(.box, .node)",
  Reading: ".setting",
};

/** Past 40 different tokens, the table is a list and not a grid. */
function generated(tokens: number): string {
  const rule = (i: number) => {
    const alternatives = Array.from({ length: 70 }, (_, j) => `"token${j % tokens}" <end>`);
    const others = i === 1 ? alternatives : [`"token${i % tokens}"`];
    return `<a rule with the number ${i}> ::= <a rule with the number ${i + 1}> | ${others.join(" | ")}\n`;
  };
  const rules = Array.from({ length: 200 }, (_, i) => rule(i)).join("");
  return `${rules}<a rule with the number 200> ::= <end>\n<end> ::= "end"\n`;
}

/** Runs in the page. Describes whatever is too narrow, or sticks out of the box that holds it. */
function faultsIn(tab: Element): string[] {
  const faults = [];
  const width = (element: Element) => element.getBoundingClientRect().width;
  const all = (selector: string) => [...tab.querySelectorAll(selector)].filter(width);
  const fault = (what: string, element: Element) =>
    faults.push(`${what} (${Math.round(width(element))} px): ${element.textContent.slice(0, 40)}`);

  for (const head of all("thead tr")) {
    const cells = [...head.children];
    const used = cells.reduce((sum, cell) => sum + width(cell), 0);
    if (used < tab.clientWidth - 40) fault("columns do not fill the tab", head);
    const least = head.closest(".grid") ? 30 : tab.clientWidth / 5;
    for (const cell of cells) if (cell.textContent && width(cell) < least) fault("narrow", cell);
  }
  for (const box of all(".card, .diagram")) {
    if (width(box) < tab.clientWidth - 40) fault("narrow", box);
  }
  for (const box of [
    ...all("th, td, .card, .diagram, .toolbar, .setting"),
    ...document.querySelectorAll("header p"),
  ]) {
    if (box.scrollWidth > box.clientWidth + 1) fault("overflows", box);
  }
  for (const name of all("th .name")) {
    const isShort = name.textContent.length <= 16;
    if (isShort && name.getBoundingClientRect().height > 20) fault("broken in two", name);
  }
  for (const label of all("svg text")) {
    if (label.getBoundingClientRect().height < 8) fault("tiny", label);
  }
  if (tab.scrollWidth > tab.clientWidth && !all(".grid").length) fault("scrolls sideways", tab);
  if (tab.clientHeight < 300) faults.push(`the tab is ${tab.clientHeight} px high`);
  return faults.slice(0, 5);
}

async function measure(page: Page, panel: Page | FrameLocator, title: string): Promise<void> {
  const tab = panel.locator("[role=tabpanel]:visible");
  const faults = [];
  for (const [name, content] of Object.entries(CONTENT)) {
    await panel.getByRole("tab", { name }).click();
    for (const part of [0, 0.5]) {
      await tab.evaluate((list, part) => list.scrollTo(0, list.scrollHeight * part), part);
      const isInView = (all: Element[]) =>
        all.some((one) => {
          const { top, bottom } = one.getBoundingClientRect();
          return bottom > 0 && top < innerHeight;
        });
      await eventually(async () => assert.ok(await tab.locator(content).evaluateAll(isInView)));
      faults.push(...(await tab.evaluate(faultsIn)).map((fault) => `${name}: ${fault}`));
      if (SCREENSHOT_DIR) {
        await page.screenshot({ path: join(SCREENSHOT_DIR, `${title}-${name}-${part}.png`) });
      }
      if (name === "Parse" || name === "Reading") break; // They have no pages.
    }
  }
  assert.deepEqual(faults, []);
}

const editor = new Editor();
editor.write("grid.bnf", generated(20));
editor.write("list.bnf", generated(100));
const inputs = new Map([
  ["grid.bnf", "token3"],
  ["list.bnf", "token3"],
]);
for (const [name, { file, input }] of Object.entries(CORPUS)) {
  if (GRAMMAR_LS_CORPUS)
    symlinkSync(resolve(GRAMMAR_LS_CORPUS, file), join(editor.workspace, name));
  inputs.set(name, input);
}

before(async () => {
  await editor.start();
  await editor.open("grid.bnf");
  await editor.command("Grammar: Show Grammar Panel");
  await editor.panel.locator("h1").waitFor();
});
after(() => editor.stop());

for (const [name, input] of inputs) {
  const path = join(editor.workspace, name);

  describe(name, { skip: !existsSync(path) && "GRAMMAR_LS_CORPUS is not set" }, () => {
    it("is readable in the panel", async () => {
      await editor.open(name);
      await becomes(() => editor.panel.locator("h1").innerText(), name);
      await editor.panel.getByRole("tab", { name: "Parse" }).click();
      await editor.panel.getByLabel("Input to parse").fill(input);
      await measure(editor.page, editor.panel, `panel-${name}`);
    });

    it("is readable in the report", async () => {
      const report = join(editor.root, "report.html");
      execFileSync("grammar-ls", ["report", path, "-o", report, "--input", input]);
      assert.ok(editor.browser);
      const page = await newPage(editor.browser);
      await page.goto(pathToFileURL(report).href);
      await measure(page, page, `report-${name}`).finally(() => page.close());
    });
  });
}

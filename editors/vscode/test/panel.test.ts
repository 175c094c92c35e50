// The panel as the place where a grammar is fixed and tried.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, it } from "node:test";
import { becomes } from "./browser";
import { Editor } from "./editor";

const editor = new Editor();
const STATEMENTS = `program ::= statement program | ε
statement ::= "let" name "=" sum ";"
sum ::= product { "+" product }
product ::= atom { "*" atom }
atom ::= name | number
name ::= [a-z]+
number ::= [0-9]+
`;
const CHAIN = Array.from({ length: 120 }, (_, i) => `r${i} ::= "t" r${i + 1} | "u${i}"\n`).join("");

const shown = (selector: string) => editor.panel.locator(`${selector}:visible`);
const press = (name: string | RegExp) => editor.panel.getByRole("button", { name }).first().click();
const input = () => editor.panel.getByLabel("Input to parse");
const source = async () => (await editor.lines()).join("\n");

async function open(name: string, tab: string): Promise<void> {
  await editor.open(name);
  await becomes(() => shown("h1").innerText(), name);
  await editor.panel.getByRole("tab", { name: tab }).click();
}

/** Answers the file dialog, once it proposes a path. */
async function chooseFile(proposed: RegExp, name: string): Promise<void> {
  const dialog = editor.page.locator(".quick-input-widget");
  const path = dialog.locator("input[type=text]");
  await becomes(() => path.inputValue(), proposed);
  await path.fill(join(editor.workspace, name));
  await dialog.getByRole("button", { name: "OK" }).click();
}

before(async () => {
  editor.write("mixed.bnf", "S -> T | E\nT -> a b | a c\nE -> E + E | id\n");
  editor.write("sums.bnf", "E -> E + E | id\n");
  editor.write("statements.bnf", STATEMENTS);
  editor.write("chain.bnf", `${CHAIN}r120 ::= "end"\n`);
  editor.write("other.bnf", `# The cursor starts in no rule.\n${CHAIN}`);
  editor.write("long.txt", "let a = b + 2 * c;\r\n".repeat(400));
  await editor.start();
  await editor.open("mixed.bnf");
  await editor.command("Grammar: Show Grammar Panel");
});
after(() => editor.stop());

it("ranks the conflicts, and filters them by kind", async () => {
  await becomes(() => shown(".group b").allInnerTexts(), ["Ambiguous", "One-click fix"]);
  assert.deepEqual(await shown(".card .name").allInnerTexts(), ["E", "T"]);
  await press(/^One-click fix/);
  await becomes(() => shown(".card .name").allInnerTexts(), ["T"]);
});

it("does not apply a preview once the grammar has changed", async () => {
  await press("Left factor T");
  await becomes(() => shown(".diff ins").allInnerTexts(), ["T -> a T'", "T' -> b | c"]);
  await editor.command("View: Focus First Editor Group");
  await editor.page.keyboard.type("# later\n");
  await becomes(() => shown(".preview").innerText(), /has changed/);
  assert.equal(await editor.panel.getByRole("button", { name: "Apply" }).count(), 0);
  await press("Cancel");
});

it("previews and applies a fix by keyboard", async () => {
  await becomes(() => shown(".card h2 .line").allInnerTexts(), ["line 3"]);
  await editor.panel.getByRole("button", { name: "Left factor T" }).press("Enter");
  await becomes(() => shown(":focus").innerText(), "Apply");
  await editor.page.keyboard.press("Enter");
  await becomes(source, /T' -> b \| c/);
  await becomes(() => shown(".card .name").allInnerTexts(), ["E"]);
});

it("makes the grammar LL(1) from the top", async () => {
  await press("Make LL(1)");
  await becomes(() => shown(".preview").innerText(), /After this, the grammar is LL\(1\)/);
  await press("Apply");
  await becomes(() => shown(".verdict").innerText(), "LL(1)");
});

it("shows both trees of an ambiguous input", async () => {
  await open("sums.bnf", "Parse");
  await input().fill("id +\nid + id");
  await becomes(() => shown(".pair svg").count(), 2);
  await shown(".pair .box.rule").nth(1).click();
  await becomes(() => shown(".chosen mark").textContent(), /^id( \+\nid)?$/);
});

it("writes a setting, and lists the conflicts of that method", async () => {
  await editor.panel.getByRole("tab", { name: "Reading" }).click();
  await editor.panel.getByLabel("method", { exact: true }).selectOption("lalr");
  await becomes(source, /^# grammar-ls: method=lalr\n/);
  await editor.panel.getByRole("tab", { name: "Conflicts" }).click();
  await becomes(() => shown(".card").innerText(), /lr-conflict[^]*Shift\/reduce/);
  await editor.panel.getByRole("tab", { name: "Reading" }).click();
  await press("Reset method");
  await becomes(source, /^E -> /);
  await editor.panel.getByLabel("k", { exact: true }).fill("many");
  await editor.page.keyboard.press("Enter");
  await becomes(() => shown(".problem .failure").innerText(), /whole number/);
});

it("marks an error, and parses again when the grammar changes", async () => {
  await open("statements.bnf", "Parse");
  await input().fill('let a = 1;\nlet b = "x";');
  await becomes(() => shown(".outcome").innerText(), /^Rejected at line 2, column 9/);
  assert.equal(await shown(".fault mark").textContent(), '"');
  await editor.command("View: Focus First Editor Group");
  await editor.page.keyboard.press("Control+End");
  await editor.page.keyboard.insertText("atom ::= STRING\n");
  await becomes(() => shown(".outcome").innerText(), /^Accepted/);
});

it("links a node to its text and its rule, and collapses chains", async () => {
  await editor.panel.getByLabel("Start rule").selectOption("sum");
  await input().fill("a + 12");
  const labels = () => shown(".tree .box text").allTextContents();
  await becomes(labels, ["sum", "product › atom", "a", "+", "product › atom", "12"]);
  await shown(".tree .box.rule").last().click();
  assert.equal(await shown(".chosen mark").textContent(), "12");
  await editor.command("View: Focus First Editor Group");
  await becomes(() => editor.cursor(), /^Ln 5, /);
  await editor.panel.getByLabel("Collapse chains").uncheck();
  await becomes(async () => (await labels()).length, 8);
  await editor.panel.getByLabel("Collapse chains").check();
  await press("Save as accept test");
  await becomes(() => shown(".message").innerText(), /own start rule/);
  await editor.panel.getByLabel("Start rule").selectOption("");
});

it("saves inputs as tests", async () => {
  await press("Save as reject test");
  await becomes(source, /^# reject: a \+ 12\n/);
  await input().fill("let a = 1;\nlet b = 2;");
  await press("Save as accept test");
  await becomes(source, /^# reject: .*\n# accept-file: statements-tests\/accept-1.txt\n/);
  const saved = readFileSync(join(editor.workspace, "statements-tests/accept-1.txt"), "utf8");
  assert.equal(saved, "let a = 1;\nlet b = 2;");
});

it("shows a long file as an outline that follows the caret", async () => {
  await press("Open file");
  await chooseFile(/grammars\/$/, "long.txt");
  await becomes(() => shown(".views .toolbar").innerText(), /3,600 tokens/);
  const rows = editor.panel.getByRole("treeitem");
  await becomes(() => rows.first().innerText(), /^program\s+×401/);
  assert.ok((await rows.count()) < 100);
  await input().focus();
  for (const key of ["Control+End", "ArrowUp", "End"]) await editor.page.keyboard.press(key);
  await becomes(() => shown("[role=treeitem][aria-selected=true]").innerText(), ";");
  await editor.panel.getByRole("tree").press("ArrowLeft");
  assert.equal(await shown(".chosen mark").textContent(), "let a = b + 2 * c;");
  await press("Save as accept test");
  await becomes(source, /# accept-file: long.txt\n/);
});

it("follows the cursor, and leads from a rule to its users", async () => {
  await open("chain.bnf", "Diagrams");
  const followed = () =>
    shown(".followed").evaluateAll((all) =>
      all.flatMap((each) => {
        const { top } = each.getBoundingClientRect();
        return top > 0 && top < innerHeight ? each.getAttribute("data-rule") : [];
      }),
    );
  await editor.command("View: Focus First Editor Group");
  for (const key of ["Control+End", "ArrowUp", "ArrowUp"]) await editor.page.keyboard.press(key);
  await becomes(followed, ["r119"]);
  await shown(".followed .users button").click();
  await becomes(followed, ["r118"]);
  await becomes(() => editor.cursor(), /^Ln 119, /);
  await editor.panel.getByRole("tab", { name: "Table" }).click();
  await becomes(async () => (await followed())[0], "r118");
});

it("shows another grammar from its top", async () => {
  await open("other.bnf", "Diagrams");
  await becomes(() => shown(".diagram .name").first().innerText(), "r0");
  await open("chain.bnf", "Diagrams");
});

it("saves a diagram as SVG", async () => {
  await editor.panel.getByRole("tab", { name: "Diagrams" }).click();
  await press("Save r118 as SVG");
  await chooseFile(/r118\.svg$/, "r118.svg");
  const saved = () => readFileSync(join(editor.workspace, "r118.svg"), "utf8");
  await becomes(saved, /^<svg[^]*<style>[^]*>u118</);
});

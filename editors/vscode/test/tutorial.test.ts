// docs/tutorial.md and the walkthrough, from the .vsix alone and with default settings.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, it } from "node:test";
import { becomes } from "./browser";
import { Editor, PYTHON } from "./editor";

const editor = new Editor();
const read = (path: string) => readFileSync(join("../..", path), "utf8");
const PROGRAM = read("examples/tutorial/factorial.txt");

const shown = (selector: string) => editor.panel.locator(`${selector}:visible`);
const press = (name: string | RegExp) => editor.panel.getByRole("button", { name }).first().click();
const tab = (name: string) => editor.panel.getByRole("tab", { name }).click();

before(async () => {
  editor.write("little.ebnf", read("examples/tutorial/little.ebnf"));
  editor.write("factorial.txt", PROGRAM);
  editor.write("run.py", /```python\n([^]*?)```/.exec(read("docs/tutorial.md"))?.[1] ?? "");
  await editor.start();
});
after(() => editor.stop());

it("opens the draft from the walkthrough", async () => {
  await editor.command("Welcome: Open Walkthrough");
  await editor.page.locator(".quick-input-list").getByText("Fix a grammar").click();
  await editor.page.getByRole("button", { name: "Open the Grammar" }).click();
  await becomes(() => editor.status(), /2 conflicts/);
  await editor.command("View: Revert and Close Editor");
  await editor.command("View: Close All Editors");
});

it("finds what is wrong, and that the program has two trees", async () => {
  await editor.open("little.ebnf");
  await editor.code.locator(".squiggly-warning").first().waitFor();
  await editor.command("Grammar: Show Grammar Panel");
  await becomes(() => shown(".group b").allInnerTexts(), ["Ambiguous"]);
  await tab("Parse");
  await editor.panel.getByLabel("Input to parse").fill(PROGRAM);
  await becomes(() => shown(".pair svg").count(), 2);
});

it("gives the operators precedence, and the else to the nearest if", async () => {
  await tab("Conflicts");
  await press("Make LL(1)");
  await becomes(() => shown(".preview").innerText(), /additive_expr/);
  await press("Apply");
  await becomes(() => editor.status(), /1 conflict /);
  await press(/^Take the nearest match/);
  await press("Apply");
  await becomes(() => editor.status(), /LL\(1\) with 1 preference/);
});

it("keeps the program as a test", async () => {
  await tab("Parse");
  await becomes(() => shown(".outcome").innerText(), /^Accepted by the LL\(1\)/);
  await press("Save as accept test");
  await editor.command("File: Save All");
  const saved = () => readFileSync(join(editor.workspace, "little.ebnf"), "utf8");
  await becomes(saved, /accept-file: /);
});

it("generates a parser that runs the program", async () => {
  await editor.command("Grammar: Generate a Parser");
  await editor.page.locator(".tab", { hasText: "Untitled" }).waitFor();
  await editor.command("File: Save As");
  const dialog = editor.page.locator(".quick-input-widget");
  const path = dialog.locator("input[type=text]");
  const parser = join(editor.workspace, "little_parser.py");
  await becomes(() => path.inputValue(), /grammars\//);
  await path.fill(parser);
  await dialog.getByRole("button", { name: "OK" }).click();
  await becomes(() => (existsSync(parser) ? readFileSync(parser, "utf8") : ""), /def parse\(/);
  const options = { cwd: editor.workspace, encoding: "utf8" } as const;
  assert.equal(execFileSync(PYTHON, ["run.py", "factorial.txt"], options), "120\n5\n");
});

it("switches the method from the status bar", async () => {
  await editor.open("little.ebnf");
  const method = editor.page.locator('[id="grammar-ls.grammar-ls.method"]');
  await method.click();
  await editor.page.locator(".quick-input-list").getByText("LALR(1)").click();
  await becomes(() => method.innerText(), /LALR\(1\)/);
  await becomes(() => editor.status(), /1 LALR\(1\) conflict/);
  await becomes(() => shown(".verdict").innerText(), "1 LALR(1) conflict");
});

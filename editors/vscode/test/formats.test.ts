import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, describe, it } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { mayHoldGrammar } from "../src/formats";
import { becomes } from "./browser";
import { Editor } from "./editor";

const fence = (tag: string, text: string) => `\`\`\`${tag}\n${text}\n\`\`\`\n`;
const README = `# Tool\n\n${fence("", "make\nmake install")}`;
const SPEC = `# Lists

See [the items](#items).

${fence("bnf", '<list> ::= <item> "," <list> | <item> /* unclosed')}
## Items

${fence("", '<item> ::= "word"')}
Plain prose.
`;
const PARSER = `parser grammar Calls;
options { tokenVocab = Words; }
// A comment
call : name OPEN | name ;
name   :   WORD ;
`;
const LEXER = "lexer grammar Words;\nOPEN : '(' ;\nWORD : [a-z]+ ;\n";
const YACC = "%%\nsum   :   sum '+' 'n'   |   'n' ;\n";
const SETTLE_MS = 2000; // For what must not happen.

it("starts the server only for Markdown that may hold a grammar", () => {
  for (const text of [fence("EBNF", ""), fence("", "a ::= b"), fence("text", "a\n : b\n | c")]) {
    assert.ok(mayHoldGrammar(README + text), text);
  }
  const quoted = `\`\`\`\`md\n${fence("bnf", "a ::= b")}\`\`\`\`\n`;
  for (const text of ["a ::= b | c", fence("sh", "a=$(b | c)"), fence("", "a = 1"), quoted]) {
    assert.ok(!mayHoldGrammar(README + text), text);
  }
});

describe("formats that other extensions may claim", () => {
  const editor = new Editor();
  const status = () => editor.page.locator('[id="grammar-ls.grammar-ls.verdict"]');
  const button = () => editor.page.locator('.editor-actions [aria-label^="Show Grammar Panel"]');
  const saved = (name: string) => readFileSync(join(editor.workspace, name), "utf8");
  const token = (text: string) => editor.code.locator(".view-line").getByText(text).first();
  const colourOf = (text: string) => token(text).evaluate((span) => getComputedStyle(span).color);
  const colours = async (...texts: string[]) =>
    new Set(await Promise.all(texts.map(colourOf))).size;
  const click = async (text: string) => {
    await editor.point(text);
    await editor.page.mouse.down();
    await editor.page.mouse.up();
  };

  before(async () => {
    editor.write("README.md", README);
    editor.write("spec.md", SPEC.replace(" /* unclosed", ""));
    editor.write("Calls.g4", PARSER);
    editor.write("Words.g4", LEXER);
    editor.write("list.lark", 'start: "[" NUMBER "]"\n%import common.NUMBER\n');
    editor.write("sum.y", YACC);
    // C stands in for the language of another extension.
    await editor.start({ settings: { "files.associations": { "*.y": "c" } } });
  });
  after(() => editor.stop());

  it("colours and checks an ANTLR file", async () => {
    await editor.open("Calls.g4");
    await becomes(() => editor.status(), /1 conflict · ANTLR/);
    await becomes(() => editor.language(), /ANTLR/);
    await becomes(() => colours("A comment", "OPEN", "name"), 3);
    await button().waitFor();
    await editor.command("Format Document");
    await becomes(async () => (await editor.lines()).join("\n"), /name : WORD/);
  });

  it("goes to an imported file, and follows it when it is saved", async () => {
    await click("OPEN");
    await editor.page.keyboard.press("F12");
    await becomes(async () => (await editor.lines())[0], "lexer grammar Words;");
    await editor.page.keyboard.type("X");
    await editor.command("File: Save");
    await editor.open("Calls.g4");
    await editor.code.locator(".squiggly-error, .squiggly-warning").first().waitFor();
  });

  it("formats another extension's language only when it is asked to", async () => {
    await editor.open("sum.y");
    await becomes(() => editor.status(), /yacc/i);
    await editor.page.keyboard.press("Control+Shift+I");
    await editor.page.getByText("There is no formatter for 'c' files").first().waitFor();
    await editor.page.keyboard.press("Escape");
    await editor.command("Grammar: Format the Grammar");
    await becomes(async () => (await editor.lines()).join("\n").includes("sum   :"), false);
    assert.equal(saved("sum.y"), YACC);
  });

  it("shows nothing in a README", async () => {
    await editor.open("README.md");
    await status().waitFor({ state: "hidden" });
    await sleep(SETTLE_MS);
    assert.deepEqual([await status().isVisible(), await button().count()], [false, 0]);
  });

  it("works in the fences of a document", async () => {
    await editor.open("spec.md");
    await becomes(() => editor.status(), /1 conflict · BNF/);
    await button().waitFor();
    await becomes(() => colours("word", "<item>", "Plain prose"), 3);
    await editor.hover("<list>", "FOLLOW");
  });

  it("leaves the document its outline, folding, links, rename and preview", async () => {
    const { page } = editor;
    await editor.command("Go to Symbol in Editor...");
    await becomes(() => page.locator(".quick-input-list").innerText(), /symbols \(2\)[^]*## Items/);
    await page.keyboard.press("Escape");
    await click("#items");
    await editor.command("Open Link");
    await becomes(() => editor.cursor(), /Ln 9,/);
    await page.keyboard.press("End");
    await page.keyboard.press("F2");
    await page.locator(".rename-box input:focus").fill("Words");
    await page.keyboard.press("Enter");
    await becomes(async () => (await editor.lines())[2], "See [the items](#words).");
    await page.keyboard.press("Control+Shift+BracketLeft");
    await becomes(async () => (await editor.lines()).includes("Plain prose."), false);
    await page.keyboard.press("Control+Shift+BracketRight");
    await page.keyboard.press("Control+Shift+I");
    await page.getByText("There is no formatter for 'markdown' files").first().waitFor();
    await page.keyboard.press("Escape");
    await editor.command("View: Focus First Editor Group");
    await page.keyboard.press("Control+K");
    await page.keyboard.press("V");
    await page.getByRole("tab", { name: "Preview spec.md" }).click({ button: "middle" });
  });

  it("runs the commands and the panel on them", async () => {
    const title = () => editor.panel.locator("h1:visible").innerText();
    await editor.open("spec.md");
    await editor.command("Grammar: Make LL(1)");
    await becomes(() => editor.status(), /LL\(1\)/);
    await editor.command("Grammar: Show Grammar Panel");
    await becomes(title, "spec.md");
    await editor.open("list.lark");
    await becomes(title, "list.lark");
    await editor.command("Grammar: Parse an Input");
    await editor.panel.getByLabel("Input to parse").fill("[12]");
    await becomes(() => editor.panel.locator(".outcome:visible").innerText(), /^Accepted/);
  });

  it("leaves the formats that are turned off", async () => {
    await editor.open("spec.md");
    await becomes(() => editor.status(), /BNF/);
    editor.write(".vscode/settings.json", '{ "grammar-ls.disabledFormats": ["markdown", "lark"] }');
    await status().waitFor({ state: "hidden" });
    await editor.open("Calls.g4");
    await becomes(() => editor.status(), /ANTLR/);
    for (const name of ["list.lark", "spec.md"]) {
      await editor.open(name);
      await sleep(SETTLE_MS);
      assert.deepEqual([await status().isVisible(), await button().count()], [false, 0]);
    }
    await editor.open("list.lark");
    await becomes(() => editor.language(), /Plain Text/);
  });
});

describe("a server that is missing", () => {
  const editor = new Editor();
  const colourOf = (text: string) =>
    editor.code
      .locator(".view-line")
      .getByText(text)
      .first()
      .evaluate((span) => getComputedStyle(span).color);

  before(async () => {
    editor.write("spec.md", SPEC);
    editor.write("Words.g4", LEXER);
    await editor.start({ settings: { "grammar-ls.path": "./absent" } });
  });
  after(() => editor.stop());

  it("goes unmentioned in Markdown, whose tagged fences still have colours", async () => {
    await editor.open("spec.md");
    const texts = ["<list>", "::=", '","', "unclosed", "Plain prose"];
    await becomes(async () => new Set(await Promise.all(texts.map(colourOf))).size, texts.length);
    await sleep(SETTLE_MS);
    assert.equal(await editor.page.getByText("Clear it").count(), 0);
    assert.ok(!(await editor.page.locator('[id="grammar-ls.grammar-ls.verdict"]').isVisible()));
  });

  it("is mentioned for a grammar file", async () => {
    await editor.open("Words.g4");
    await editor.notification("Clear it");
  });
});

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, describe, it } from "node:test";
import { becomes, eventually } from "./browser";
import { Editor } from "./editor";

const CALLS = '<call> ::= <name> "(" ")" | <name> "." <name>\n<name> ::= "id" # a comment\n';

describe("a trusted workspace", () => {
  const editor = new Editor();
  const tab = (name: string) => editor.panel.getByRole("tab", { name }).click();
  const shown = (selector: string) => editor.panel.locator(`${selector}:visible`);
  const verdict = () => shown(".verdict").innerText();

  before(async () => {
    editor.write("calls.bnf", CALLS);
    editor.write("iso.ebnf", '(* digits *)\nnumber = digit, { digit } ;\ndigit = "0" | "1" ;\n');
    for (const name of ["command.bnf", "fix.bnf"]) {
      editor.write(name, "S -> if c then S | if c then S else S | x\n");
    }
    editor.write("sums.bnf", "E -> T + id | id\nT -> E\n");
    editor.write("two.bnf", "S -> A a | B b\nA -> x\nB -> x\n");
    // Without semantic tokens, any colour must come from the TextMate grammar.
    await editor.start({ settings: { "editor.semanticHighlighting.enabled": false } });
    await editor.open("calls.bnf");
  });
  after(() => editor.stop());

  it("highlights rules, operators, strings and comments", async () => {
    const colourOf = (text: string) =>
      editor.code
        .locator(".view-line")
        .getByText(text)
        .first()
        .evaluate((token) => getComputedStyle(token).color);
    const texts = ["<call>", "<name>", "::=", '"id"', "a comment"];
    await becomes(async () => new Set(await Promise.all(texts.map(colourOf))).size, texts.length);
  });

  it("shows a squiggle, the verdict and a hover", async () => {
    await editor.code.locator(".squiggly-warning").first().waitFor();
    await becomes(() => editor.status(), /1 conflict · E?BNF/);
    await editor.hover("<call>", "FOLLOW");
  });

  it("shows the conflict in the panel, and jumps from its cell to the text", async () => {
    await editor.command("Grammar: Show Grammar Panel");
    await becomes(() => shown(".card").innerText(), /common-prefix[^]*Example: • id/);
    await tab("Table");
    await shown(".cell.conflict button").first().click();
    await becomes(() => editor.cursor(), /Ln 1, Col 26 \(14 selected\)/);
  });

  it("applies a quick fix, and the panel follows", async () => {
    await editor.page.keyboard.press("ArrowLeft");
    await editor.quickFix("Left factor");
    await becomes(verdict, "LL(1)");
    assert.match((await editor.lines())[0] ?? "", /^<call> ::= <name> (?!"\(" "\)" \| <name>)/);
    await becomes(() => editor.code.locator(".squiggly-warning").count(), 0);
    await becomes(() => shown(".cell.conflict").count(), 0);
    await becomes(() => editor.status(), /LL\(1\)/);
  });

  it("draws a rule as it is typed, and keeps its text as text", async () => {
    await tab("Diagrams");
    await editor.command("View: Focus First Editor Group");
    await editor.page.keyboard.press("Control+End");
    await editor.page.keyboard.type('<name> ::= "<img src=x>"');
    await shown(".box.token").getByText("<img src=x>").waitFor();
    assert.equal(await editor.panel.locator("img").count(), 0);
  });

  it("says why a token is in a set", async () => {
    await tab("Sets");
    await shown(".chip").getByText("id", { exact: true }).first().click();
    await becomes(() => shown(".why").innerText(), /<call> can start with <name>/);
  });

  it("steps through a parse", async () => {
    await editor.command("Grammar: Parse an Input");
    await shown(".parse textarea:focus").fill("id ( )");
    await becomes(() => shown(".outcome").innerText(), /^Accepted/);
    await editor.panel.getByRole("button", { name: "Steps" }).click();
    await editor.panel.getByRole("button", { name: "First step" }).click();
    await editor.panel.getByRole("button", { name: "Next step" }).click();
    assert.equal(await shown(".stack li").first().innerText(), "<name>");
    assert.equal(await shown(".current .box").textContent(), "<name>");
  });

  it("follows the active grammar, and comments in its style", async () => {
    await editor.open("iso.ebnf");
    await becomes(() => shown("h1").innerText(), "iso.ebnf");
    await becomes(() => editor.status(), /ISO EBNF/);
    await editor.page.keyboard.press("ArrowDown");
    await editor.command("Toggle Line Comment");
    await becomes(async () => (await editor.lines())[1], "(* number = digit, { digit } ; *)");
    await becomes(() => shown(".title").innerText(), /1 rule ·/);
  });

  it("keeps the input and the filter of each grammar", async () => {
    const input = editor.panel.getByLabel("Input to parse");
    const filter = editor.panel.getByLabel("Filter rules");
    const choices = async () => [await input.inputValue(), await filter.inputValue()];
    await becomes(choices, ["", ""]);
    await input.fill("0 1");
    await tab("Sets");
    await filter.fill("digit");

    await editor.open("calls.bnf");
    await tab("Parse");
    await becomes(choices, ["id ( )", ""]);
    await becomes(() => shown(".outcome").innerText(), /^Accepted/);
    await editor.open("iso.ebnf");
    await becomes(choices, ["0 1", "digit"]);
  });

  it("follows the setting k", async () => {
    await editor.open("two.bnf");
    await becomes(() => editor.status(), /1 conflict/);
    editor.write(".vscode/settings.json", '{ "grammar-ls.k": 2 }');
    await becomes(() => editor.status(), /LL\(2\)/);
    await becomes(verdict, "LL(2)");
  });

  it("makes a grammar LL(1), and generates its parser", async () => {
    await editor.open("sums.bnf");
    await editor.command("Grammar: Make LL(1)");
    await editor.notification("now LL(1)");
    await becomes(verdict, "LL(1)");
    await editor.command("Grammar: Generate a Parser");
    await becomes(() => editor.language(), /Python/);
  });

  for (const [name, start] of Object.entries({
    "command.bnf": () => editor.command("Grammar: Make LL(1)"),
    "fix.bnf": () => editor.quickFix("Make LL(1)"),
  })) {
    it(`shows what Make LL(1) did to ${name}, whole and by itself`, async () => {
      await editor.command("Notifications: Clear All Notifications");
      await editor.open(name);
      await becomes(() => editor.status(), /conflict/);
      await editor.code.locator(".view-line").getByText("if").first().click();
      await start();
      const message = await editor.notification("not LL(1)");
      await message.getByRole("button", { name: "Show Details" }).click();
      const details = editor.page.locator('.monaco-editor[data-uri^="grammar-ls:"]');
      const text = async () => (await details.locator(".view-lines").innerText()).trim();
      await becomes(text, /^Done:[^]*Left:/);
      const overflow = (view: Element) =>
        [...view.querySelectorAll(".view-line > span")].filter(
          (line) => line.getBoundingClientRect().right > view.getBoundingClientRect().right,
        ).length;
      await becomes(() => details.evaluate(overflow), 0);
    });
  }

  it("saves a report", async () => {
    await editor.open("two.bnf");
    await editor.command("Grammar: Save HTML Report");
    await becomes(
      () => editor.page.locator(".quick-input-widget input[type=text]").inputValue(),
      /two\.html$/,
    );
    await editor.page.locator(".quick-input-widget").getByRole("button", { name: "OK" }).click();
    const saved = () => readFileSync(join(editor.workspace, "two.html"), "utf8");
    await becomes(saved, /<title>two\.bnf: LL\(2\)/);
  });

  it("says what to do when the setting names no server", async () => {
    editor.write(".vscode/settings.json", '{ "grammar-ls.path": "./absent" }');
    await editor.notification("Clear it");
    await becomes(() => editor.status(), /grammar-ls/);
  });
});

describe("an untrusted workspace", () => {
  const editor = new Editor();
  const log = join(editor.root, "ran");
  const ran = () => (existsSync(log) ? readFileSync(log, "utf8") : "");

  before(async () => {
    const real = execFileSync("sh", ["-c", "command -v grammar-ls"], { encoding: "utf8" }).trim();
    const wrapper = (name: string) => `#!/bin/sh\necho ${name} >> "${log}"\nexec "${real}" "$@"\n`;
    editor.write("calls.bnf", CALLS);
    editor.write(".venv/bin/grammar-ls", wrapper("venv"));
    editor.write("chosen", wrapper("setting"));
    editor.write(
      ".vscode/settings.json",
      JSON.stringify({ "grammar-ls.path": join(editor.workspace, "chosen") }),
    );
    await editor.start({ trusted: false });
    await editor.open("calls.bnf");
  });
  after(() => editor.stop());

  it("cannot choose the server", async () => {
    await becomes(() => editor.status(), /1 conflict/);
    assert.equal(ran(), "");
  });

  it("can once it is trusted", async () => {
    await editor.command("Workspaces: Manage Workspace Trust");
    await editor.page
      .getByRole("button", { name: /^Trust\b/ })
      .first()
      .click();
    await becomes(ran, /setting\n$/);
  });

  it("restarts the server", async () => {
    await editor.open("calls.bnf");
    await becomes(() => editor.status(), /1 conflict/);
    const earlier = ran();
    await editor.command("Grammar: Restart the Server");
    await eventually(() => assert.ok(ran().length > earlier.length));
    await editor.hover("<call>", "FOLLOW");
  });
});

// With default settings, the keys that are pressed are the text that results.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { realpathSync } from "node:fs";
import { after, before, describe, it } from "node:test";
import { becomes } from "./browser";
import { Editor, PYTHON } from "./editor";

const GRAMMARS = {
  "arrows.bnf": [
    "E -> T E'",
    "E' -> + T E' | e‸",
    "T -> T * F | T‸",
    "F -> ( E‸ ) | id | F‸'",
    "F' -> < E‸ > | T‸",
  ],
  "angles.bnf": [
    '<list> ::= <item> | <item> "," <‸list>',
    '<item> ::= "x" | "(" <li‸st> ")" | \'"\' | "\\""',
    "<more> ::= <item> list‸",
    "<last> ::= '[' <item>",
  ],
  "brackets.ebnf": [
    'list = "[", [ item, { ",", item } ], "]" ;',
    "(* an item's forms *)",
    "item = ( list‸, list‸) | list‸;",
    "block = {",
    "item‸",
    "} ;",
  ],
  "terminals.bnf": ["Open -> ( | [ | {", 'Quote -> "', "Close -> ) | ] | }"],
};

// `ID` and `INT` are whole names, and also the start of the longer ones that are suggested.
const ANTLR_HEAD = "grammar Expr;\nIDENTIFIER : [a-z]+ ;\nINTEGER : [0-9]+ ;\n";
const ANTLR_RULE = ["expr", ": expr '*' expr", "| '(' (expr) ')'", "| ID‸", "| INT‸", ";"];

const FORMATS = {
  "list.lark": {
    notation: /Lark/,
    head: "items: WORD\n",
    rule: ['start: "(" [item‸', "]"],
    comment: "//",
  },
  "List.ATG": {
    notation: /Coco/,
    head: "COMPILER L\nPRODUCTIONS\nItems = 'a' .\n",
    rule: ["L = '(' {Item‸", "} ."],
    comment: "//",
  },
  "list.gbnf": {
    notation: /GBNF/,
    head: 'items ::= "a"\n',
    rule: ["root ::= [(] (item‸", ")"],
    comment: "#",
  },
  "list.y": {
    notation: /yacc/,
    head: "%%\nitems : 'a' ;\n",
    rule: ["list : '(' item‸", ";"],
    comment: "//",
  },
  "gocc.bnf": {
    notation: /gocc/,
    head: "!ws : ' ' ;\nItems : \"a\" << nil, nil >> ;\n",
    rule: ["L : Item‸", ";"],
    comment: "//",
  },
};

// Students have the Python of their system, which may be older than the one that runs the tests.
const SYSTEM_PYTHON = "/usr/bin/python3";
const RECENT = ["-c", "import sys; sys.exit(sys.version_info < (3, 11))"];
const python = spawnSync(SYSTEM_PYTHON, RECENT).status === 0 ? SYSTEM_PYTHON : PYTHON;

async function commentLineAbove(editor: Editor, marker: string): Promise<void> {
  const line = (await editor.lines()).at(-2) ?? "";
  await editor.page.keyboard.press("ArrowUp");
  await editor.page.keyboard.press("Control+/");
  await becomes(async () => (await editor.lines()).at(-2), `${marker} ${line}`);
}

describe("with no other extension", () => {
  const editor = new Editor();

  before(async () => {
    for (const name of [...Object.keys(GRAMMARS), "hanging.abnf", "tab.bnf", "exercise.bnf"]) {
      editor.write(name, "");
    }
    for (const [name, { head }] of Object.entries(FORMATS)) editor.write(name, head);
    editor.write("Expr.g4", "");
    editor.write("notes.md", "```ebnf\n(* Lists *)\n<list> ::= <items>\n<items> ::= 'a'\n```");
    await editor.start({ python });
  });
  after(() => editor.stop());

  for (const [name, lines] of Object.entries(GRAMMARS)) {
    it(`types ${name} key by key`, async () => {
      await editor.openGrammar(name);
      await editor.typeLines(lines);
    });
  }

  it("keeps the indentation of the line before, even for a closing bracket", async () => {
    await editor.openGrammar("hanging.abnf");
    await editor.type('list = *( "a"\n    "b"\n)');
    await becomes(() => editor.lines(), ['list = *( "a"', '    "b"', "    )"]);
    await becomes(() => editor.code.locator(".bracket-match").count(), 2);
  });

  it("accepts a suggestion with Tab", async () => {
    await editor.openGrammar("tab.bnf");
    await editor.type("Start -> a\nB -> St‸\t");
    await becomes(() => editor.lines(), ["Start -> a", "B -> Start"]);
  });

  it("types a .g4 file key by key, and comments a line", async () => {
    await editor.openGrammar("Expr.g4", /ANTLR/);
    await editor.typeLines([...ANTLR_HEAD.trim().split("\n"), ...ANTLR_RULE]);
    await commentLineAbove(editor, "//");
    await editor.screenshot("antlr");
  });

  it("matches brackets, but not those in a literal", async () => {
    await editor.page.keyboard.press("Control+End");
    await editor.type("\nopen : ('(' | expr)");
    await becomes(async () => (await editor.lines()).at(-1), "open : ('(' | expr)");
    await editor.command("Go to Bracket");
    await becomes(() => editor.cursor(), /Col 8$/);
  });

  for (const [name, { notation, rule, comment }] of Object.entries(FORMATS)) {
    it(`types and comments a rule in ${name}`, async () => {
      await editor.openGrammar(name, notation);
      await editor.typeLines(rule);
      await commentLineAbove(editor, comment);
    });
  }

  it("types and comments a rule in a fence of Markdown", async () => {
    await editor.openGrammar("notes.md", /· E?BNF/);
    for (const key of ["Control+End", "ArrowUp", "End"]) await editor.page.keyboard.press(key);
    // Markdown closes the `<` by itself.
    await editor.type(" <‸item\n| 'b'");
    await becomes(
      async () => (await editor.lines()).slice(3, 5),
      ["<items> ::= 'a' <item", "| 'b'>"],
    );
    await editor.page.keyboard.press("Control+/");
    await becomes(async () => (await editor.lines())[4], /^\(\* \| 'b'/);
  });

  it("lets Enter accept Markdown's own suggestions", async () => {
    await editor.page.keyboard.press("Control+End");
    await editor.type("\n# Lists\n[a](#li‸\n");
    await becomes(async () => (await editor.lines()).at(-1), /#lists/);
  });

  it("reads an untitled file in the format of the language that is chosen", async () => {
    await editor.command("File: New Untitled Text File");
    await editor.chooseLanguage("Lark");
    await becomes(() => editor.status(), /· Lark/);
    await editor.typeLines(["items: WORD", "start: item‸", "| WORD"]);
    await commentLineAbove(editor, "//");
  });

  it(`goes through the student's exercise on ${python}`, async () => {
    const shown = (selector: string) => editor.panel.locator(`${selector}:visible`);
    const press = (name: string) => editor.panel.getByRole("button", { name }).first().click();
    await editor.openGrammar("exercise.bnf");
    const programs = execFileSync("ps", ["-A", "-ww", "-o", "args="], { encoding: "utf8" })
      .split("\n")
      .filter((line) => line.includes(editor.root) && line.endsWith("/dist/server"))
      .map((line) => realpathSync(line.slice(0, line.indexOf(" -I "))));
    assert.deepEqual(programs, [realpathSync(python)]);

    await editor.typeLines(["E -> E + T | T", "T -> T * F | F", "F -> ( E ) | id"]);
    await becomes(() => editor.status(), /2 conflicts · BNF with arrows/);
    await becomes(() => editor.code.locator(".squiggly-warning").count(), 2);
    await editor.command("Grammar: Show Grammar Panel");
    await becomes(() => shown(".card").first().innerText(), /left-recursion/);
    await press("Make LL(1)");
    await press("Apply");
    await becomes(
      () => editor.lines(),
      ["E -> T E'", "E' -> + T E' | ε", "T -> F T'", "T' -> * F T' | ε", "F -> ( E ) | id"],
    );
    await becomes(() => editor.status(), /LL\(1\) · BNF with arrows/);
    await becomes(() => shown(".verdict").innerText(), "LL(1)");
    await editor.screenshot("exercise");
  });
});

describe("beside other extensions and the user's associations", () => {
  const editor = new Editor();

  before(async () => {
    // Of two extensions that claim a suffix, the later by name wins. Ours is between these.
    for (const [publisher, suffix] of Object.entries({ aaa: "g4", zzz: "gbnf" })) {
      const language = { id: publisher, extensions: [`.${suffix}`], configuration: "own.json" };
      const folder = editor.addExtension(publisher, suffix, {
        contributes: { languages: [language] },
      });
      editor.write(`${folder}/own.json`, '{ "comments": { "lineComment": "/**/" } }');
    }
    editor.write("Expr.g4", ANTLR_HEAD);
    editor.write("list.gbnf", FORMATS["list.gbnf"].head);
    editor.write("list.lark", FORMATS["list.lark"].head);
    editor.write("list.y", FORMATS["list.y"].head);
    const settings = {
      "files.associations": { "*.lark": "plaintext" },
      "[zzz]": { "editor.acceptSuggestionOnEnter": "on" },
    };
    await editor.start({ settings });
  });
  after(() => editor.stop());

  it("leaves a .g4 file its language and comments, and Enter still ends the line", async () => {
    await editor.openGrammar("Expr.g4", /ANTLR/);
    await editor.typeLines(ANTLR_RULE);
    await commentLineAbove(editor, "/**/");
    assert.equal(await editor.language(), "aaa");
    await editor.screenshot("other-extension");
  });

  it("lets Enter accept a suggestion in a language where the user asks for that", async () => {
    await editor.openGrammar("list.gbnf", /GBNF/);
    await editor.page.keyboard.press("Control+End");
    await editor.type("root ::= item‸\n");
    await becomes(async () => (await editor.lines()).at(-1), "root ::= items");
    assert.equal(await editor.language(), "zzz");
  });

  it("leaves a file that the user associates with Plain Text", async () => {
    await editor.openGrammar("list.lark", /Lark/);
    await editor.typeLines(["start: item‸", "| WORD"]);
    assert.equal(await editor.language(), "Plain Text");
  });

  it("follows a change of associations, and a language that is chosen by hand", async () => {
    await editor.openGrammar("list.y", /yacc/);
    await becomes(() => editor.language(), /Yacc/);
    editor.write(".vscode/settings.json", '{ "files.associations": { "*.y": "c" } }');
    await becomes(() => editor.language(), "C");
    editor.write(".vscode/settings.json", "{}");
    await becomes(() => editor.language(), /Yacc/);
    await editor.chooseLanguage("Plain Text");
    await editor.typeLines(["list : item‸", ";"]);
    assert.equal(await editor.language(), "Plain Text");
  });
});

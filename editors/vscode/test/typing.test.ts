// With default settings, the keys that are pressed are the text that results.
import { after, before, it } from "node:test";
import { becomes } from "./browser";
import { Editor } from "./editor";

// At each `‸` the typist waits until suggestions show, which is when a key could accept one.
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

const editor = new Editor();

before(async () => {
  for (const name of [...Object.keys(GRAMMARS), "hanging.abnf", "tab.bnf"]) editor.write(name, "");
  await editor.start();
});
after(() => editor.stop());

async function suggestions(): Promise<void> {
  const chosen = editor.code.locator(".suggest-widget.visible .focused");
  // On a busy machine, they do not always open by themselves.
  await chosen.waitFor({ timeout: 5000 }).catch(() => editor.page.keyboard.press("Control+Space"));
  await chosen.waitFor();
}

async function type(keys: string): Promise<void> {
  for (const key of keys) {
    if (key === "‸") await suggestions();
    else await editor.page.keyboard.type(key, { delay: 20 });
  }
}

async function openEmpty(name: string): Promise<void> {
  await editor.open(name);
  await becomes(() => editor.status(), /·/);
}

for (const [name, lines] of Object.entries(GRAMMARS)) {
  it(`types ${name} key by key`, async () => {
    await openEmpty(name);
    await type(lines.join("\n"));
    await becomes(
      () => editor.lines(),
      lines.map((line) => line.replaceAll("‸", "")),
    );
  });
}

it("keeps the indentation of the line before, even for a closing bracket", async () => {
  await openEmpty("hanging.abnf");
  await type('list = *( "a"\n    "b"\n)');
  await becomes(() => editor.lines(), ['list = *( "a"', '    "b"', "    )"]);
  await becomes(() => editor.code.locator(".bracket-match").count(), 2);
});

it("accepts a suggestion with Tab", async () => {
  await openEmpty("tab.bnf");
  await type("Start -> a\nB -> St‸");
  await editor.page.keyboard.press("Tab");
  await becomes(() => editor.lines(), ["Start -> a", "B -> Start"]);
});

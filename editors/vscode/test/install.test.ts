// From the .vsix alone to the first diagnostic, with default settings.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { after, before, describe, it } from "node:test";
import { becomes } from "./browser";
import { Editor, PYTHON } from "./editor";

describe("a machine with neither grammar-ls nor a recent Python", () => {
  const editor = new Editor();

  before(async () => {
    editor.write("../path/python3", `#!/bin/sh\necho '["/old/python3", 3, 9]'\n`);
    editor.write("sums.bnf", "E -> E + id | id\n");
    editor.write("words.lark", "// accept: é1\n// reject: é2\n// accept: 1\nstart: /\\p{L}+1/\n");
    // The server starts in this folder, and must take none of these for its own.
    for (const name of ["click.py", "json.py", "sitecustomize.py", "grammar_ls/__init__.py"]) {
      editor.write(name, "raise SystemExit(1)\n");
    }
    await editor.start({ python: false });
    await editor.open("sums.bnf");
  });
  after(() => editor.stop());

  it("is told what to install, and then runs the bundled server", async () => {
    const message = await editor.notification("Python 3.11 or later, but /old/python3 is 3.9");
    editor.link("python3.99", PYTHON);
    await message.getByRole("button", { name: "Try Again" }).click();
    await editor.code.locator(".squiggly-warning, .squiggly-error").first().waitFor();
    await becomes(() => editor.status(), /· BNF with arrows/);
  });

  it("runs a Lark grammar's examples without the package regex", async () => {
    await editor.open("words.lark");
    await editor.code.locator(".squiggly-warning, .squiggly-error").first().waitFor();
    await editor.page.keyboard.press("F8");
    await becomes(() => editor.cursor(), /Ln 3,/);
  });

  it("prefers a server that uv or pipx installs, though it is not on PATH", async () => {
    const real = execFileSync("sh", ["-c", "command -v grammar-ls"], { encoding: "utf8" }).trim();
    const ran = join(editor.root, "ran");
    editor.write("../.local/bin/grammar-ls", `#!/bin/sh\n: > "${ran}"\nexec "${real}" "$@"\n`);
    assert.ok(!existsSync(ran));
    await editor.command("Grammar: Restart the Server");
    await becomes(() => existsSync(ran), true);
    await editor.open("sums.bnf");
    await becomes(() => editor.status(), /· BNF with arrows/);
  });
});

describe("a Python that only the Python extension knows of", () => {
  const editor = new Editor();

  before(async () => {
    const folder = editor.addExtension("ms-python", "python", {
      main: "main.js",
      activationEvents: [],
      capabilities: { untrustedWorkspaces: { supported: true } },
    });
    editor.write(
      `${folder}/main.js`,
      `exports.activate = () => ({ environments: {
        getActiveEnvironmentPath: () => ({ path: ${JSON.stringify(PYTHON)} }),
        resolveEnvironment: async ({ path }) => ({ executable: { uri: { fsPath: path } } }),
      } });`,
    );
    editor.write("sums.bnf", "E -> E + id | id\n");
    await editor.start({ python: false, trusted: false });
    await editor.open("sums.bnf");
  });
  after(() => editor.stop());

  it("is used only once the workspace is trusted", async () => {
    await editor.notification("Python 3.11 or later, and found none");
    await editor.command("Workspaces: Manage Workspace Trust");
    await editor.page
      .getByRole("button", { name: /^Trust\b/ })
      .first()
      .click();
    await editor.open("sums.bnf");
    await becomes(() => editor.status(), /· BNF with arrows/);
  });
});

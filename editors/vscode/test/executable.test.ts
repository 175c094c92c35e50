import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { after, it } from "node:test";
import { findExecutable, launcher, type Machine, type Search } from "../src/executable";

const root = mkdtempSync(join(tmpdir(), "grammar-ls-"));
after(() => rmSync(root, { recursive: true }));

function program(name: string, mode = 0o755): string {
  const path = join(root, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, "", { mode });
  return path;
}

const onPath = program("bin/grammar-ls");
const inVenv = program("project/.venv/bin/grammar-ls");
const chosen = program("project/tools/server");
const usual = { setting: "", folders: [join(root, "project")], trusted: true };
const find = (search: Partial<Search>, env = {}, machine: Partial<Machine> = {}) =>
  findExecutable(
    { ...usual, ...search },
    { platform: "linux", home: root, env: { PATH: dirname(onPath), ...env }, ...machine },
  );

it("prefers the setting, then the venv, then PATH", () => {
  for (const setting of [chosen, "tools/server", "${workspaceFolder}/tools/server"]) {
    assert.equal(find({ setting }), chosen);
  }
  assert.equal(find({ setting: "grammar-ls" }), onPath);
  assert.equal(find({}), inVenv);
  assert.equal(find({ folders: [] }), onPath);
});

it("finds what uv and pipx installed, after PATH", () => {
  const home = { home: join(root, "home") };
  const usualTool = program("home/.local/bin/grammar-ls");
  const tool = program("xdg/bin/grammar-ls");
  const offPath = (env: object) => find({ folders: [] }, { PATH: "", ...env }, home);
  assert.equal(find({ folders: [] }, {}, home), onPath);
  assert.equal(offPath({}), usualTool);
  for (const name of ["UV_TOOL_BIN_DIR", "PIPX_BIN_DIR", "XDG_BIN_HOME"]) {
    assert.equal(offPath({ [name]: dirname(tool) }), tool);
    assert.equal(offPath({ [name]: relative(".", dirname(tool)) }), usualTool);
  }
  assert.equal(offPath({ XDG_DATA_HOME: join(root, "xdg/share") }), tool);
  const exe = program("home/.local/bin/grammar-ls.exe");
  assert.equal(find({ folders: [] }, { PATH: "" }, { ...home, platform: "win32" }), exe);
});

it("does not pass over a setting that names nothing it can run", () => {
  for (const setting of ["absent", root, program("plain", 0o644)]) {
    assert.equal(find({ setting }), undefined);
  }
});

it("takes nothing from an untrusted workspace", () => {
  assert.equal(find({ trusted: false }), onPath);
  assert.equal(find({ trusted: false, setting: "tools/server" }), undefined);
  assert.equal(find({ trusted: false }, { PATH: relative(".", dirname(inVenv)) }), undefined);
});

it("finds what Windows can run, in the order of PATHEXT", () => {
  // pyenv-win and npm put a script for Git Bash, with no extension, beside each shim.
  const [script, , cmd, bat] = ["", ".js", ".cmd", ".bat"].map((extension) =>
    program(`shims/grammar-ls${extension}`),
  );
  const searchPath = join(root, "shims");
  const onWindows = (search: Partial<Search>, env = {}) =>
    find(search, { PATH: searchPath, ...env }, { platform: "win32" });
  assert.equal(onWindows({}), bat);
  assert.equal(onWindows({}, { PATHEXT: ".EXE;.JS;.CMD;.BAT" }), cmd);
  assert.equal(onWindows({ setting: script }), bat);
  assert.equal(onWindows({ setting: cmd }, { PATHEXT: ".EXE" }), cmd);
  assert.equal(onWindows({}, { PATH: `"${searchPath}"` }), bat);
  const inScripts = program("project/.venv/Scripts/grammar-ls.exe");
  assert.equal(onWindows({}), inScripts);
});

it("starts a batch file through the shell, in quotes, and anything else directly", () => {
  const folder = String.raw`C:\R&D (old)\my tools`;
  assert.deepEqual(launcher(`${folder}\\grammar-ls.CMD`, true), {
    command: `"${folder}\\grammar-ls.CMD" --stdio`,
    args: [],
    shell: true,
  });
  const direct = (command: string) => ({ command, args: ["--stdio"], shell: false });
  assert.deepEqual(launcher(`${folder}\\a.exe`, true), direct(`${folder}\\a.exe`));
  assert.deepEqual(launcher("/my tools/a.cmd", false), direct("/my tools/a.cmd"));
});

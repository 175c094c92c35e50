import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { after, it } from "node:test";
import { findExecutable, type Search } from "../src/executable";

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
const usual = {
  setting: "",
  folders: [join(root, "project")],
  trusted: true,
  searchPath: dirname(onPath),
};
const find = (search: Partial<Search>) => findExecutable({ ...usual, ...search });

it("prefers the setting, then the venv, then PATH", () => {
  for (const setting of [chosen, "tools/server", "${workspaceFolder}/tools/server"]) {
    assert.equal(find({ setting }), chosen);
  }
  assert.equal(find({ setting: "grammar-ls" }), onPath);
  assert.equal(find({}), inVenv);
  assert.equal(find({ folders: [] }), onPath);
});

it("does not pass over a setting that names nothing it can run", () => {
  for (const setting of ["absent", root, program("plain", 0o644)]) {
    assert.equal(find({ setting }), undefined);
  }
});

it("takes nothing from an untrusted workspace", () => {
  assert.equal(find({ trusted: false }), onPath);
  assert.equal(find({ trusted: false, setting: "tools/server" }), undefined);
  assert.equal(find({ trusted: false, searchPath: relative(".", dirname(inVenv)) }), undefined);
});

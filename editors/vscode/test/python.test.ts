import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { after, it } from "node:test";
import type { Machine } from "../src/executable";
import { bundleLauncher, findPython, pythonPrograms } from "../src/python";

const root = mkdtempSync(join(tmpdir(), "grammar-ls-"));
after(() => rmSync(root, { recursive: true }));

function script(name: string, body: string): string {
  const path = join(root, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  return path;
}

const answer = (minor: number) => `echo "[\\"$0\\", 3, ${minor}]"`;

function find(folders: string[], changes: Partial<Machine> = {}) {
  const PATH = folders.map((folder) => join(root, folder)).join(delimiter);
  const machine: Machine = { platform: "linux", home: root, env: { PATH }, ...changes };
  return findPython(pythonPrograms(machine), machine);
}

const old = script("old/python3", answer(9));

it("understands a real Python", async () => {
  const machine: Machine = { platform: process.platform, home: root, env: process.env };
  const { executable } = await findPython(pythonPrograms(machine), machine);
  assert.match(executable ?? "", /^\/.*python/);
});

it("passes over what is too old, broken or no Python", async () => {
  script("mixed/python", "echo hello");
  script("mixed/python3", "exit 127");
  script("mixed/python3-config", answer(12));
  script("mixed/python3.10", answer(10));
  const recent = script("mixed/python3.11", `echo Welcome; ${answer(11)}`);
  assert.equal((await find(["absent", "old", "mixed"])).executable, recent);
});

it("tells which Python is too old", async () => {
  assert.deepEqual(await find(["old"]), { tooOld: [`${old} is 3.9`] });
  assert.deepEqual(await find([]), { tooOld: [] });
});

it("looks where uv, pyenv and conda keep one", async () => {
  for (const prefix of [".local/share/uv/python/cpython-3.13", ".pyenv/versions/3", "miniconda3"]) {
    const home = mkdtempSync(join(root, "home"));
    const python = script(join(home.slice(root.length), prefix, "bin/python3"), answer(13));
    assert.equal((await find(["old"], { home })).executable, python);
  }
});

it("gets past the Store's stub on Windows, and runs what `py -3` runs", async () => {
  script("WindowsApps/python.exe", "echo Python was not found >&2; exit 49");
  script("Windows/py.exe", `[ "$1" = -3 ] && echo '["C:/Python312/python.exe", 3, 12]'`);
  const windows = { platform: "win32", home: join(root, "user") } as const;
  const perUser = script("user/AppData/Local/Programs/Python/Python313/python.exe", answer(13));
  assert.equal((await find(["WindowsApps"], windows)).executable, perUser);
  const { executable } = await find(["WindowsApps", "Windows"], windows);
  assert.equal(executable, "C:/Python312/python.exe");
});

it("keeps bytecode elsewhere only if the bundle cannot take it", () => {
  assert.deepEqual(bundleLauncher("python", root, "/cache").args, ["-I", "-S", root]);
  const { args } = bundleLauncher("python", join(root, "absent"), "/cache");
  assert.ok(args.includes("pycache_prefix=/cache"));
});

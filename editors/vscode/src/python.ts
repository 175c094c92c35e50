// Finds a Python for the bundled server. It does not import `vscode`, so plain Node can test it.
import { execFile } from "node:child_process";
import { accessSync, constants, existsSync, readdirSync } from "node:fs";
import * as path from "node:path";
import { promisify } from "node:util";
import { foldersOnPath, type Launch, type Machine } from "./executable";

const OLDEST_MINOR = 11;
export const PYTHON_NEEDED = `Python 3.${OLDEST_MINOR} or later`;
// Neither the working folder, nor PYTHON* variables, nor any site-packages can then get in.
const ISOLATED = ["-I", "-S"];
const QUESTION = "import json, sys; print(json.dumps([sys.executable, *sys.version_info[:2]]))";
const PATIENCE_MS = 20_000;

interface Python {
  executable: string;
  major: number;
  minor: number;
}

/**
 * The first program that is a recent Python. Only running it tells, since it may be a launcher,
 * a shim with nothing behind it, or the Microsoft Store's stub.
 */
export async function findPython(
  programs: Iterable<string>,
  { env, home }: Machine,
): Promise<{ executable?: string; tooOld: string[] }> {
  const tooOld = new Set<string>();
  for (const program of new Set(programs)) {
    const python = await ask(program, env, home);
    if (!python) continue;
    const { executable, major, minor } = python;
    if (major > 3 || minor >= OLDEST_MINOR) return { executable, tooOld: [...tooOld] };
    tooOld.add(`${executable} is ${major}.${minor}`);
  }
  return { tooOld: [...tooOld] };
}

async function ask(program: string, env: Machine["env"], cwd: string): Promise<Python | undefined> {
  const version = /^py\.exe$/i.test(path.basename(program)) ? ["-3"] : [];
  try {
    const { stdout } = await promisify(execFile)(
      program,
      [...version, ...ISOLATED, "-c", QUESTION],
      {
        cwd: existsSync(cwd) ? cwd : path.dirname(program), // pyenv lets this folder choose.
        env: { ...env, PYTHON_MANAGER_AUTOMATIC_INSTALL: "false" },
        timeout: PATIENCE_MS,
        windowsHide: true,
      },
    );
    const answer = stdout.trim().split("\n").at(-1) ?? "";
    const [executable, major, minor] = JSON.parse(answer) as [string, number, number];
    return { executable, major, minor };
  } catch {
    return undefined;
  }
}

/** What may be a Python: on PATH, and then where installers put one without adding it there. */
export function pythonPrograms(machine: Machine): string[] {
  const name = machine.platform === "win32" ? /^(py|python[\d.]*)\.exe$/i : /^python(3(\.\d+)?)?$/;
  // Names are listed, because `stat` fails on the aliases by which the Store's Python is run.
  return [...foldersOnPath(machine), ...usualFolders(machine)]
    .flatMap((folder) => entries(folder).filter((file) => name.test(path.basename(file))))
    .filter((program) => !asksToInstallXcode(program, machine));
}

function usualFolders({ platform, env, home }: Machine): string[] {
  const condas = ["miniforge3", "miniconda3", "anaconda3"].map((name) => path.join(home, name));
  if (platform === "win32") {
    const programs = path.join(env.LOCALAPPDATA ?? path.join(home, "AppData/Local"), "Programs");
    const roaming = env.APPDATA ?? path.join(home, "AppData/Roaming");
    return [
      ...entries(path.join(programs, "Python")),
      ...entries(path.join(roaming, "uv/python")),
      ...entries(path.join(roaming, "uv/data/python")),
      ...entries(path.join(home, ".pyenv/pyenv-win/versions")),
      ...condas,
    ];
  }
  const mac = [
    "/opt/homebrew",
    "/usr/local",
    ...entries("/Library/Frameworks/Python.framework/Versions"),
  ];
  return [
    ...(platform === "darwin" ? mac : []),
    ...entries(path.join(env.XDG_DATA_HOME ?? path.join(home, ".local/share"), "uv/python")),
    ...entries(path.join(home, ".pyenv/versions")),
    ...condas,
  ].map((prefix) => path.join(prefix, "bin"));
}

function asksToInstallXcode(program: string, { platform }: Machine): boolean {
  const tools = ["/Library/Developer/CommandLineTools", "/Applications/Xcode.app"];
  return platform === "darwin" && program === "/usr/bin/python3" && !tools.some(existsSync);
}

function entries(folder: string): string[] {
  try {
    return readdirSync(folder)
      .sort()
      .map((name) => path.join(folder, name));
  } catch {
    return [];
  }
}

/** Bytecode is kept in the bundle, and goes when it does. `cache` is for one that is read-only. */
export function bundleLauncher(python: string, bundle: string, cache: string): Launch {
  const bytecode = canWrite(bundle) ? [] : ["-X", `pycache_prefix=${cache}`];
  return { command: python, args: [...ISOLATED, ...bytecode, bundle], shell: false };
}

function canWrite(folder: string): boolean {
  try {
    accessSync(folder, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

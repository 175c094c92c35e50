// Finds an installed server. It does not import `vscode`, so plain Node can test it.
import { accessSync, constants, statSync } from "node:fs";
import * as path from "node:path";

const NAME = "grammar-ls";
const VENVS = [".venv", "venv", "env"];
// Of what PATHEXT may list, these are the ones that run without a script host.
const RUNNABLE = /\.(com|exe|bat|cmd)$/i;

export interface Machine {
  platform: NodeJS.Platform;
  env: NodeJS.ProcessEnv;
  home: string;
}

export interface Search {
  setting: string;
  folders: readonly string[];
  trusted: boolean;
}

export interface Launch {
  command: string;
  args: string[];
  shell: boolean;
}

/** From the setting, else a venv of the workspace, else PATH, else where uv and pipx put it. */
export function findExecutable(
  { setting, folders, trusted }: Search,
  machine: Machine,
): string | undefined {
  const windows = machine.platform === "win32";
  // Even the user's own setting must not lead to a file that an untrusted workspace brought.
  const roots = trusted ? folders : [];
  const installed = (name: string) =>
    [...foldersOnPath(machine), ...toolFolders(machine)].map((folder) => path.join(folder, name));

  const wanted = setting
    .trim()
    .replace(/^~(?=[/\\])/, () => machine.home)
    .replace(/^\$\{workspaceFolder\}/, ".");
  let candidates: string[];
  if (!wanted) {
    const bin = windows ? "Scripts" : "bin";
    const inVenvs = roots.flatMap((root) => VENVS.map((venv) => path.join(root, venv, bin, NAME)));
    candidates = [...inVenvs, ...installed(NAME)];
  } else if (path.isAbsolute(wanted)) {
    candidates = [wanted];
  } else if (path.basename(wanted) === wanted) {
    candidates = installed(wanted);
  } else {
    candidates = roots.map((root) => path.join(root, wanted));
  }
  return candidates
    .flatMap((file) => (windows ? withExtensions(file, machine.env.PATHEXT) : file))
    .find(canRun);
}

export function foldersOnPath({ platform, env }: Machine): string[] {
  return (env.PATH ?? "")
    .split(path.delimiter)
    .map((folder) => (platform === "win32" ? folder.replaceAll('"', "") : folder))
    .filter((folder) => path.isAbsolute(folder));
}

/** An editor that was started from the desktop, or before the install, may lack these on PATH. */
function toolFolders({ env, home }: Machine): string[] {
  return [
    env.UV_TOOL_BIN_DIR,
    env.PIPX_BIN_DIR,
    env.XDG_BIN_HOME,
    env.XDG_DATA_HOME && path.join(env.XDG_DATA_HOME, "../bin"),
    path.join(home, ".local/bin"),
  ].flatMap((folder) => (folder && path.isAbsolute(folder) ? folder : []));
}

/** Node starts a batch file only through the shell, and then it quotes nothing. */
export function launcher(file: string, windows: boolean): Launch {
  return windows && /\.(bat|cmd)$/i.test(file)
    ? { command: `"${file}" --stdio`, args: [], shell: true }
    : { command: file, args: ["--stdio"], shell: false };
}

function withExtensions(file: string, pathExt = ".COM;.EXE;.BAT;.CMD"): string[] {
  const extensions = ["", ...pathExt.toLowerCase().split(";")];
  return extensions.map((extension) => file + extension).filter((name) => RUNNABLE.test(name));
}

function canRun(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

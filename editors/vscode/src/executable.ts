// Finds the server. It does not import `vscode`, so plain Node can test it.
import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";

const NAME = "grammar-ls";
const VENVS = [".venv", "venv", "env"];
// Of what PATHEXT may list, these are the ones that run without a script host.
const RUNNABLE = /\.(com|exe|bat|cmd)$/i;

export interface Search {
  setting: string;
  folders: readonly string[];
  trusted: boolean;
  searchPath: string;
  windows: boolean;
  pathExt?: string;
}

/** From the setting, else a venv of the workspace, else PATH. */
export function findExecutable({
  setting,
  folders,
  trusted,
  searchPath,
  windows,
  pathExt = ".COM;.EXE;.BAT;.CMD",
}: Search): string | undefined {
  // Even the user's own setting must not lead to a file that an untrusted workspace brought.
  const roots = trusted ? folders : [];
  const onPath = (name: string) =>
    searchPath
      .split(path.delimiter)
      .map((folder) => (windows ? folder.replaceAll('"', "") : folder))
      .filter((folder) => path.isAbsolute(folder))
      .map((folder) => path.join(folder, name));

  const wanted = setting
    .trim()
    .replace(/^~(?=[/\\])/, () => homedir())
    .replace(/^\$\{workspaceFolder\}/, ".");
  let candidates: string[];
  if (!wanted) {
    const bin = windows ? "Scripts" : "bin";
    const inVenvs = roots.flatMap((root) =>
      VENVS.map((venv) => path.join(root, venv, bin, NAME)),
    );
    candidates = [...inVenvs, ...onPath(NAME)];
  } else if (path.isAbsolute(wanted)) {
    candidates = [wanted];
  } else if (path.basename(wanted) === wanted) {
    candidates = onPath(wanted);
  } else {
    candidates = roots.map((root) => path.join(root, wanted));
  }
  return candidates
    .flatMap((file) => (windows ? withExtensions(file, pathExt) : file))
    .find(canRun);
}

/** Node starts a batch file only through the shell, and then it quotes nothing. */
export function launcher(file: string, windows: boolean) {
  return windows && /\.(bat|cmd)$/i.test(file)
    ? { command: `"${file}" --stdio`, args: [], shell: true }
    : { command: file, args: ["--stdio"], shell: false };
}

function withExtensions(file: string, pathExt: string): string[] {
  const extensions = ["", ...pathExt.toLowerCase().split(";")];
  return extensions
    .map((extension) => file + extension)
    .filter((name) => RUNNABLE.test(name));
}

function canRun(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

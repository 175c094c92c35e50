// Finds the server. It does not import `vscode`, so plain Node can test it.
import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";

const NAME = "grammar-ls";
const VENVS = [".venv", "venv", "env"];
const WINDOWS = process.platform === "win32";

export interface Search {
  setting: string;
  folders: readonly string[];
  trusted: boolean;
  searchPath: string;
}

/** From the setting, else a venv of the workspace, else PATH. */
export function findExecutable({
  setting,
  folders,
  trusted,
  searchPath,
}: Search): string | undefined {
  // Even the user's own setting must not lead to a file that an untrusted workspace brought.
  const roots = trusted ? folders : [];
  const onPath = (name: string) =>
    searchPath
      .split(path.delimiter)
      .filter((folder) => path.isAbsolute(folder))
      .map((folder) => path.join(folder, name));

  const wanted = setting
    .trim()
    .replace(/^~(?=[/\\])/, () => homedir())
    .replace(/^\$\{workspaceFolder\}/, ".");
  let candidates: string[];
  if (!wanted) {
    const bin = WINDOWS ? "Scripts" : "bin";
    const inVenvs = roots.flatMap((root) => VENVS.map((venv) => path.join(root, venv, bin, NAME)));
    candidates = [...inVenvs, ...onPath(NAME)];
  } else if (path.isAbsolute(wanted)) {
    candidates = [wanted];
  } else if (path.basename(wanted) === wanted) {
    candidates = onPath(wanted);
  } else {
    candidates = roots.map((root) => path.join(root, wanted));
  }
  return candidates.flatMap((file) => (WINDOWS ? [`${file}.exe`, file] : [file])).find(canRun);
}

function canRun(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

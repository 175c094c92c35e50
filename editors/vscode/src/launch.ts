// Chooses the server: the user's own, or else the one in the extension.
import { homedir } from "node:os";
import * as vscode from "vscode";
import { findExecutable, launcher, type Launch, type Machine } from "./executable";
import { bundleLauncher, findPython, PYTHON_NEEDED, pythonPrograms } from "./python";

/** The part of the Python extension's API that is used. */
interface PythonExtension {
  environments: {
    getActiveEnvironmentPath(): unknown;
    resolveEnvironment(path: unknown): Promise<{ executable: { uri?: vscode.Uri } } | undefined>;
  };
}

export async function chooseLaunch(
  setting: string,
  context: vscode.ExtensionContext,
): Promise<Launch | { problem: string }> {
  const machine: Machine = { platform: process.platform, env: process.env, home: homedir() };
  const trusted = vscode.workspace.isTrusted;
  const folders = (vscode.workspace.workspaceFolders ?? []).map((folder) => folder.uri.fsPath);
  const untrusted = trusted ? "" : " An untrusted workspace's own programs are not used.";

  const installed = findExecutable({ setting, folders, trusted }, machine);
  if (installed) return launcher(installed, machine.platform === "win32");
  if (setting.trim()) {
    const cause = `The setting grammar-ls.path names “${setting}”, which cannot be run.`;
    return { problem: `${cause} Clear it to use the extension's own server.${untrusted}` };
  }

  const { executable, tooOld } = await findPython(pythonPrograms(machine), machine);
  // The Python extension is slow to start, and a workspace can choose its interpreter.
  const python =
    executable ?? (await findPython(trusted ? await selectedPython() : [], machine)).executable;
  if (!python) {
    const found = tooOld[0] ? `, but ${tooOld[0]}` : ", and found none";
    const advice = "Install it from python.org or with your package manager, and try again.";
    return { problem: `grammar-ls needs ${PYTHON_NEEDED}${found}. ${advice}${untrusted}` };
  }
  const cache = vscode.Uri.joinPath(context.globalStorageUri, "bytecode").fsPath;
  return bundleLauncher(python, context.asAbsolutePath("dist/server"), cache);
}

async function selectedPython(): Promise<string[]> {
  try {
    const extension = vscode.extensions.getExtension<PythonExtension>("ms-python.python");
    const api = (await extension?.activate())?.environments;
    const file = (await api?.resolveEnvironment(api.getActiveEnvironmentPath()))?.executable.uri;
    return file ? [file.fsPath] : [];
  } catch {
    return [];
  }
}

// The extension's own settings. The server reads the others.
import * as vscode from "vscode";

export const SECTION = "grammar-ls";

export function disabledFormats(): string[] {
  return vscode.workspace.getConfiguration(SECTION).get<string[]>("disabledFormats") ?? [];
}

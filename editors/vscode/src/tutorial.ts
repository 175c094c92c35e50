// The grammar that the walkthrough works on.
import * as vscode from "vscode";

/** As a new file, beside the walkthrough. */
export async function openTutorialGrammar(dist: vscode.Uri): Promise<void> {
  const bytes = await vscode.workspace.fs.readFile(vscode.Uri.joinPath(dist, "little.ebnf"));
  const content = new TextDecoder().decode(bytes);
  const document = await vscode.workspace.openTextDocument({ language: "ebnf", content });
  await vscode.window.showTextDocument(document, vscode.ViewColumn.Beside);
}

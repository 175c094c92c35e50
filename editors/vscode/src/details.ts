// Shows a command's text in a read-only editor, which wraps its lines and closes without a question.
import * as vscode from "vscode";

const SCHEME = "grammar-ls";
const LANGUAGE = "grammar-ls-details"; // package.json gives it its settings.

const texts = new Map<string, string>(); // By title.
const changes = new vscode.EventEmitter<vscode.Uri>();

export function provideDetails(): vscode.Disposable {
  return vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
    onDidChange: changes.event,
    provideTextDocumentContent: (uri) => texts.get(uri.path),
  });
}

export async function showDetails(title: string, text: string): Promise<void> {
  const uri = vscode.Uri.from({ scheme: SCHEME, path: `${title}.txt` });
  texts.set(uri.path, text);
  changes.fire(uri);
  const document = await vscode.workspace.openTextDocument(uri);
  await vscode.languages.setTextDocumentLanguage(document, LANGUAGE);
  await vscode.window.showTextDocument(uri, {
    viewColumn: vscode.ViewColumn.Beside,
    preserveFocus: true,
  });
}

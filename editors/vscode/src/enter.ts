// Makes Enter end the line while suggestions show. Else `| INT` and Enter would give `| INTEGER`.
// This extension's languages have a default setting for that. For a grammar in any other language,
// package.json binds the key, and this file says when the binding holds.
import * as vscode from "vscode";

function userLetsEnterAccept(document: vscode.TextDocument): boolean {
  const values = vscode.workspace
    .getConfiguration("editor", document)
    .inspect<string>("acceptSuggestionOnEnter");
  // As with the default setting, only a value for the language overrides it.
  const chosen =
    values?.workspaceFolderLanguageValue ??
    values?.workspaceLanguageValue ??
    values?.globalLanguageValue;
  return chosen !== undefined && chosen !== "off";
}

export class EnterKey implements vscode.Disposable {
  /** Where Enter ends the line. Elsewhere, as in Markdown's prose, it may accept a suggestion. */
  private guarded: { document: vscode.TextDocument; line: number } | undefined;

  private readonly listener = vscode.window.onDidChangeTextEditorSelection(() => {
    const editor = vscode.window.activeTextEditor;
    if (!editor || !this.guarded) return;
    const { document, line } = this.guarded;
    if (editor.document !== document || editor.selection.active.line !== line)
      this.setGuarded(undefined);
  });

  dispose(): void {
    this.listener.dispose();
  }

  /** Call it before the suggestions for a line of a grammar show. */
  guard(document: vscode.TextDocument, line: number): void {
    this.setGuarded(userLetsEnterAccept(document) ? undefined : { document, line });
  }

  private setGuarded(place: typeof this.guarded): void {
    this.guarded = place;
    void vscode.commands.executeCommand("setContext", "grammarLs.enterEndsLine", Boolean(place));
  }
}

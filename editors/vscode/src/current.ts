// The grammar that the status item, the panel and the commands are about.
import * as vscode from "vscode";
import type { Grammars } from "./grammars";

export class CurrentGrammar implements vscode.Disposable {
  /** The last grammar to be in the active editor, for as long as it is open. */
  document: vscode.TextDocument | undefined;
  private readonly changes = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changes.event;

  private readonly listeners: vscode.Disposable;

  constructor(private readonly grammars: Grammars) {
    this.listeners = vscode.Disposable.from(
      vscode.window.onDidChangeActiveTextEditor(() => this.update()),
      grammars.onDidChange(() => this.update()),
    );
    this.update();
  }

  dispose(): void {
    this.listeners.dispose();
  }

  private update(): void {
    const { activeTextEditor, visibleTextEditors } = vscode.window;
    const document = [
      activeTextEditor?.document,
      this.document,
      ...visibleTextEditors.map((editor) => editor.document),
    ].find((candidate) => candidate && this.grammars.has(candidate));
    if (document !== this.document) {
      this.document = document;
      this.changes.fire();
    }
  }
}

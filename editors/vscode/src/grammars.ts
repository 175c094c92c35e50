// Which open documents are grammars. A Markdown document is one only if the server says so.
import * as vscode from "vscode";
import { refresher } from "./refresher";
import type { Server } from "./server";

export class Grammars implements vscode.Disposable {
  private readonly withGrammar = new WeakSet<vscode.TextDocument>();
  private readonly stale = new Set<vscode.TextDocument>();
  private paths = "";
  private readonly changes = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changes.event;
  private readonly listeners: vscode.Disposable;

  constructor(private readonly server: Server) {
    this.listeners = vscode.Disposable.from(
      server.onDidChange((uri) => {
        for (const document of vscode.workspace.textDocuments) {
          if (!uri || uri.toString() === document.uri.toString())
            this.stale.add(document);
        }
        this.askServer();
      }),
      // A change of language closes a document and opens it again.
      vscode.workspace.onDidOpenTextDocument(() => this.announce()),
      vscode.workspace.onDidCloseTextDocument(() => this.announce()),
    );
    this.announce();
  }

  dispose(): void {
    this.listeners.dispose();
  }

  has(document: vscode.TextDocument): boolean {
    return (
      !document.isClosed &&
      (this.server.isGrammar(document) || this.withGrammar.has(document))
    );
  }

  private readonly askServer = refresher(async () => {
    for (const document of [...this.stale]) {
      this.stale.delete(document);
      const status =
        this.server.isMarkdown(document) &&
        (await this.server
          .run<{ hasGrammar: boolean }>("status", document)
          .catch(() => undefined));
      if (status && status.hasGrammar) this.withGrammar.add(document);
      else this.withGrammar.delete(document);
    }
    this.announce();
  });

  /** The menus in package.json look for `resourcePath`, which is `path` in a remote window. */
  private announce(): void {
    const paths = vscode.workspace.textDocuments
      .filter((document) => this.has(document))
      .flatMap(({ uri }) => [uri.fsPath, uri.path]);
    if (paths.join("\n") === this.paths) return;
    this.paths = paths.join("\n");
    void vscode.commands.executeCommand(
      "setContext",
      "grammarLs.grammars",
      paths,
    );
    this.changes.fire();
  }
}

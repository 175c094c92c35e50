// The webview beside the editor. It only relays: the renderer asks the server for what is in view.
import { randomBytes } from "node:crypto";
import { posix } from "node:path";
import * as vscode from "vscode";
import type { Cause, Range } from "../../../grammar_ls/reports/panel/web/types";
import { readInput, saveDiagram } from "./commands";
import type { CurrentGrammar } from "./current";
import {
  PANEL_COMMANDS,
  type Position,
  type Question,
  type ToExtension,
  type ToWebview,
} from "./messages";
import { refresher } from "./refresher";
import { messageOf, type Server } from "./server";

export const VIEW_TYPE = "grammarLs.panel";

export class Panel implements vscode.WebviewPanelSerializer, vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private ready = Promise.resolve();
  private onRefreshed: (() => void) | undefined;
  private readonly running = new Map<number, vscode.CancellationTokenSource>();
  private revealed: vscode.Range | undefined;
  private cause: Cause = "cursor";
  private readonly listeners: vscode.Disposable;

  constructor(
    private readonly assets: vscode.Uri,
    private readonly server: Server,
    private readonly current: CurrentGrammar,
  ) {
    this.listeners = vscode.Disposable.from(
      current.onDidChange(this.refresh),
      server.onDidChange((uri) => {
        if (!uri || uri.toString() === current.document?.uri.toString()) this.refresh();
      }),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor: { document, selection } }) => {
        if (document !== current.document) return;
        // A jump from the panel must not scroll away what was clicked there.
        this.cause = this.revealed?.isEqual(selection) ? "link" : "cursor";
        if (this.cause === "cursor") this.revealed = undefined;
        this.sendCursor();
      }),
    );
  }

  dispose(): void {
    this.listeners.dispose();
  }

  show(): void {
    if (this.panel) {
      this.panel.reveal();
      return;
    }
    const options = { retainContextWhenHidden: true };
    this.adopt(
      vscode.window.createWebviewPanel(VIEW_TYPE, "Grammar", vscode.ViewColumn.Beside, options),
    );
  }

  async askForInput(): Promise<void> {
    this.show();
    await this.ready;
    this.post({ type: "parse" });
  }

  deserializeWebviewPanel(panel: vscode.WebviewPanel): Promise<void> {
    this.panel?.dispose();
    this.adopt(panel);
    return Promise.resolve();
  }

  private readonly refresh = refresher(async () => {
    const { panel } = this;
    if (!panel?.visible) return;
    const uri = this.current.document?.uri;
    const title = uri ? posix.basename(uri.path) : "";
    panel.title = title ? `Grammar: ${title}` : "Grammar";
    await new Promise<void>((resolve) => {
      this.onRefreshed = resolve;
      this.post({ type: "refresh", uri: uri?.toString() ?? "", title, cursor: this.cursor() });
    });
  });

  private adopt(panel: vscode.WebviewPanel): void {
    const { webview } = panel;
    this.panel = panel;
    this.ready = new Promise((resolve) => {
      webview.onDidReceiveMessage((message: ToExtension) => {
        switch (message.type) {
          case "ready": // Also after the webview is moved to another window, which reloads it.
            resolve();
            this.onRefreshed?.();
            this.refresh();
            break;
          case "refreshed":
            this.onRefreshed?.();
            break;
          case "ask":
            void this.answer(message.id, message);
            break;
          case "cancel":
            this.running.get(message.id)?.cancel();
            break;
          case "saveDiagram":
            if (this.current.document)
              void saveDiagram(this.server, this.current.document, message.rule);
            break;
          case "reveal":
            void this.reveal(message.range, message.keepsFocus);
        }
      });
    });
    panel.onDidChangeViewState(this.refresh);
    panel.onDidDispose(() => {
      this.panel = undefined;
      for (const source of this.running.values()) source.cancel();
      this.onRefreshed?.();
    });
    webview.options = { enableScripts: true, localResourceRoots: [this.assets] };
    webview.html = page(webview, this.assets);
  }

  private post(message: ToWebview): void {
    void this.panel?.webview.postMessage(message);
  }

  private async answer(id: number, { command, uri, options }: Question): Promise<void> {
    const { panel } = this;
    const { document } = this.current;
    const source = new vscode.CancellationTokenSource();
    this.running.set(id, source);
    let outcome;
    try {
      // What was asked about one grammar must never be done to another.
      if (document?.uri.toString() !== uri) throw new Error("Open a grammar to see it here.");
      if (command === "openInput") outcome = { result: await readInput(document) };
      else if (PANEL_COMMANDS.includes(command))
        outcome = { result: await this.server.run(command, document, options, source.token) };
    } catch (error) {
      outcome = { error: messageOf(error) };
    }
    this.running.delete(id);
    if (panel === this.panel) this.post({ type: "answer", id, ...outcome });
  }

  private cursor(): Position | undefined {
    const { activeTextEditor, visibleTextEditors } = vscode.window;
    const editor = [activeTextEditor, ...visibleTextEditors].find(
      (each) => each?.document === this.current.document,
    );
    return editor && [editor.selection.active.line, editor.selection.active.character];
  }

  private readonly sendCursor = refresher(() => {
    const cursor = this.cursor();
    if (cursor && this.panel?.visible) this.post({ type: "cursor", cursor, cause: this.cause });
    return Promise.resolve();
  });

  private async reveal(range: Range, preserveFocus: boolean): Promise<void> {
    const { document } = this.current;
    if (!document) return;
    const shown = vscode.window.visibleTextEditors.find((editor) => editor.document === document);
    const inFirst = this.panel?.viewColumn === vscode.ViewColumn.One;
    const viewColumn =
      shown?.viewColumn ?? (inFirst ? vscode.ViewColumn.Beside : vscode.ViewColumn.One);
    const selection = (this.revealed = new vscode.Range(...range));
    await vscode.window.showTextDocument(document, { viewColumn, selection, preserveFocus });
  }
}

function page(webview: vscode.Webview, assets: vscode.Uri): string {
  const nonce = randomBytes(16).toString("base64");
  const asset = (name: string) =>
    webview.asWebviewUri(vscode.Uri.joinPath(assets, name)).toString();
  const policy = `default-src 'none'; base-uri 'none'; form-action 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'`;
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <title>Grammar</title>
    <link rel="stylesheet" href="${asset("panel.css")}">
  </head>
  <body><script nonce="${nonce}" src="${asset("panel.js")}"></script></body>
</html>`;
}

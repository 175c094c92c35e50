// The webview beside the editor. It only relays: the renderer asks the server for what is in view.
import { randomBytes } from "node:crypto";
import { posix } from "node:path";
import * as vscode from "vscode";
import type { Range } from "../../../grammar_ls/reports/panel/web/types";
import type { CurrentGrammar } from "./current";
import type { Question, ToExtension, ToWebview } from "./messages";
import { refresher } from "./refresher";
import { messageOf, type Server } from "./server";

export const VIEW_TYPE = "grammarLs.panel";

export class Panel implements vscode.WebviewPanelSerializer, vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private ready = Promise.resolve();
  private onRefreshed: (() => void) | undefined;
  private parsing: vscode.CancellationTokenSource | undefined;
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
      this.post({ type: "refresh", uri: uri?.toString() ?? "", title });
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
          case "view":
            void this.answer(message.id, message.options);
            break;
          case "reveal":
            void this.reveal(message.range);
        }
      });
    });
    panel.onDidChangeViewState(this.refresh);
    panel.onDidDispose(() => {
      this.panel = undefined;
      this.parsing?.cancel();
      this.onRefreshed?.();
    });
    webview.options = {
      enableScripts: true,
      localResourceRoots: [this.assets],
    };
    webview.html = page(webview, this.assets);
  }

  private post(message: ToWebview): void {
    void this.panel?.webview.postMessage(message);
  }

  private async answer(id: number, options: Question): Promise<void> {
    const { panel } = this;
    const { document } = this.current;
    let token;
    // Only a parse can take long, and only the newest is shown.
    if (options.part === "trace") {
      this.parsing?.cancel();
      this.parsing = new vscode.CancellationTokenSource();
      token = this.parsing.token;
    }
    let outcome;
    try {
      if (!document) throw new Error("Open a grammar to see it here.");
      outcome = {
        result: await this.server.run("view", document, options, token),
      };
    } catch (error) {
      outcome = { error: messageOf(error) };
    }
    if (panel === this.panel) this.post({ type: "answer", id, ...outcome });
  }

  private async reveal(range: Range): Promise<void> {
    const { document } = this.current;
    if (!document) return;
    const shown = vscode.window.visibleTextEditors.find((editor) => editor.document === document);
    const inFirst = this.panel?.viewColumn === vscode.ViewColumn.One;
    const viewColumn =
      shown?.viewColumn ?? (inFirst ? vscode.ViewColumn.Beside : vscode.ViewColumn.One);
    await vscode.window.showTextDocument(document, {
      viewColumn,
      selection: new vscode.Range(...range),
    });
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

// Starts and stops the language server, and runs its commands.
import { homedir } from "node:os";
import * as vscode from "vscode";
import {
  DidChangeConfigurationNotification,
  ExecuteCommandRequest,
  LanguageClient,
} from "vscode-languageclient/node";
import { findExecutable, launcher } from "./executable";

export const SECTION = "grammar-ls";
// Not the old side of a diff, whose findings would be listed beside those of the file itself.
const GRAMMARS = ["bnf", "ebnf", "abnf", "peg"].flatMap((language) =>
  ["file", "untitled"].map((scheme) => ({ language, scheme })),
);

export function isGrammar(document: vscode.TextDocument): boolean {
  return vscode.languages.match(GRAMMARS, document) > 0;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export class Server {
  private readonly output = vscode.window.createOutputChannel(SECTION);
  private client: LanguageClient | undefined;
  private started = Promise.resolve();
  private readonly changes = new vscode.EventEmitter<vscode.Uri | undefined>();
  /** Fires when the server has news of a document, or with none when it starts or stops. */
  readonly onDidChange = this.changes.event;

  private async isRunning(): Promise<boolean> {
    await this.started;
    return this.client?.isRunning() ?? false;
  }

  restart(): Promise<void> {
    this.started = this.started.then(async () => {
      await this.stop();
      await this.start();
      this.changes.fire(undefined);
    });
    return this.started;
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    try {
      await client?.dispose();
    } catch (error) {
      this.output.appendLine(`The server did not stop cleanly: ${messageOf(error)}`);
    }
  }

  /** Makes the server ask for the settings again. */
  async reloadSettings(): Promise<void> {
    if (!(await this.isRunning())) return;
    await this.client?.sendNotification(DidChangeConfigurationNotification.type, {
      settings: null,
    });
  }

  /** Runs the server's command `grammar-ls.NAME` on a document. */
  async run<Result>(
    name: string,
    document: vscode.TextDocument,
    options: object = {},
    cancel?: vscode.CancellationToken,
  ): Promise<Result> {
    if (!(await this.isRunning()) || !this.client) {
      throw new Error("The grammar-ls server is not running. Try “Grammar: Restart the Server”.");
    }
    const uri = this.client.code2ProtocolConverter.asUri(document.uri);
    const request = { command: `${SECTION}.${name}`, arguments: [{ ...options, uri }] };
    return (await this.client.sendRequest(ExecuteCommandRequest.type, request, cancel)) as Result;
  }

  private async start(): Promise<void> {
    const setting = vscode.workspace.getConfiguration(SECTION).get<string | null>("path") ?? "";
    const trusted = vscode.workspace.isTrusted;
    const folders = (vscode.workspace.workspaceFolders ?? []).map((folder) => folder.uri.fsPath);
    const windows = process.platform === "win32";
    const executable = findExecutable({
      setting,
      folders,
      trusted,
      searchPath: process.env.PATH ?? "",
      windows,
      pathExt: process.env.PATHEXT,
    });
    if (!executable) {
      void this.offerHelp(notFound(setting, trusted));
      return;
    }
    this.output.appendLine(`Starting ${executable}`);
    const { command, args, shell } = launcher(executable, windows);
    this.client = new LanguageClient(
      SECTION,
      SECTION,
      // Launchers such as pyenv's let the working folder choose what runs.
      { command, args, options: { shell, cwd: trusted ? undefined : homedir() } },
      {
        documentSelector: GRAMMARS,
        outputChannel: this.output,
        initializationOptions: () => vscode.workspace.getConfiguration().get(SECTION),
        middleware: {
          handleDiagnostics: (uri, diagnostics, next) => {
            next(uri, diagnostics);
            this.changes.fire(uri);
          },
          provideCodeActions: async (document, range, context, token, next) =>
            (await next(document, range, context, token))?.map((action) =>
              withDetails(action, document),
            ),
        },
      },
    );
    this.client.onDidChangeState(() => this.changes.fire(undefined));
    try {
      await this.client.start();
    } catch (error) {
      void this.offerHelp(`${executable} did not start: ${messageOf(error)}`);
    }
  }

  private async offerHelp(message: string): Promise<void> {
    this.output.appendLine(message);
    const choice = await vscode.window.showErrorMessage(message, "Try Again", "Set Its Path");
    if (choice === "Try Again") {
      await this.restart();
    } else if (choice) {
      await vscode.commands.executeCommand("workbench.action.openSettings", `${SECTION}.path`);
    }
  }
}

/** The server can only log the details of Make LL(1), so the extension's command takes over. */
function withDetails(action: vscode.Command | vscode.CodeAction, document: vscode.TextDocument) {
  if (!(action instanceof vscode.CodeAction) || !action.title.startsWith("Make LL(1)"))
    return action;
  const { title, kind, diagnostics, disabled, isPreferred } = action;
  const command = { title, command: "grammarLs.makeLL1", arguments: [document.uri] };
  const own = new vscode.CodeAction(title, kind);
  return Object.assign(own, { diagnostics, disabled, isPreferred, command });
}

function notFound(setting: string, trusted: boolean): string {
  const cause = setting
    ? `The setting grammar-ls.path names “${setting}”, which is not a program that can be run.`
    : "The grammar-ls server was not found.";
  const advice =
    " To install it, run “pipx install .” in a checkout of grammar-ls, or install that checkout " +
    "with pip into this workspace's .venv. It needs Python 3.11 or later.";
  return cause + advice + (trusted ? "" : " An untrusted workspace's own programs are not used.");
}

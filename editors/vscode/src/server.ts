// Starts and stops the language server, and runs its commands.
import { homedir } from "node:os";
import * as vscode from "vscode";
import {
  DidChangeConfigurationNotification,
  DidOpenTextDocumentNotification,
  DocumentFormattingRequest,
  DocumentRangeFormattingRequest,
  DocumentSymbolRequest,
  ExecuteCommandRequest,
  LanguageClient,
  SemanticTokensRegistrationType,
  type DidOpenTextDocumentParams,
  type DynamicFeature,
} from "vscode-languageclient/node";
import type { EnterKey } from "./enter";
import { mayHoldGrammar, selectors, usualName, type Filter } from "./formats";
import { chooseLaunch } from "./launch";
import { disabledFormats, SECTION } from "./settings";

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export class Server {
  private readonly output = vscode.window.createOutputChannel(SECTION);
  private client: LanguageClient | undefined;
  private started = Promise.resolve();
  private selectors = selectors(disabledFormats());
  /** What the last start was for. Markdown alone is no reason to speak of a missing server. */
  private startedFor: "markdown" | "grammar" | undefined;
  private readonly changes = new vscode.EventEmitter<vscode.Uri | undefined>();
  /** Fires when the server has news of a document, or with none when it starts or stops. */
  readonly onDidChange = this.changes.event;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly enterKey: EnterKey,
  ) {}

  private async isRunning(): Promise<boolean> {
    await this.started;
    return this.client?.isRunning() ?? false;
  }

  isGrammar(document: vscode.TextDocument): boolean {
    return vscode.languages.match(this.selectors.grammars, document) > 0;
  }

  isMarkdown(document: vscode.TextDocument): boolean {
    return vscode.languages.match(this.selectors.markdown, document) > 0;
  }

  /** Any text file activates the extension, so the server waits for a document that needs it. */
  startFor(document: vscode.TextDocument): void {
    if (this.startedFor === "grammar") return;
    if (this.isGrammar(document)) {
      this.startedFor = "grammar";
      this.queue(async () => {
        if (!this.client?.isRunning()) await this.start();
      });
    } else if (
      !this.startedFor &&
      this.isMarkdown(document) &&
      mayHoldGrammar(document.getText())
    ) {
      this.startedFor = "markdown";
      this.queue(() => this.start());
    }
  }

  /** Stops the server, and starts it under the present settings if a document needs it. */
  reconsider(): void {
    this.selectors = selectors(disabledFormats());
    this.startedFor = undefined;
    this.queue(() => this.stop());
    for (const document of vscode.workspace.textDocuments) this.startFor(document);
  }

  restart(): Promise<void> {
    this.startedFor = "grammar";
    this.queue(() => this.start());
    return this.started;
  }

  private queue(step: () => Promise<void>): void {
    this.started = this.started.then(async () => {
      await step();
      this.changes.fire(undefined);
    });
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
    const client = await this.running();
    const uri = client.code2ProtocolConverter.asUri(document.uri);
    const request = { command: `${SECTION}.${name}`, arguments: [{ ...options, uri }] };
    return (await client.sendRequest(ExecuteCommandRequest.type, request, cancel)) as Result;
  }

  async formattingEdits(document: vscode.TextDocument): Promise<vscode.TextEdit[]> {
    const client = await this.running();
    const edits = await client.sendRequest(DocumentFormattingRequest.type, {
      textDocument: client.code2ProtocolConverter.asTextDocumentIdentifier(document),
      options: { tabSize: 4, insertSpaces: true }, // LSP requires them. The server has its own.
    });
    return client.protocol2CodeConverter.asTextEdits(edits ?? []);
  }

  private async running(): Promise<LanguageClient> {
    if ((await this.isRunning()) && this.client) return this.client;
    throw new Error("The grammar-ls server is not running. Try “Grammar: Restart the Server”.");
  }

  private async start(): Promise<void> {
    await this.stop();
    const setting = vscode.workspace.getConfiguration(SECTION).get<string | null>("path") ?? "";
    const launch = await chooseLaunch(setting, this.context);
    if ("problem" in launch) {
      void this.offerHelp(launch.problem);
      return;
    }
    const { command, args, shell } = launch;
    const commandLine = [command, ...args].join(" ");
    this.output.appendLine(`Starting ${commandLine}`);
    const { grammars, unclaimed, markdown } = this.selectors;
    this.client = new LanguageClient(
      SECTION,
      SECTION,
      // Launchers such as pyenv's let the working folder choose what runs.
      {
        command,
        args,
        options: { shell, cwd: vscode.workspace.isTrusted ? undefined : homedir() },
      },
      {
        documentSelector: [...grammars, ...markdown],
        outputChannel: this.output,
        initializationOptions: () => vscode.workspace.getConfiguration().get(SECTION),
        middleware: {
          handleDiagnostics: (uri, diagnostics, next) => {
            next(uri, diagnostics);
            this.changes.fire(uri);
          },
          sendNotification: (type, next, params) => {
            if (type === DidOpenTextDocumentNotification.type) {
              const { textDocument } = params as DidOpenTextDocumentParams;
              textDocument.languageId = usualName(textDocument.languageId);
            }
            return next(type, params);
          },
          provideCompletionItem: async (document, position, context, token, next) => {
            const found = await next(document, position, context, token);
            const items = Array.isArray(found) ? found : (found?.items ?? []);
            // Where the server suggests nothing in a grammar file, VS Code suggests its words.
            if (items.length || this.isGrammar(document))
              this.enterKey.guard(document, position.line);
            return found;
          },
          provideCodeActions: async (document, range, context, token, next) =>
            (await next(document, range, context, token))?.map((action) =>
              withDetails(action, document),
            ),
        },
      },
    );
    // A language's only formatter runs on save, and a second one makes VS Code ask which to use.
    narrow(this.client.getFeature(DocumentFormattingRequest.method), unclaimed);
    narrow(this.client.getFeature(DocumentRangeFormattingRequest.method), unclaimed);
    // A second outline would put a level of providers' names into Markdown's, and its breadcrumbs.
    narrow(this.client.getFeature(DocumentSymbolRequest.method), grammars);
    // Semantic tokens would paint over another extension's colours, as of the C in a Bison file.
    narrow(this.client.getFeature(SemanticTokensRegistrationType.method), [
      ...unclaimed,
      ...markdown,
    ]);
    this.client.onDidChangeState(() => this.changes.fire(undefined));
    try {
      await this.client.start();
    } catch (error) {
      void this.offerHelp(`${commandLine} did not start: ${messageOf(error)}`);
    }
  }

  private async offerHelp(message: string): Promise<void> {
    this.output.appendLine(message);
    if (this.startedFor !== "grammar") return;
    const choice = await vscode.window.showErrorMessage(message, "Try Again", "Open Settings");
    if (choice === "Try Again") {
      await this.restart();
    } else if (choice) {
      await vscode.commands.executeCommand("workbench.action.openSettings", `${SECTION}.path`);
    }
  }
}

/** Offers a feature in fewer documents than the client's other features. */
function narrow(feature: Pick<DynamicFeature<unknown>, "initialize">, selector: Filter[]): void {
  const initialize = feature.initialize.bind(feature);
  feature.initialize = (capabilities) => initialize(capabilities, selector);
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

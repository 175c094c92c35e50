import * as vscode from "vscode";
import { format, generateParser, makeLL1, saveReport } from "./commands";
import { CurrentGrammar } from "./current";
import { provideDetails } from "./details";
import { EnterKey } from "./enter";
import { Grammars } from "./grammars";
import { provideFallbackLanguages } from "./languages";
import { chooseMethod } from "./method";
import { Panel, VIEW_TYPE } from "./panel";
import { Server } from "./server";
import { SECTION } from "./settings";
import { showStatus } from "./status";
import { openTutorialGrammar } from "./tutorial";

let active: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const enterKey = new EnterKey();
  const server = (active = new Server(context, enterKey));
  const grammars = new Grammars(server);
  const current = new CurrentGrammar(grammars);
  const dist = vscode.Uri.joinPath(context.extensionUri, "dist");
  const panel = new Panel(dist, server, current);
  const onGrammar =
    (command: (server: Server, document: vscode.TextDocument) => Promise<void>) =>
    async (uri?: unknown) => {
      const document =
        uri instanceof vscode.Uri ? await vscode.workspace.openTextDocument(uri) : current.document;
      if (document) await command(server, document);
      else void vscode.window.showInformationMessage("Open a grammar first.");
    };

  // The client registers the server's own commands, `grammar-ls.*`, so these have another prefix.
  const commands = {
    "grammarLs.showPanel": () => panel.show(),
    "grammarLs.parseInput": () => panel.askForInput(),
    "grammarLs.makeLL1": onGrammar(makeLL1),
    "grammarLs.chooseMethod": onGrammar(chooseMethod),
    "grammarLs.format": onGrammar(format),
    "grammarLs.generateParser": onGrammar(generateParser),
    "grammarLs.saveReport": onGrammar(saveReport),
    "grammarLs.openTutorialGrammar": () => openTutorialGrammar(dist),
    "grammarLs.restartServer": () => server.restart(),
  };
  server.reconsider();
  context.subscriptions.push(
    grammars,
    current,
    panel,
    enterKey,
    provideFallbackLanguages(),
    provideDetails(),
    showStatus(server, current),
    ...Object.entries(commands).map(([id, command]) =>
      vscode.commands.registerCommand(id, command),
    ),
    vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, panel),
    vscode.workspace.onDidOpenTextDocument((document) => server.startFor(document)),
    vscode.workspace.onDidChangeTextDocument(({ document }) => server.startFor(document)),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.reconsider()),
    vscode.workspace.onDidChangeConfiguration(async (event) => {
      const affects = (key: string) => event.affectsConfiguration(`${SECTION}.${key}`);
      if (affects("path") || affects("disabledFormats")) server.reconsider();
      else if (event.affectsConfiguration(SECTION)) await server.reloadSettings();
    }),
  );
}

export async function deactivate(): Promise<void> {
  await active?.stop();
}

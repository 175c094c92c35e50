// The commands that hand a grammar to the server and show what comes back.
import { posix } from "node:path";
import * as vscode from "vscode";
import { showDetails } from "./details";
import { messageOf, type Server } from "./server";

/** Runs with progress and a cancel button. Undefined if it failed, which is then shown. */
async function run<Result>(
  server: Server,
  name: string,
  document: vscode.TextDocument,
  title: string,
): Promise<Result | undefined> {
  const options = {
    location: vscode.ProgressLocation.Notification,
    title,
    cancellable: true,
  };
  return vscode.window.withProgress(options, async (_, cancel) => {
    try {
      return await server.run<Result>(name, document, {}, cancel);
    } catch (error) {
      if (!cancel.isCancellationRequested)
        void vscode.window.showErrorMessage(inert(messageOf(error)));
      return undefined;
    }
  });
}

/** Notifications turn `[a](command:b)` into a link, and a grammar may hold such text. */
function inert(message: string): string {
  return message.replaceAll("](", "]\u200b(");
}

export async function makeLL1(server: Server, document: vscode.TextDocument): Promise<void> {
  const result = await run<{ ll1: boolean; summary: string; text: string }>(
    server,
    "makeLL1",
    document,
    "Making the grammar LL(1)",
  );
  if (!result) return;
  const { showInformationMessage, showWarningMessage } = vscode.window;
  const show = result.ll1 ? showInformationMessage : showWarningMessage;
  // Not awaited: a code action counts as running for as long as its command does.
  void show(inert(result.summary), "Show Details").then(async (choice) => {
    if (choice)
      await showDetails(`Make LL(1) on ${posix.basename(document.uri.path)}`, result.text);
  });
}

/** For a language of another extension, where this one is no formatter. */
export async function format(server: Server, document: vscode.TextDocument): Promise<void> {
  const edit = new vscode.WorkspaceEdit();
  edit.set(document.uri, await server.formattingEdits(document));
  await vscode.workspace.applyEdit(edit);
}

export async function generateParser(server: Server, document: vscode.TextDocument): Promise<void> {
  const result = await run<{ text: string }>(server, "generate", document, "Generating a parser");
  if (!result) return;
  const parser = await vscode.workspace.openTextDocument({
    language: "python",
    content: result.text,
  });
  await vscode.window.showTextDocument(parser, vscode.ViewColumn.Beside);
}

export async function saveReport(server: Server, document: vscode.TextDocument): Promise<void> {
  const { uri } = document;
  const beside = uri.with({
    path: `${uri.path.replace(/\.[^./]*$/, "")}.html`,
  });
  const target = await vscode.window.showSaveDialog({
    defaultUri: document.isUntitled ? undefined : beside,
    filters: { HTML: ["html"] },
  });
  const result =
    target && (await run<{ text: string }>(server, "report", document, "Writing the report"));
  if (!result) return;
  await vscode.workspace.fs.writeFile(target, Buffer.from(result.text));
  void vscode.window.showInformationMessage(
    inert(`Saved ${vscode.workspace.asRelativePath(target)}.`),
  );
}

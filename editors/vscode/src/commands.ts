// The commands that hand a grammar to the server and show what comes back.
import { posix } from "node:path";
import * as vscode from "vscode";
import type { Editing } from "../../../grammar_ls/reports/panel/web/types";
import { showDetails } from "./details";
import { messageOf, type Server } from "./server";

const MAX_INPUT_BYTES = 1_000_000;

/** Runs with progress and a cancel button. Undefined if it failed, which is then shown. */
async function run<Result>(
  server: Server,
  name: string,
  document: vscode.TextDocument,
  title: string,
  argument: object = {},
): Promise<Result | undefined> {
  const options = { location: vscode.ProgressLocation.Notification, title, cancellable: true };
  return vscode.window.withProgress(options, async (_, cancel) => {
    try {
      return await server.run<Result>(name, document, argument, cancel);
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
  const target = await vscode.window.showSaveDialog({
    defaultUri: beside(document, `${posix.parse(document.uri.path).name}.html`),
    filters: { HTML: ["html"] },
  });
  const result =
    target && (await run<{ text: string }>(server, "report", document, "Writing the report"));
  if (result) await save(target, result.text);
}

export async function saveDiagram(
  server: Server,
  document: vscode.TextDocument,
  rule: string,
): Promise<void> {
  const result = await run<{ files: { name: string; text: string }[] }>(
    server,
    "diagrams",
    document,
    "Drawing the diagram",
    { rules: [rule] },
  );
  const file = result?.files[0];
  if (!file) return;
  const defaultUri = beside(document, file.name);
  const target = await vscode.window.showSaveDialog({ defaultUri, filters: { SVG: ["svg"] } });
  if (target) await save(target, file.text);
}

/** Lets the user choose a file to parse. Its unsaved changes count. */
export async function readInput(grammar: vscode.TextDocument): ReturnType<Editing["openInput"]> {
  const options = { title: "Choose a file to parse", defaultUri: beside(grammar, ".") };
  const [uri] = (await vscode.window.showOpenDialog(options)) ?? [];
  if (!uri) return null;
  const name = posix.basename(uri.path);
  if ((await vscode.workspace.fs.stat(uri)).size > MAX_INPUT_BYTES)
    throw new Error(`${name} is over 1 MB. Parse it with \`grammar-ls parse --input-file\`.`);
  return { name, path: uri.fsPath, text: (await vscode.workspace.openTextDocument(uri)).getText() };
}

function beside(document: vscode.TextDocument, name: string): vscode.Uri | undefined {
  return document.isUntitled ? undefined : vscode.Uri.joinPath(document.uri, "..", name);
}

async function save(target: vscode.Uri, text: string): Promise<void> {
  const name = vscode.workspace.asRelativePath(target);
  try {
    await vscode.workspace.fs.writeFile(target, Buffer.from(text));
    void vscode.window.showInformationMessage(inert(`Saved ${name}.`));
  } catch (error) {
    void vscode.window.showErrorMessage(inert(`${name} is not saved: ${messageOf(error)}`));
  }
}

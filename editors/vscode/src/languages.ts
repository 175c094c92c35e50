// Gives a file such as `a.g4` a language of this extension, if it would else be Plain Text.
// package.json must not list the suffix: of two extensions that do, VS Code takes the later one.
import * as vscode from "vscode";
import { fallbackLanguages, PLAIN_TEXT } from "./formats";
import { disabledFormats, SECTION } from "./settings";

function isAssociatedWithPlainText(document: vscode.TextDocument): boolean {
  const files = vscode.workspace.getConfiguration("files");
  return Object.entries(files.get<Record<string, string>>("associations") ?? {}).some(
    ([glob, language]) =>
      language === PLAIN_TEXT &&
      vscode.languages.match({ pattern: glob.includes("/") ? glob : `**/${glob}` }, document) > 0,
  );
}

function languageFor(document: vscode.TextDocument): string {
  const fallback = fallbackLanguages(disabledFormats()).find(
    ({ pattern }) => vscode.languages.match({ pattern }, document) > 0,
  );
  return fallback && !isAssociatedWithPlainText(document) ? fallback.language : PLAIN_TEXT;
}

export function provideFallbackLanguages(): vscode.Disposable {
  const seen = new WeakSet<vscode.TextDocument>();
  const given = new WeakMap<vscode.TextDocument, string>();

  function assign(document: vscode.TextDocument): void {
    seen.add(document);
    if (document.languageId !== PLAIN_TEXT && document.languageId !== given.get(document)) return;
    const language = languageFor(document);
    if (language === document.languageId) return;
    given.set(document, language);
    void vscode.languages.setTextDocumentLanguage(document, language);
  }

  vscode.workspace.textDocuments.forEach(assign);
  return vscode.Disposable.from(
    vscode.workspace.onDidOpenTextDocument((document) => {
      // A document opens again when its language changes, and the user may choose Plain Text.
      if (!seen.has(document)) assign(document);
    }),
    vscode.workspace.onDidChangeConfiguration((event) => {
      const settings = ["files.associations", `${SECTION}.disabledFormats`];
      if (settings.some((setting) => event.affectsConfiguration(setting)))
        vscode.workspace.textDocuments.forEach(assign);
    }),
  );
}

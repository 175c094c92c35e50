// The status item, and comment toggling in the style of the file that it describes.
import * as vscode from "vscode";
import type { Status } from "../../../grammar_ls/reports/panel/web/types";
import type { CurrentGrammar } from "./current";
import { OWN_LANGUAGES } from "./formats";
import { methodTitle } from "./method";
import { refresher } from "./refresher";
import { messageOf, type Server } from "./server";

const ICONS = {
  good: "$(check)",
  warning: "$(warning)",
  error: "$(error)",
  neutral: "$(info)",
};

export function showStatus(server: Server, current: CurrentGrammar): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("verdict", vscode.StatusBarAlignment.Right, 101);
  item.name = "Grammar Verdict";
  const method = vscode.window.createStatusBarItem(
    "method",
    vscode.StatusBarAlignment.Right,
    100.9,
  );
  method.name = "Grammar Parsing Method";
  method.tooltip = "What kind of parser the grammar is checked for. Click to switch.";
  method.command = "grammarLs.chooseMethod";
  let comments: { style: string; configuration: vscode.Disposable } | undefined;

  function useComments(language: string, [opener, closer]: Status["comment"]): void {
    // The style holds for a whole language, so another extension's must keep its own.
    if (!OWN_LANGUAGES.includes(language)) return;
    const style = `${language} ${opener}`;
    if (style === comments?.style) return;
    comments?.configuration.dispose();
    const rule: vscode.CommentRule = closer
      ? { blockComment: [opener, closer] }
      : {
          lineComment: opener,
          blockComment: language === "abnf" ? undefined : ["/*", "*/"],
        };
    const configuration = vscode.languages.setLanguageConfiguration(language, {
      comments: rule,
    });
    comments = { style, configuration };
  }

  const refresh = refresher(async () => {
    const { document } = current;
    const active = vscode.window.activeTextEditor?.document;
    if (!document || (active && active !== document)) {
      item.hide();
      method.hide();
      return;
    }
    try {
      const status = await server.run<Status>("status", document);
      item.text = `${ICONS[status.tone]} ${status.verdict} · ${status.notation}`;
      item.tooltip = `${status.summary}\nClick to show the grammar panel.`;
      item.command = "grammarLs.showPanel";
      method.text = `For: ${methodTitle(status.method)}`;
      method.show();
      // markdown.tmLanguage.json embeds a tagged fence as BNF, whatever its format.
      useComments(server.isMarkdown(document) ? "bnf" : document.languageId, status.comment);
    } catch (error) {
      item.text = "$(debug-disconnect) grammar-ls";
      item.tooltip = messageOf(error);
      item.command = "grammarLs.restartServer";
      method.hide();
    }
    item.show();
  });

  refresh();
  return vscode.Disposable.from(
    item,
    method,
    server.onDidChange(refresh),
    current.onDidChange(refresh),
    vscode.window.onDidChangeActiveTextEditor(refresh),
    new vscode.Disposable(() => void comments?.configuration.dispose()),
  );
}

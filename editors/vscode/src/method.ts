// The choice of what kind of parser a grammar is for.
import * as vscode from "vscode";
import type { Status } from "../../../grammar_ls/reports/panel/web/types";
import { messageOf, type Server } from "./server";

const METHODS = [
  {
    value: "ll",
    label: "LL",
    detail: "Recursive descent or a predictive table",
  },
  {
    value: "slr",
    label: "SLR(1)",
    detail: "An LR parser whose lookaheads are FOLLOW sets",
  },
  { value: "lalr", label: "LALR(1)", detail: "yacc, Bison and their kin" },
  { value: "lr", label: "LR(1)", detail: "A canonical LR parser" },
  {
    value: "any",
    label: "Any parser",
    detail: "A specification: only ambiguities matter",
  },
];

export function methodTitle(value: string): string {
  return METHODS.find((method) => method.value === value)?.label ?? value;
}

export async function chooseMethod(server: Server, document: vscode.TextDocument): Promise<void> {
  try {
    const { method } = await server.run<Status>("status", document);
    const choice = await vscode.window.showQuickPick(
      METHODS.map((each) => ({
        ...each,
        description: each.value === method ? "current" : "",
      })),
      { placeHolder: "What kind of parser is this grammar for?" },
    );
    if (choice) await server.run("set", document, { key: "method", value: choice.value });
  } catch (error) {
    void vscode.window.showErrorMessage(messageOf(error));
  }
}

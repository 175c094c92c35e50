// What the extension and the panel's webview say to each other.
import type { Cause, Range } from "../../../grammar_ls/reports/panel/web/types";

/** The server's commands that the panel may run, each after `grammar-ls.`. */
export const PANEL_COMMANDS = ["view", "preview", "refactor", "set", "addExample"] as const;

/** One of those for the grammar at `uri`, or the dialog that reads an input from a file. */
export interface Question {
  command: (typeof PANEL_COMMANDS)[number] | "openInput";
  uri: string;
  options: object;
}

export type Position = [line: number, character: number];

export type ToExtension =
  | { type: "ready" }
  | ({ type: "ask"; id: number } & Question)
  | { type: "cancel"; id: number }
  | { type: "reveal"; range: Range; keepsFocus: boolean }
  | { type: "saveDiagram"; rule: string }
  | { type: "refreshed" };

export type ToWebview =
  | { type: "refresh"; uri: string; title: string; cursor?: Position }
  | { type: "cursor"; cursor: Position; cause: Cause }
  | { type: "parse" }
  | { type: "answer"; id: number; result?: unknown; error?: string };

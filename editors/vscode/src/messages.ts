// What the extension and the panel's webview say to each other.
import type { Range } from "../../../grammar_ls/reports/panel/web/types";

/** The argument of the server's command `grammar-ls.view`. */
export type Question = { part: string } & Record<string, unknown>;

export type ToExtension =
  | { type: "ready" }
  | { type: "view"; id: number; options: Question }
  | { type: "reveal"; range: Range }
  | { type: "refreshed" };

export type ToWebview =
  | { type: "refresh"; uri: string; title: string }
  | { type: "parse" }
  | { type: "answer"; id: number; result?: unknown; error?: string };

// The renderer's host in VS Code: each question goes through the extension to the server.
import { mount } from "../../../grammar_ls/reports/panel/web/app.js";
import { latestOnly } from "../../../grammar_ls/reports/panel/web/dom.js";
import type { Cause, Choices, Host } from "../../../grammar_ls/reports/panel/web/types";
import type { Position, Question, ToExtension, ToWebview } from "../src/messages";

interface State {
  uri: string;
  choices: Choices;
  /** The choices for the grammars that are not shown, by URI. */
  others?: Record<string, Choices>;
}

const vscode = acquireVsCodeApi<State>();
const state = vscode.getState() ?? { uri: "", choices: {} };
const waiting = new Map<number, (answer: { result?: unknown; error?: string }) => void>();
let lastId = 0;
let shownUri = "";

function post(message: ToExtension): void {
  vscode.postMessage(message);
}

function ask<Result>(
  command: Question["command"],
  options: object,
  signal?: AbortSignal,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    const id = ++lastId;
    waiting.set(id, ({ result, error }) =>
      error === undefined ? resolve(result as Result) : reject(new Error(error)),
    );
    signal?.addEventListener("abort", () => post({ type: "cancel", id }));
    post({ type: "ask", id, command, uri: state.uri, options });
  });
}

const host: Host = {
  outline: (known) => ask("view", { part: "outline", known }),
  page: (part, rules) => ask("view", { part, rules }),
  ranking: () => ask("view", { part: "ranking" }),
  reading: () => ask("view", { part: "reading" }),
  canPreview: () => true,
  preview: (fix, signal) => ask("preview", fix, signal),
  why: (rule, set, token) => ask("view", { part: "why", rule, set, token }),
  trace: (input, start, signal) => ask("view", { part: "trace", input, start }, signal),
  inputs: null,
  reveal: (range, options) =>
    post({ type: "reveal", range, keepsFocus: options?.keepsFocus ?? false }),
  saveDiagram: (rule) => post({ type: "saveDiagram", rule }),
  editor: {
    apply: ({ action = {} }) => ask("refactor", action),
    set: (key, value) => ask("set", { key, value }),
    addExample: (input, accept, path) => ask("addExample", { input, accept, path }),
    openInput: () => ask("openInput", {}),
  },
  choices: state.choices,
  saveChoices: () => vscode.setState(state),
};
const panel = mount(document.body, host);
const askForRule = latestOnly();

function follow(position: Position, cause: Cause): Promise<void> {
  return askForRule(
    ask<{ rule: string | null }>("view", { part: "rule", position }),
    ({ rule }) => void panel.follow(rule, cause),
    () => undefined, // The panel already says why the server does not answer.
  );
}

async function refresh(uri: string, title: string, cursor: Position | undefined): Promise<void> {
  const isNew = uri !== shownUri;
  shownUri = uri;
  if (uri && uri !== state.uri) switchTo(uri);
  await panel.refresh(title);
  if (isNew && cursor) await follow(cursor, "view");
}

function switchTo(uri: string): void {
  if (state.uri) {
    const { [uri]: earlier = {}, ...others } = state.others ?? {};
    state.others = { ...others, [state.uri]: { ...state.choices } };
    panel.restore(earlier);
  }
  state.uri = uri;
  vscode.setState(state);
}

window.addEventListener("message", ({ data }: MessageEvent<ToWebview>) => {
  switch (data.type) {
    case "answer":
      waiting.get(data.id)?.(data);
      waiting.delete(data.id);
      break;
    case "refresh":
      void refresh(data.uri, data.title, data.cursor).finally(() => post({ type: "refreshed" }));
      break;
    case "cursor":
      void follow(data.cursor, data.cause);
      break;
    case "parse":
      void panel.askForInput();
  }
});
post({ type: "ready" });

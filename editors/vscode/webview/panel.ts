// The renderer's host in VS Code: each question goes through the extension to the server.
import { mount } from "../../../grammar_ls/reports/panel/web/app.js";
import type { Choices, Host } from "../../../grammar_ls/reports/panel/web/types";
import type { Question, ToExtension, ToWebview } from "../src/messages";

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

function post(message: ToExtension): void {
  vscode.postMessage(message);
}

function view<Result>(options: Question): Promise<Result> {
  return new Promise((resolve, reject) => {
    waiting.set(++lastId, ({ result, error }) =>
      error === undefined ? resolve(result as Result) : reject(new Error(error)),
    );
    post({ type: "view", id: lastId, options });
  });
}

const host: Host = {
  outline: (known) => view({ part: "outline", known }),
  page: (part, rules) => view({ part, rules }),
  why: (rule, set, token) => view({ part: "why", rule, set, token }),
  trace: (input) => view({ part: "trace", input }),
  inputs: null,
  reveal: (range) => post({ type: "reveal", range }),
  choices: state.choices,
  saveChoices: () => vscode.setState(state),
};
const panel = mount(document.body, host);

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
      if (data.uri && data.uri !== state.uri) switchTo(data.uri);
      void panel.refresh(data.title).finally(() => post({ type: "refreshed" }));
      break;
    case "parse":
      void panel.askForInput();
  }
});
post({ type: "ready" });

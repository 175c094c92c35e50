// `test/run screenshots` takes the pictures in docs/images again.
import { cpSync, readFileSync } from "node:fs";
import { it } from "node:test";
import { becomes, PATIENCE_MS } from "./browser";
import { Editor } from "./editor";

const PLAIN_WINDOW = {
  "breadcrumbs.enabled": false,
  "editor.fontSize": 13,
  "editor.lightbulb.enabled": "off",
  "editor.minimap.enabled": false,
  "editor.occurrencesHighlight": "off",
  "editor.wordWrap": "on",
  "workbench.activityBar.location": "hidden",
};

const example = (path: string) => readFileSync(`../../examples/${path}`, "utf8");

async function picture(
  name: string,
  grammar: string,
  theme: string,
  pose: (editor: Editor) => Promise<void>,
): Promise<void> {
  const editor = new Editor();
  try {
    cpSync("../../examples", editor.workspace, { recursive: true });
    await editor.start({ settings: { ...PLAIN_WINDOW, "workbench.colorTheme": theme } });
    await editor.open(grammar);
    await editor.command("View: Toggle Primary Side Bar Visibility");
    await editor.command("Grammar: Show Grammar Panel");
    await becomes(() => editor.panel.locator(".summary").innerText(), /\.$/);
    await editor.page.mouse.move(300, 10);
    await pose(editor);
    // The title bar is the browser edition's own, so it is left out.
    const clip = { x: 0, y: 35, width: 1280, height: 685 };
    await editor.page.screenshot({
      path: `../../docs/images/${name}.png`,
      clip,
      animations: "disabled",
      timeout: PATIENCE_MS,
    });
  } finally {
    await editor.stop();
  }
}

it("conflicts", () =>
  picture("conflicts", "expression.bnf", "Default Dark Modern", async (editor) => {
    await editor.hover("<factor>", "FOLLOW");
  }));

it("fix", () =>
  picture("fix", "operators.bnf", "Default Light Modern", async (editor) => {
    await editor.panel.locator(".pair").waitFor();
    await editor.panel.getByRole("button", { name: "precedence levels" }).click();
    await editor.panel.locator(".diff").waitFor();
  }));

it("parse", () =>
  picture("parse", "tiny.ebnf", "Default Light Modern", async (editor) => {
    await editor.command("Grammar: Parse an Input");
    await editor.panel.getByLabel("Input to parse").fill(example("tiny/programs/collatz.tiny"));
    await editor.panel.getByRole("treeitem").filter({ hasText: "expression" }).nth(2).click();
    await editor.page.mouse.move(300, 10);
  }));

it("tokens", () =>
  picture("tokens", "strict-json.ebnf", "Default Dark Modern", async (editor) => {
    await editor.command("Grammar: Parse an Input");
    await editor.panel.getByLabel("Input to parse").fill('{"size": [-1.5e3, 01]}');
    await editor.panel.getByRole("button", { name: "Tokens" }).click();
    await editor.hover("whole", "Examples");
  }));

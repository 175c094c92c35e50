// `test/run screenshots` takes the pictures in docs/images again.
import { readFileSync } from "node:fs";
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

async function picture(
  name: string,
  example: string,
  theme: string,
  pose: (editor: Editor) => Promise<void>,
): Promise<void> {
  const editor = new Editor();
  try {
    editor.write(example, readFileSync(`../../examples/${example}`, "utf8"));
    await editor.start({ settings: { ...PLAIN_WINDOW, "workbench.colorTheme": theme } });
    await editor.open(example);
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

it("ambiguity", () =>
  picture("ambiguity", "dangling-else.bnf", "Default Light Modern", async (editor) => {
    await editor.panel.locator(".pair").waitFor();
  }));

it("parse", () =>
  picture("parse", "json.ebnf", "Default Light Modern", async (editor) => {
    await editor.command("Grammar: Parse an Input");
    await editor.page.mouse.move(300, 10);
    await editor.panel.getByRole("textbox").fill("{ STRING : [ NUMBER , true ] }");
    await editor.panel.getByRole("slider").fill("13");
    await editor.panel.getByRole("slider").blur();
  }));

it("tokens", () =>
  picture("tokens", "strict-json.ebnf", "Default Dark Modern", async (editor) => {
    await editor.command("Grammar: Parse an Input");
    await editor.panel.getByRole("textbox").fill('{"size": [-1.5e3, 01]}');
    await editor.hover("fraction", "Examples");
  }));

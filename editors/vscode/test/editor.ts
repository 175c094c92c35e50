// A real VS Code with the built extension installed, in folders of its own.
import assert from "node:assert/strict";
import { execFileSync, spawn, type ChildProcess } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import type { Browser, FrameLocator, Locator, Page } from "playwright-core";
import { becomes, eventually, launchBrowser, newPage, PATIENCE_MS } from "./browser";

const CODE_SERVER = join(process.env.CODE_SERVER_DIR ?? "", "bin", "code-server");
const VSIX = resolve(process.env.VSIX ?? "grammar-ls.vsix");
export const PYTHON = execFileSync("python3", ["-c", "import sys; print(sys.executable)"], {
  encoding: "utf8",
}).trim();
const BRIEFLY = { timeout: 10_000 }; // For one try of something that is tried again.

// None is an `editor.*` setting: the tests must meet what a new user meets.
const USER_SETTINGS = {
  "chat.commandCenter.enabled": false,
  "extensions.ignoreRecommendations": true,
  "files.autoSave": "off",
  "files.hotExit": "off",
  "git.enabled": false,
  "remote.autoForwardPorts": false,
  "security.workspace.trust.startupPrompt": "never",
  "workbench.colorTheme": "Default Light Modern",
  "workbench.startupEditor": "none",
};

interface Setup {
  trusted?: boolean;
  settings?: object;
  python?: string | false;
}

export class Editor {
  readonly root = mkdtempSync(join(tmpdir(), "grammar-ls-"));
  readonly workspace = join(this.root, "grammars");
  private readonly bin = join(this.root, "path");
  page!: Page;
  browser: Browser | undefined;
  private process: ChildProcess | undefined;

  write(name: string, text: string): void {
    const path = resolve(this.workspace, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
  }

  /** Puts a program on the editor's PATH. */
  link(name: string, program: string): void {
    mkdirSync(this.bin, { recursive: true });
    symlinkSync(program, join(this.bin, name));
  }

  /** Adds a stand-in for another extension, before the editor starts. Returns its folder. */
  addExtension(publisher: string, name: string, manifest: object): string {
    const folder = `../extensions/${publisher}.${name}-1.0.0`;
    const required = { publisher, name, version: "1.0.0", engines: { vscode: "^1.92.0" } };
    this.write(`${folder}/package.json`, JSON.stringify({ ...required, ...manifest }));
    return folder;
  }

  /** The editor has an empty home, and on PATH no `grammar-ls`: only Python and what it needs. */
  async start({ trusted = true, settings = {}, python = PYTHON }: Setup = {}): Promise<void> {
    const { root } = this;
    this.link("node", process.execPath);
    for (const name of ["sh", "ps"]) this.link(name, `/bin/${name}`);
    if (python) this.link("python3", python);
    this.write("../data/User/settings.json", JSON.stringify({ ...USER_SETTINGS, ...settings }));
    // In the terminal of another VS Code, these variables would hand the commands to that one.
    // Those of uv, pipx and XDG could lead to an installed server.
    const inherited = Object.entries(process.env).filter(
      ([name]) => !/^(VSCODE|CODE_SERVER|UV|PIPX|XDG)_/.test(name),
    );
    const own = {
      HOME: root,
      PATH: this.bin,
      EXTENSIONS_GALLERY: "{}",
      VSCODE_CLI: "1", // Keep this PATH, and do not take a login shell's.
    };
    const env = { ...Object.fromEntries(inherited), ...own };
    const folders = [`--user-data-dir=${root}/data`, `--extensions-dir=${root}/extensions`];
    const common = ["--config=/dev/null", ...folders];
    execFileSync(CODE_SERVER, [...common, "--install-extension", VSIX], {
      env,
      timeout: PATIENCE_MS,
    });

    const features = ["telemetry", "update-check", "getting-started-override", "proxy"];
    if (trusted) features.push("workspace-trust");
    const flags = [
      "--bind-addr=127.0.0.1:0",
      "--auth=none",
      ...features.map((name) => `--disable-${name}`),
    ];
    // A process group of its own lets `stop` end all that it starts.
    this.process = spawn(CODE_SERVER, [...common, ...flags], { env, detached: true });
    process.once("exit", this.kill);
    for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(1));
    let log = "";
    for (const stream of [this.process.stdout, this.process.stderr]) {
      stream?.on("data", (chunk: Buffer) => (log += chunk.toString()));
    }
    const address = /listening on (http:\/\/127\.0\.0\.1:\d+)/;
    await becomes(() => log, address);

    this.browser = await launchBrowser();
    this.page = await newPage(this.browser);
    await this.page.goto(
      `${address.exec(log)?.[1] ?? ""}/?folder=${encodeURIComponent(this.workspace)}`,
    );
    await this.page.locator(".explorer-folders-view .monaco-list-row").first().waitFor();
  }

  async stop(): Promise<void> {
    await this.browser?.close();
    this.kill();
    rmSync(this.root, { recursive: true, force: true, maxRetries: 10 });
  }

  private readonly kill = (): void => {
    const child = this.process;
    this.process = undefined;
    if (child?.pid && child.exitCode === null) process.kill(-child.pid, "SIGKILL");
  };

  get panel(): FrameLocator {
    return this.page.frameLocator("iframe.webview").frameLocator("#active-frame");
  }

  /** The text editor of the first group, where grammars open. */
  get code(): Locator {
    return this.page.locator(".editor-group-container").first().locator(".monaco-editor").first();
  }

  /** Picks the entry of the quick-open box that starts with a text. */
  private async pick(prefix: string, text: string): Promise<void> {
    const box = this.page.locator(".quick-input-widget");
    const entry = box.locator(`.monaco-list-row[aria-label^="${text}"]`).first();
    await eventually(async () => {
      if (!(await box.isVisible()))
        await this.page.locator(".command-center-center").click(BRIEFLY);
      await box.locator("input[type=text]").fill(prefix + text, BRIEFLY);
      await entry.click(BRIEFLY).catch(async (error: unknown) => {
        // The palette lists the commands that there were when it opened, and some come late.
        if (prefix === ">") await this.page.keyboard.press("Escape");
        throw error;
      });
    });
  }

  async command(title: string): Promise<void> {
    await this.pick(">", title);
  }

  async chooseLanguage(name: string): Promise<void> {
    await this.page.locator('[id="status.editor.mode"]').click();
    await this.pick("", name);
  }

  async open(name: string): Promise<void> {
    await this.command("View: Focus First Editor Group");
    await this.pick("", name);
    await this.page.locator(`.monaco-editor[data-uri$="/${name}"] .view-line`).first().waitFor();
  }

  /** The lines in view. */
  lines(): Promise<string[]> {
    return this.code
      .locator(".view-lines > .view-line")
      .evaluateAll((lines) =>
        lines
          .toSorted((a, b) => parseInt(a.style.top) - parseInt(b.style.top))
          .map((line) => line.textContent.replaceAll("\u00a0", " ")),
      );
  }

  status(): Promise<string> {
    return this.page.locator('[id="grammar-ls.grammar-ls.verdict"]').innerText();
  }

  language(): Promise<string> {
    return this.page.locator('[id="status.editor.mode"]').innerText();
  }

  /** Types key by key. At each `‸` it waits for suggestions, since then a key could accept one. */
  async type(keys: string): Promise<void> {
    const { keyboard } = this.page;
    const chosen = this.code.locator(".suggest-widget.visible .focused");
    for (const key of keys) {
      if (key === "‸") {
        // On a busy machine, they do not always open by themselves.
        await chosen.waitFor({ timeout: 5000 }).catch(() => keyboard.press("Control+Space"));
        await chosen.waitFor();
      } else if (key === "\t") {
        await keyboard.press("Tab");
      } else {
        await keyboard.type(key, { delay: 20 });
      }
    }
  }

  /** Types some lines at the end of a file, and checks that they come out as they were typed. */
  async typeLines(lines: string[]): Promise<void> {
    await this.page.keyboard.press("Control+End");
    await this.type(lines.join("\n"));
    await becomes(
      async () => (await this.lines()).slice(-lines.length),
      lines.map((line) => line.replaceAll("‸", "")),
    );
  }

  /** Opens a file, and waits for a status. Until the server has read it, the last file's shows. */
  async openGrammar(name: string, status = /·/): Promise<void> {
    await this.open(name);
    await becomes(() => this.status(), status);
  }

  async screenshot(name: string): Promise<void> {
    const folder = process.env.SCREENSHOT_DIR;
    if (folder) await this.page.screenshot({ path: join(folder, `${name}.png`) });
  }

  cursor(): Promise<string> {
    return this.page.locator('[id="status.editor.selection"]').innerText();
  }

  /** VS Code shows no toast for a fourth message within 800 ms, so this looks in the full list. */
  async notification(text: string): Promise<Locator> {
    const item = this.page.locator(".notification-list-item:visible", { hasText: text }).first();
    await eventually(async () => {
      if (await item.isVisible()) return;
      await item.waitFor(BRIEFLY).catch(() => this.command("Notifications: Show Notifications"));
      await item.waitFor(BRIEFLY);
    });
    return item;
  }

  /** Moves the mouse onto the start of a piece of the grammar. */
  async point(text: string): Promise<void> {
    const box = await this.code.locator(".view-line").getByText(text).first().boundingBox();
    assert.ok(box);
    await this.page.mouse.move(box.x + 4, box.y + 200);
    await this.page.mouse.move(box.x + 4, box.y + box.height / 2, { steps: 3 });
  }

  async hover(text: string, expected: string): Promise<void> {
    await eventually(async () => {
      await this.point(text);
      await this.page
        .locator(".monaco-hover:visible", { hasText: expected })
        .first()
        .waitFor(BRIEFLY);
    });
  }

  /** Applies the code action at the cursor whose title starts with a text. */
  async quickFix(title: string): Promise<void> {
    const action = this.page.locator(".action-widget .monaco-list-row", { hasText: title }).first();
    await this.code
      .locator(".lightBulbWidget, [class*=codicon-gutter-lightbulb]")
      .first()
      .waitFor();
    await eventually(async () => {
      if (!(await action.isVisible())) await this.page.keyboard.press("Control+Period");
      // The menu ignores the mouse until it has moved.
      await action.hover({ ...BRIEFLY, force: true });
      await action.hover({ ...BRIEFLY, force: true, position: { x: 30, y: 8 } });
      await action.click(BRIEFLY);
    });
  }
}

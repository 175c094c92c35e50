import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, afterEach, before, it } from "node:test";
import { pathToFileURL } from "node:url";
import type { Browser, Page } from "playwright-core";
import { becomes, launchBrowser, newPage } from "./browser";

const folder = mkdtempSync(join(tmpdir(), "grammar-ls-"));
const TABS = ["Conflicts", "Diagrams", "Sets", "Table", "Parse"];
let browser: Browser;
let page: Page;
const trouble: string[] = []; // Errors, breaches of the security policy, and requests.

before(async () => {
  browser = await launchBrowser();
});
afterEach(() => assert.deepEqual(trouble.splice(0), []));
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

async function openReport(grammar: string, ...flags: string[]): Promise<void> {
  const path = join(folder, "report.html");
  execFileSync("grammar-ls", ["report", "-", "-o", path, ...flags], { input: grammar });
  page = await newPage(browser);
  page.on("pageerror", (error) => trouble.push(error.message));
  page.on("console", (message) => trouble.push(message.text()));
  await page.goto(pathToFileURL(path).href);
  page.on("request", (request) => trouble.push(request.url()));
  await page.locator(".verdict").waitFor();
}

const shown = (selector: string) => page.locator(`${selector}:visible`);
const tab = (name: string) => page.getByRole("tab", { name }).click();

it("draws the two trees of an ambiguity side by side", async () => {
  await openReport("E -> E + E | id\n");
  await becomes(() => shown(".pair svg").count(), 2);
  const [one, other] = await Promise.all(
    [0, 1].map((i) => shown(".pair figure").nth(i).boundingBox()),
  );
  assert.ok(one && other && one.y === other.y && one.x + one.width <= other.x);
  const labels = await shown(".pair svg").allTextContents();
  assert.deepEqual(labels.sort(), ["EEEid+Eid+Eid", "EEid+EEid+Eid"]);
});

it("grows the tree with the steps of --input", async () => {
  await openReport("S -> a S b | ε\n", "--input", "a b", "--input", "a a");
  await page.getByRole("button", { name: "Steps" }).click();
  await page.getByRole("button", { name: "First step" }).click();
  assert.deepEqual(await shown(".stack li").allInnerTexts(), ["S", "$"]);
  assert.deepEqual(await shown(".tree .box").allTextContents(), ["S", "a", "S", "b"]);
  await page.getByRole("slider").press("ArrowRight");
  assert.deepEqual(await shown(".stack li").allInnerTexts(), ["a", "S", "b", "$"]);
  await page.getByRole("slider").press("End");
  assert.deepEqual(await shown(".tree .box").allTextContents(), ["S", "a", "S", "b", "ε"]);
  await page.getByRole("combobox").selectOption("a a");
  await becomes(() => shown(".outcome").innerText(), /^Rejected at token 3/);
});

it("works by keyboard alone", async () => {
  await openReport("S -> A b | 𝒄\nA -> a | ε\n");
  const press = async (...keys: string[]) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await press("/", "Shift+Tab", "ArrowRight");
  await shown(".sets .chip").first().waitFor();
  await press("Tab", "Tab", "Tab", "End", "Enter");
  await becomes(() => shown(".why").innerText(), /^𝒄 is in FIRST\(S\)/);
  await press("Tab", "Tab", "Enter");
  await becomes(() => shown(".source mark").innerText(), "𝒄");
});

it("colours the source, and gives each rule a link", async () => {
  await openReport('<s> ::= <a b> "x" # note\n<a b> ::= "y"\n');
  const colours = await shown("[data-line='1'] :is(a, span)").evaluateAll((all) =>
    all.map((each) => getComputedStyle(each).color),
  );
  assert.ok(new Set(colours).size >= 4);
  await tab("Sets");
  await shown(".source a").nth(1).click();
  await becomes(() => shown(".diagram.followed .name").innerText(), "<a b>");
  assert.match(page.url(), /#a%20b$/);

  const other = await newPage(browser);
  await other.goto(page.url());
  await becomes(() => other.locator(".source mark").innerText(), "<a b>");
  await other.getByRole("button", { name: "<s>" }).last().click();
  await becomes(() => other.locator(".diagram.followed .name").innerText(), "<s>");
});

it("shows what a fix would change, and saves a diagram", async () => {
  await openReport("S -> a b | a c\n");
  await page.getByRole("button", { name: "Left factor S" }).click();
  await becomes(() => shown(".diff ins").allInnerTexts(), ["S -> a S'", "S' -> b | c"]);
  assert.equal(await page.getByRole("button", { name: "Apply" }).count(), 0);
  await tab("Diagrams");
  const saving = page.waitForEvent("download");
  await page.getByRole("button", { name: "Save S as SVG" }).click();
  const file = await saving;
  assert.equal(file.suggestedFilename(), "S.svg");
  assert.match(readFileSync(await file.path(), "utf8"), /^<svg xmlns=[^]*<style>[^]*>c</);
});

it("keeps grammar text as text", async () => {
  const markup = "</script><img/src=x><!--";
  await openReport(`S ::= "${markup}" | "${markup}" "&amp;"\n`, "--input", markup);
  for (const name of TABS) {
    await tab(name);
    await becomes(
      async () => (await shown("[role=tabpanel]").textContent())?.includes(markup),
      true,
    );
  }
  assert.equal(await page.locator("img").count(), 0);
});

it("draws only what is in view of a large grammar, and filters it", async () => {
  const rules = Array.from(
    { length: 1000 },
    (_, i) => `rule${i} ::= "t${i}" rule${i + 1} | "t${i}"\n`,
  );
  await openReport(rules.join("") + 'rule1000 ::= "end"\n');
  for (const name of TABS.slice(0, -1)) {
    await tab(name);
    const names = () => shown("[role=tabpanel] .name").allInnerTexts();
    await becomes(async () => (await names())[0], "rule0");
    await becomes(async () => {
      await shown("[role=tabpanel]").evaluate((list) => list.scrollTo(0, list.scrollHeight));
      const drawn = await names();
      return drawn.includes("rule999") && !drawn.includes("rule0") && drawn.length < 100;
    }, true);
    await page.getByRole("searchbox").fill("le777");
    await becomes(names, ["rule777"]);
    await shown(".name").click();
    await becomes(() => shown("mark").innerText(), "rule777");
    await page.getByRole("searchbox").fill("");
  }
});

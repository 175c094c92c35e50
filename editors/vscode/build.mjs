// Bundles the extension, the panel from the renderer that the Python package ships, and the server.
import { execFileSync } from "node:child_process";
import { cpSync, readdirSync, rmSync } from "node:fs";
import { build } from "esbuild";
import { buildLanguages } from "./build-languages.mjs";

const shared = { bundle: true, minify: true, outdir: "dist", logLevel: "warning" };

rmSync("dist", { recursive: true, force: true });
const { metafile } = await build({
  ...shared,
  entryPoints: ["src/extension.ts"],
  platform: "node",
  target: "node20",
  external: ["vscode"],
  metafile: true,
});
await build({
  ...shared,
  entryPoints: ["webview/panel.ts", "webview/panel.css"],
  target: "es2022",
});

for (const input of Object.keys(metafile.inputs)) {
  const [folder, name] = /^.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(input) ?? [];
  const licence = folder && readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
  if (licence) cpSync(`${folder}/${licence}`, `dist/licenses/${name}.txt`);
}

buildLanguages("dist/language");
cpSync("../../examples/tutorial/little.ebnf", "dist/little.ebnf");

const python = process.env.PYTHON ?? (process.platform === "win32" ? "py" : "python3");
execFileSync(python, ["bundle/build.py", "dist/server"], { stdio: "inherit" });

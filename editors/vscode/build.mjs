// Bundles the extension, and the panel from the renderer that the Python package ships.
import { build } from "esbuild";

const shared = { bundle: true, minify: true, outdir: "dist", logLevel: "warning" };

await build({
  ...shared,
  entryPoints: ["src/extension.ts"],
  platform: "node",
  target: "node20",
  external: ["vscode"],
});
await build({
  ...shared,
  entryPoints: ["webview/panel.ts", "webview/panel.css"],
  target: "es2022",
});

// Builds dist/. The runtime is one CommonJS bundle, so that it starts quickly and has one copy of its state
// whether it is loaded by import or require; each public entry is a thin file that picks its names from it.
import fs from "node:fs";
import path from "node:path";
import { build } from "esbuild";
import { compile } from "watr";

const root = path.join(import.meta.dirname, "..");
const dist = path.join(root, "dist");
const common = {
  absWorkingDir: root,
  bundle: true,
  platform: "node",
  target: "node20",
  packages: "external",
  logLevel: "warning",
};

/** `import bytes from "./kernel.wat"` gives the assembled module. */
const assembleWat = {
  name: "wat",
  setup(bundler) {
    bundler.onLoad({ filter: /\.wat$/ }, file => ({
      contents: compile(fs.readFileSync(file.path, "utf8")),
      loader: "binary",
    }));
  },
};

/** Bundles beside the runtime: the file in dist/, and its source. */
const TOOLS = {
  "cli.js": "cli/main.ts",
  "compiler.js": "cli/compiler/main.ts",
  "transformer.js": "transformer/hosts/ts-patch.ts",
  "language-service.js": "transformer/hosts/language-service.ts",
};

async function exportedNames(source) {
  const { metafile } = await build({
    ...common,
    entryPoints: [source],
    format: "esm",
    plugins: [assembleWat],
    write: false,
    metafile: true,
  });
  return Object.values(metafile.outputs)[0].exports;
}

async function buildRuntime() {
  const entries = fs.readdirSync(path.join(root, "runtime/entries")).map(file => path.basename(file, ".ts"));
  const contents = entries.map(entry => `export * as ${entry} from "./runtime/entries/${entry}";`).join("\n");
  await build({
    ...common,
    stdin: { contents, resolveDir: root },
    format: "cjs",
    plugins: [assembleWat],
    outfile: "dist/runtime.js",
  });
  for (const entry of entries) {
    const names = await exportedNames(`runtime/entries/${entry}.ts`);
    const lines = [
      '"use strict";',
      'Object.defineProperty(exports, "__esModule", { value: true });',
      `const entry = require("./runtime.js").${entry};`,
      ...names.map(name => `exports.${name} = entry.${name};`),
    ];
    fs.writeFileSync(path.join(dist, `${entry}.js`), `${lines.join("\n")}\n`);
    if (entry === "index") writeMain(names);
  }
}

/**
 * The package's `main`. tsserver ignores `exports` and wants this module to be a plugin's factory; any other resolver
 * that ignores them wants the runtime. Each loads only what it uses.
 */
function writeMain(names) {
  fs.writeFileSync(
    path.join(dist, "editor.js"),
    `"use strict";
module.exports = modules => require("./language-service.js").createPlugin(modules);
for (const name of ${JSON.stringify(names)}) {
  Object.defineProperty(module.exports, name, { enumerable: true, get: () => require("./index.js")[name] });
}
`,
  );
}

fs.rmSync(dist, { recursive: true, force: true });
await Promise.all([
  buildRuntime(),
  ...Object.entries(TOOLS).map(([file, source]) =>
    build({ ...common, entryPoints: [source], format: "cjs", outfile: `dist/${file}` }),
  ),
]);

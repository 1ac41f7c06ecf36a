// Builds dist/. The runtime is one CommonJS bundle, so that it starts quickly and has one copy of its state
// whether it is loaded by import or require; each public entry is a thin file that picks its names from it.
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { build } from "esbuild";
import { compile } from "watr";

const root = path.join(import.meta.dirname, "..");
const dist = path.join(root, "dist");

/** Cached kernels are of no use to a build whose compiler, or whose way of calling them, differs. */
function hashOf(folders) {
  const files = folders.flatMap(folder =>
    fs.readdirSync(path.join(root, folder), { recursive: true }).map(file => path.join(root, folder, file)),
  );
  const sources = files.filter(file => file.endsWith(".ts")).sort();
  return sources
    .reduce((hash, file) => hash.update(fs.readFileSync(file)), createHash("sha256"))
    .digest("hex")
    .slice(0, 12);
}

const common = {
  absWorkingDir: root,
  bundle: true,
  platform: "node",
  target: "node20",
  packages: "external",
  logLevel: "warning",
  // Every thread reads and parses a bundle. Without comments it is also ASCII, which Node reads several times as fast.
  minifyWhitespace: true,
  lineLimit: 160,
  external: ["./kernel.js", "./native.js"],
  define: { BUILD_ID: JSON.stringify(hashOf(["kernel", "runtime/compiled", "runtime/random"])) },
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
  "kernel.js": "kernel/compile.ts",
  "native.js": "runtime/native/index.ts",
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

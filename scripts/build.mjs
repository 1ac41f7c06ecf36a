// Builds dist/. Node's runtime is one CommonJS bundle, so that it starts quickly and has one copy of its state
// whether it is loaded by import or require; each public entry is a thin file that picks its names from it.
// Bundlers get ES modules instead: see bundles/esm.mjs and bundles/web.mjs.
import fs from "node:fs";
import path from "node:path";
import { build } from "esbuild";
import { assembleWat, common, dist, root, writeDist } from "./bundles/common.mjs";
import { buildEsm } from "./bundles/esm.mjs";
import { buildWeb } from "./bundles/web.mjs";

/** Bundles beside the runtime: the file in dist/, and its source. */
const TOOLS = {
  "kernel.js": "kernel/compile.ts",
  "native.js": "runtime/native/index.ts",
  "cli.js": "cli/main.ts",
  "thread.js": "cli/thread.ts",
  "rank.js": "cli/rank.ts",
  "compiler.js": "cli/compiler/main.ts",
  "transformer.js": "transformer/hosts/ts-patch.ts",
  "language-service.js": "transformer/hosts/language-service.ts",
  "bundlers.js": "plugins/bundlers/plugin.ts",
  "register.js": "plugins/loader/register.ts",
  "loader.js": "plugins/loader/loader.ts",
};

/** watr is an ES module, which jest cannot require. */
const BUNDLED = { "watr/compile": "./node_modules/watr/src/compile.js" };

const BUNDLERS = ["vite", "esbuild", "rollup", "webpack"];

const ENTRIES = fs.readdirSync(path.join(root, "runtime/entries")).map(file => path.basename(file, ".ts"));
const ALL_ENTRIES = {
  contents: ENTRIES.map(entry => `export * as ${entry} from "./runtime/entries/${entry}";`).join("\n"),
  resolveDir: root,
};

/** MPI ranks get the runtime from cached bytecode. A bundle, or a test runner's loader, has another kind of `module`. */
const LOAD_AS_RANK = `if ((process.env.OMPI_COMM_WORLD_SIZE || process.env.MPI_LOCALNRANKS || process.env.SLURM_STEP_NUM_TASKS) &&
  module.constructor === process.getBuiltinModule("node:module")) module.require("./rank.js");`;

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

/** Returns the names that each entry exports. */
async function buildRuntime() {
  await build({ ...common, stdin: ALL_ENTRIES, format: "cjs", plugins: [assembleWat], outfile: "dist/runtime.js" });
  const names = {};
  for (const entry of ENTRIES) {
    names[entry] = await exportedNames(`runtime/entries/${entry}.ts`);
    const lines = [
      '"use strict";',
      'Object.defineProperty(exports, "__esModule", { value: true });',
      LOAD_AS_RANK,
      `const entry = require("./runtime.js").${entry};`,
      ...names[entry].map(name => `exports.${name} = entry.${name};`),
    ];
    writeDist(`${entry}.js`, `${lines.join("\n")}\n`);
  }
  return names;
}

/**
 * The package's `main`. tsserver ignores `exports` and wants this module to be a plugin's factory; any other resolver
 * that ignores them wants the runtime. Each loads only what it uses.
 */
function writeMain(names) {
  writeDist(
    "editor.js",
    `"use strict";
module.exports = modules => require("./language-service.js").createPlugin(modules);
for (const name of ${JSON.stringify(names)}) {
  Object.defineProperty(module.exports, name, { enumerable: true, get: () => require("./index.js")[name] });
}
`,
  );
}

fs.rmSync(dist, { recursive: true, force: true });
const [names] = await Promise.all([
  buildRuntime(),
  buildWeb(),
  ...Object.entries(TOOLS).map(([file, source]) =>
    build({ ...common, alias: BUNDLED, entryPoints: [source], format: "cjs", outfile: `dist/${file}` }),
  ),
]);
writeMain(names.index);
for (const name of BUNDLERS)
  writeDist(
    `${name}.js`,
    `"use strict";\nmodule.exports = require("./bundlers.js").${name};\nmodule.exports.default = module.exports;\n`,
  );
await buildEsm(ALL_ENTRIES, names);

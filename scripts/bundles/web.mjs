// dist/web/: the runtime for browsers, a module for each source file, so that a page takes in only those that it uses.
import fs from "node:fs";
import path from "node:path";
import { build } from "esbuild";
import { common, dist, root, writeDist } from "./common.mjs";
import { splitCatalogues } from "./web/errors.mjs";
import { finish } from "./web/finish.mjs";
import { Folder } from "./web/fold.mjs";
import { opcodesModule } from "./web/opcodes.mjs";
import { shortNames } from "./web/short-names.mjs";
import { openSources, sourceOf } from "./web/sources.mjs";
import { WASM, linkToWasm, namesInWasm, wasmModule } from "./web/wasm.mjs";

/** The entries that differ from Node's are in runtime/web/entries. */
const ENTRIES = ["runtime/entries/index.ts", "runtime/entries/compiled.ts"].concat(
  fs.readdirSync(path.join(root, "runtime/web/entries")).map(file => `runtime/web/entries/${file}`),
);

/** What stands in for the parts that need Node, or are too large. */
const STAND_INS = {
  "runtime/node/install.ts": "runtime/web/install.ts",
  "runtime/node/collectives.ts": "runtime/collectives/index.ts",
  "runtime/node/random.ts": "runtime/random/fill.ts",
  "runtime/collectives/spares.ts": "runtime/web/left-out.ts",
  "runtime/node/time-loops.ts": "runtime/web/time-loops.ts",
  "runtime/turns/time-loop.ts": "runtime/web/time-loops.ts",
  "kernel/specialise/turn/turn.ts": "runtime/web/left-out.ts",
  "kernel/passes/turn-checks.ts": "runtime/web/left-out.ts",
  "kernel/targets/c/resumptions.ts": "runtime/web/left-out.ts",
  "kernel/targets/c/module.ts": "runtime/web/left-out.ts",
  "kernel/lower/aligned-loop.ts": "runtime/web/left-out.ts",
  "kernel/lower/streams.ts": "runtime/web/left-out.ts",
  "kernel/passes/fuse-exact-products.ts": "runtime/web/left-out.ts",
  "kernel/passes/jam-ragged.ts": "runtime/web/left-out.ts",
  "runtime/native/digest.ts": "runtime/web/left-out.ts",
  "kernel/ir/print.ts": "runtime/web/left-out.ts",
  "watr/compile": "runtime/web/assemble.ts",
};

/** Some bundlers look for this list in the package's own manifest, and others in the nearest. */
const SIDE_EFFECTS = JSON.parse(fs.readFileSync(path.join(root, "package.json"), "utf8"))
  .sideEffects.filter(pattern => pattern.startsWith("./dist/web/"))
  .map(pattern => pattern.replace("dist/web/", ""));

const outputOf = source => source.replace(/(\.d)?(\.ts)?$/, ".js");

function specifierFor(importer, source) {
  const relative = path.posix.relative(path.posix.dirname(importer), outputOf(source));
  return relative.startsWith(".") ? relative : `./${relative}`;
}

function resolve(importer, specifier) {
  if (!specifier.startsWith(".")) return STAND_INS[specifier];
  const stem = path.posix.join(path.posix.dirname(importer), specifier);
  const source = [`${stem}.ts`, `${stem}.d.ts`, `${stem}/index.ts`, stem].find(file =>
    fs.existsSync(path.join(root, file)),
  );
  return STAND_INS[source] ?? source;
}

/** Builds `sources`, each on its own from the text that `textOf` gives. Returns the outputs, and the sources that they import. */
async function buildEach(sources, textOf) {
  const imported = new Set();
  const apart = {
    name: "apart",
    setup(bundler) {
      bundler.onResolve({ filter: /^(\.|node:|watr)/ }, ({ path: specifier, importer, kind }) => {
        if (kind === "entry-point") return undefined;
        if (importer.endsWith(".wat")) return { path: specifier, external: true };
        if (specifier.startsWith("node:"))
          return { errors: [{ text: "A browser's part of hpts cannot import Node." }] };
        const source = resolve(sourceOf(importer), specifier);
        imported.add(source);
        return { path: specifierFor(sourceOf(importer), source), external: true };
      });
      bundler.onLoad({ filter: /opcodes\.d\.ts$/ }, () => ({ contents: opcodesModule() }));
      bundler.onLoad({ filter: /\.ts$/ }, file => ({ contents: textOf(sourceOf(file.path)), loader: "ts" }));
      bundler.onLoad({ filter: /\.wat$/ }, file => {
        const source = sourceOf(file.path);
        return { contents: linkToWasm(source, specifierFor(source, WASM)) };
      });
    },
  };
  const { outputFiles } = await build({
    ...common,
    entryPoints: sources.map(source => ({ in: `./${source}`, out: outputOf(source).slice(0, -3) })),
    format: "esm",
    platform: "neutral",
    target: "es2022",
    minifyWhitespace: false,
    plugins: [apart],
    outdir: "dist/web",
    write: false,
  });
  return { outputFiles, imported };
}

export async function buildWeb() {
  const { checker, fileOf } = openSources([...ENTRIES, ...Object.values(STAND_INS)]);
  const folder = new Folder(checker);
  const done = new Set();
  const outputs = new Map();
  for (let next = ENTRIES; next.length > 0;) {
    for (const source of next) done.add(source);
    const { outputFiles, imported } = await buildEach(next, source => splitCatalogues(folder.fold(fileOf(source))));
    for (const file of outputFiles) outputs.set(file.path, file.text);
    next = [...imported].filter(source => !done.has(source));
  }
  if (folder.unmet.size > 0) throw new Error(`node-only.mjs names what no page has: ${[...folder.unmet].join(", ")}.`);

  const endingIn = suffix => [...done].filter(source => source.endsWith(suffix));
  const names = shortNames(checker, endingIn(".ts").map(fileOf), endingIn(".wat").flatMap(namesInWasm));
  await Promise.all(
    [...done].map(async source => {
      const text = outputs.get(path.join(dist, "web", outputOf(source)));
      const hasEffects = specifier => SIDE_EFFECTS.includes(`./${path.posix.join(source, "..", specifier)}`);
      writeDist(`web/${outputOf(source)}`, await finish(text, names.get(source) ?? {}, hasEffects));
    }),
  );
  writeDist(`web/${outputOf(WASM)}`, wasmModule(endingIn(".wat")));
  writeDist("web/package.json", `${JSON.stringify({ type: "module", sideEffects: SIDE_EFFECTS }, undefined, 2)}\n`);
  writeDist("isolate.js", fs.readFileSync(path.join(root, "runtime/web/isolate.js")));
}

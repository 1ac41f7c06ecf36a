// dist/web/: the runtime for browsers, a module for each source file, so that a page takes in only those that it uses.
import fs from "node:fs";
import path from "node:path";
import { build } from "esbuild";
import { OPCODE } from "../../node_modules/watr/src/const.js";
import { assemble, common, root, writeDist } from "./common.mjs";

/** The entries that differ from Node's are in runtime/web/entries. */
const ENTRIES = ["runtime/entries/index.ts", "runtime/entries/compiled.ts"].concat(
  fs.readdirSync(path.join(root, "runtime/web/entries")).map(file => `runtime/web/entries/${file}`),
);

/** What stands in for the parts that need Node, or are too large. */
const STAND_INS = {
  "runtime/node/install.ts": "runtime/web/install.ts",
  "runtime/node/collectives.ts": "runtime/collectives/index.ts",
  "kernel/targets/c/module.ts": "runtime/web/left-out.ts",
  "kernel/lower/aligned-loop.ts": "runtime/web/left-out.ts",
  "kernel/lower/streams.ts": "runtime/web/left-out.ts",
  "kernel/passes/fuse-exact-products.ts": "runtime/web/left-out.ts",
  "runtime/native/digest.ts": "runtime/web/left-out.ts",
  "kernel/ir/print.ts": "runtime/web/left-out.ts",
  "watr/compile": "runtime/web/assemble.ts",
};

/** Some bundlers look for this list in the package's own manifest, and others in the nearest. */
const SIDE_EFFECTS = JSON.parse(fs.readFileSync(path.join(root, "package.json"), "utf8"))
  .sideEffects.filter(pattern => pattern.startsWith("./dist/web/"))
  .map(pattern => pattern.replace("dist/web/", ""));

const outputOf = source => source.replace(/(\.d)?(\.ts)?$/, ".js");

function resolve(importer, specifier) {
  if (!specifier.startsWith(".")) return STAND_INS[specifier];
  const stem = path.posix.join(path.posix.dirname(importer), specifier);
  const source = [`${stem}.ts`, `${stem}.d.ts`, `${stem}/index.ts`, stem].find(file =>
    fs.existsSync(path.join(root, file)),
  );
  return STAND_INS[source] ?? source;
}

/** See runtime/web/opcodes.d.ts. Each prefix has its last code that kernels may use. */
function opcodeNames() {
  const pages = Object.entries({ 0: 0xc4, 0xfc: 0x07, 0xfd: 0xff }).map(([prefix, last]) => {
    const nameOf = code => Object.keys(OPCODE).find(name => OPCODE[name] === (prefix << 16) + code);
    return [prefix, Array.from({ length: last + 1 }, (_, code) => nameOf(code)).join(" ")];
  });
  return JSON.stringify(Object.fromEntries(pages));
}

const sourceOf = file => path.relative(root, file).replaceAll(path.sep, "/");

/** Builds `sources`, each on its own, and returns those that they import. */
async function buildEach(sources) {
  const imported = new Set();
  const apart = {
    name: "apart",
    setup(bundler) {
      bundler.onResolve({ filter: /^(\.|node:|watr)/ }, ({ path: specifier, importer, kind }) => {
        if (kind === "entry-point") return undefined;
        if (specifier.startsWith("node:"))
          return { errors: [{ text: "A browser's part of hpts cannot import Node." }] };
        const source = resolve(sourceOf(importer), specifier);
        imported.add(source);
        const relative = path.posix.relative(path.posix.dirname(sourceOf(importer)), outputOf(source));
        return { path: relative.startsWith(".") ? relative : `./${relative}`, external: true };
      });
      bundler.onLoad({ filter: /opcodes\.d\.ts$/ }, () => ({ contents: `export const NAMES = ${opcodeNames()};` }));
      bundler.onLoad({ filter: /\.wat$/ }, file => {
        // A letter to each byte compresses better than base64.
        const text = JSON.stringify(Buffer.from(assemble(file.path)).toString("latin1"));
        return { contents: `export default Uint8Array.from(${text}, letter => letter.charCodeAt(0));` };
      });
    },
  };
  await build({
    ...common,
    entryPoints: sources.map(source => ({ in: `./${source}`, out: outputOf(source).slice(0, -3) })),
    format: "esm",
    platform: "neutral",
    target: "es2022",
    minifyWhitespace: false,
    plugins: [apart],
    outdir: "dist/web",
  });
  return imported;
}

export async function buildWeb() {
  const done = new Set();
  for (let next = ENTRIES; next.length > 0;) {
    for (const source of next) done.add(source);
    next = [...(await buildEach(next))].filter(source => !done.has(source));
  }
  writeDist("web/package.json", `${JSON.stringify({ type: "module", sideEffects: SIDE_EFFECTS }, undefined, 2)}\n`);
  writeDist("isolate.js", fs.readFileSync(path.join(root, "runtime/web/isolate.js")));
}

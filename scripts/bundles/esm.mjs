// dist/esm/: the runtime as ES modules, which bundlers take for both `import` and `require` when they build for Node.
// It holds all that the runtime would load later, since a bundle has no dist/ beside it.
import fs from "node:fs";
import { isBuiltin } from "node:module";
import path from "node:path";
import { build } from "esbuild";
import { assembleWat, common, dist, root, writeDist } from "./common.mjs";

/** These read files of their own, so they can only be looked for where hpts is installed. */
const UNBUNDLED = ["@cwasm/jpeg-turbo"];
const BUNDLED = ["fflate", "pngjs", "watr"];

/** What `__filename` stands for: the installed runtime if the bundle can find one, and otherwise the bundle. */
const BANNER = `const hptsFile = (file => {
  try {
    const manifest = process.getBuiltinModule("node:module").createRequire(file).resolve("hpts/package.json");
    return process.getBuiltinModule("node:path").join(manifest, "../dist/runtime.js");
  } catch {
    return file;
  }
})(typeof __filename === "string" ? __filename : import.meta.url);`;

/** An ES module has no `require`, and a bundler cannot always supply one. */
const withoutRequire = {
  name: "without-require",
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\/(kernel|native)\.js$/ }, ({ path: file }) => ({ path: path.join(dist, file) }));
    bundler.onResolve({ filter: /^[^.]/ }, ({ path: name, kind }) => {
      if (kind === "import-statement" && isBuiltin(name)) return { path: name, external: true };
      return isBuiltin(name) || UNBUNDLED.includes(name) ? { path: name, namespace: "late" } : undefined;
    });
    bundler.onLoad({ filter: /^/, namespace: "late" }, ({ path: name }) => {
      const load = isBuiltin(name)
        ? "process.getBuiltinModule"
        : 'process.getBuiltinModule("node:module").createRequire(__filename)';
      return { contents: `module.exports = ${load}(${JSON.stringify(name)});` };
    });
  },
};

/** `names` has the exports of each entry; `stdin` gathers the entries. The CommonJS bundles must be there already. */
export async function buildEsm(stdin, names) {
  await build({
    ...common,
    stdin,
    format: "esm",
    packages: "bundle",
    external: [],
    define: { ...common.define, FOR_BUNDLERS: "true", __filename: "hptsFile", __dirname: "undefined" },
    banner: { js: BANNER },
    plugins: [assembleWat, withoutRequire],
    outfile: "dist/esm/runtime.js",
  });
  for (const [entry, list] of Object.entries(names))
    writeDist(
      `esm/${entry}.js`,
      `import { ${entry} } from "./runtime.js";\nexport const { ${list.join(", ")} } = ${entry};\n`,
    );
  writeDist("esm/package.json", '{ "type": "module" }\n');
  const licenceOf = name => `${name}\n\n${fs.readFileSync(path.join(root, "node_modules", name, "LICENSE"), "utf8")}`;
  writeDist("LICENSES.txt", BUNDLED.map(licenceOf).join("\n\n"));
}

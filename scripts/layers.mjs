// The ESLint rule that keeps cycles out of the folders: each may import only those listed before it.
import path from "node:path";

const ROOT = path.join(import.meta.dirname, "..");

/** A file belongs to the longest of these that its path starts with. */
const LAYERS = `
  package.json
  runtime/host runtime/clock runtime/koffi runtime/hash runtime/errors runtime/observe runtime/memory runtime/transport runtime/model
  runtime/chain runtime/random runtime/collectives runtime/io runtime/compiled runtime/shortcut runtime/profile
  runtime/node/cache-folders runtime/native runtime/turns runtime/node runtime/team runtime/entries
  kernel/ir kernel/analysis kernel/passes kernel/specialise kernel/lower kernel/targets kernel runtime/web
  transformer/errors transformer/analyze transformer/diagnostics transformer/describe transformer/emit transformer/explain transformer
  transformer/hosts
  cli/errors cli/cache cli cli/compiler plugins
  scripts`
  .trim()
  .split(/\s+/);

function layerOf(file) {
  const name = path.relative(ROOT, file).replaceAll(path.sep, "/").replace(/\.ts$/, "");
  return LAYERS.filter(layer => `${name}/`.startsWith(`${layer}/`)).sort((a, b) => b.length - a.length)[0];
}

export const layers = {
  create(context) {
    const own = layerOf(context.filename);
    function check({ source }) {
      if (!source?.value?.startsWith(".")) return;
      const other = layerOf(path.resolve(path.dirname(context.filename), source.value));
      if (own === undefined || other === undefined) {
        context.report({ node: source, message: "List the new folder in scripts/layers.mjs." });
      } else if (LAYERS.indexOf(other) > LAYERS.indexOf(own)) {
        context.report({ node: source, message: `${own} may not import ${other}, which comes after it.` });
      }
    }
    return { ImportDeclaration: check, ExportNamedDeclaration: check, ExportAllDeclaration: check };
  },
};

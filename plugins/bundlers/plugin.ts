// dist/bundlers.js: one plugin for Vite, esbuild, Rollup and webpack.
import path from "node:path";
import { createUnplugin } from "unplugin";
import type { UnpluginBuildContext, UnpluginContext, UnpluginOptions } from "unplugin";
import { isTypeScript } from "../../cli/runnable";
import { sourceAt } from "../sources";
import type { Adapter } from "./adapter";
import type { Compiled } from "./compile-file";
import { esbuildAdapter } from "./esbuild";
import { checkPluginOptions, isolatorAsset } from "./options";
import type { Options } from "./options";
import { rollupAdapter } from "./rollup";
import { GENERATED, LINK, SCRIPT, linkTeams, scriptOf } from "./team-scripts";
import { viteAdapter } from "./vite";
import { webpackAdapter } from "./webpack";
import { compile, suspectAll } from "./workspace";

type Context = UnpluginBuildContext & UnpluginContext;

const TYPESCRIPT = /\.(?:[cm]?ts|tsx)$/;
const SCRIPTS = /\.(?:[cm]?[jt]sx?|vue|svelte|astro)(?:$|\?)|\?html-proxy/;
const RELATIVE = /^\.\.?(?:\/|$)/;
const PACKAGES = /[\\/]node_modules[\\/]/;
/** Vite's ways to import a file as something else than its code. */
const NOT_CODE = /[?&](?:raw|url|worker|sharedworker|inline)(?:&|$)/;

const withoutQuery = (id: string): string => id.replace(/\?.*/, "");

const plugin = createUnplugin<Options | undefined, false>((given, { framework }) => {
  const options = checkPluginOptions(given);
  const adapters: Record<string, () => Adapter> = {
    vite: () => viteAdapter(options, () => plugin.vite()),
    esbuild: () => esbuildAdapter(options),
    rollup: rollupAdapter,
    webpack: webpackAdapter,
  };
  return pluginFor(adapters[framework](), options);
});

export const { esbuild, rollup, vite, webpack } = plugin;

function pluginFor(adapter: Adapter, { isolate }: Options): UnpluginOptions {
  function compileIn(context: Context, file: string, text?: string): Compiled["output"] {
    const compiled = compile(file, !adapter.knowsTypeScript, text);
    if (compiled === undefined) return undefined;
    adapter.watch(context, file, compiled);
    if (compiled.error) context.error({ ...compiled.error, id: file });
    // Bundlers change the maps that they are given.
    return compiled.output && structuredClone(compiled.output);
  }

  return {
    name: "hpts",
    enforce: "pre",
    buildStart() {
      suspectAll();
      if (isolate && !adapter.addsIsolator) this.emitFile(isolatorAsset());
    },
    resolveId: {
      filter: { id: adapter.knowsTypeScript ? GENERATED : new RegExp(`${GENERATED.source}|${RELATIVE.source}`) },
      handler(id, importer) {
        if (GENERATED.test(id)) return id;
        if (importer === undefined || PACKAGES.test(importer)) return undefined;
        const source = sourceAt(path.resolve(path.dirname(importer), id));
        return source !== undefined && isTypeScript(source) ? source : undefined;
      },
    },
    load: {
      filter: { id: { include: adapter.readsFiles ? [GENERATED] : [GENERATED, TYPESCRIPT], exclude: NOT_CODE } },
      handler(id) {
        const file = withoutQuery(id);
        if (file.endsWith(SCRIPT)) return scriptOf(file.slice(0, -SCRIPT.length));
        if (file.endsWith(LINK)) return adapter.link(this, file.slice(0, -LINK.length));
        return isOwnSource(file) ? compileIn(this, file) : undefined;
      },
    },
    transform: {
      filter: { id: { include: SCRIPTS, exclude: [PACKAGES, NOT_CODE, GENERATED] } },
      handler(code, id) {
        const file = withoutQuery(id);
        const output = adapter.readsFiles && isOwnSource(file) ? compileIn(this, file, code) : undefined;
        const linked = adapter.bundles(this)
          ? linkTeams(output?.code ?? code, file, text => this.warn(text))
          : undefined;
        return linked === undefined ? output : { code: linked, map: output?.map ?? null };
      },
    },
    ...adapter.hooks,
  };
}

const isOwnSource = (file: string): boolean =>
  isTypeScript(file) && path.isAbsolute(file) && !PACKAGES.test(file) && sourceAt(file) === file;

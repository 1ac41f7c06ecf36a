import path from "node:path";
import { pathToFileURL } from "node:url";
import type { DevEnvironment, Environment, EnvironmentModuleNode, Plugin, PluginOption, UserConfig } from "vite";
import { watchDependencies } from "./adapter";
import type { Adapter } from "./adapter";
import type { Compiled } from "./compile-file";
import { ISOLATOR, isolatorAsset } from "./options";
import type { Options } from "./options";
import { linkToChunk } from "./rollup";
import { GENERATED, LINK, SCRIPT, linkTo, quote } from "./team-scripts";
import { compile, suspectAll } from "./workspace";

/** With these a page may share memory between its workers. */
const HEADERS = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };
/** Vite's scan for dependencies does not see into a team's module, and would reload the page on finding these. */
const ENTRIES = ["hpts", "hpts/compiled", "hpts/io", "hpts/team", "hpts/worker"];

const environmentOf = (context: object): Environment => (context as { environment: Environment }).environment;
const outcomeOf = (compiled: Compiled | undefined): string => JSON.stringify([compiled?.output?.code, compiled?.error]);

/** `forWorkers` makes the plugin for the separate builds of workers. */
export function viteAdapter({ isolate }: Options, forWorkers: () => PluginOption): Adapter {
  /** Vitest runs even a page's code on Node, unless it has been given a browser. */
  let testsOnNode = false;
  let base = "/";
  /** What the dev server has made of each file, by environment. */
  const served = new Map<string, Map<string, string>>();

  /** An edit can change what another file compiles to, whether or not that one imports the edited file. */
  function invalidateAfter(edited: string, { moduleGraph, name }: DevEnvironment): EnvironmentModuleNode[] {
    if (!/\.(?:[cm]?[jt]sx?|json)$/.test(edited)) return [];
    suspectAll();
    const stale = [...(served.get(name) ?? [])]
      .filter(([file, outcome]) => outcomeOf(compile(file, false)) !== outcome)
      .flatMap(([file]) => [...(moduleGraph.getModulesByFile(file) ?? [])]);
    for (const module of stale) moduleGraph.invalidateModule(module);
    return stale;
  }

  const hooks: Partial<Plugin> = {
    config(config: UserConfig & { test?: { browser?: { enabled?: boolean } } }) {
      testsOnNode = process.env.VITEST !== undefined && config.test?.browser?.enabled !== true;
      if (testsOnNode) return undefined;
      return {
        server: { headers: { ...HEADERS, ...config.server?.headers } },
        preview: { headers: { ...HEADERS, ...(config.preview?.headers ?? config.server?.headers) } },
        // A team's script loads its module by `import()`, which the default format cannot split off.
        worker: { format: "es", plugins: () => [forWorkers()] },
        optimizeDeps: { include: ENTRIES },
      };
    },

    configResolved: config => void (base = config.base),

    // A browser asks for the script by its URL, which Vite can turn into a path only for a real file.
    resolveId: {
      filter: { id: GENERATED },
      async handler(id, importer) {
        const at = id.search(GENERATED);
        const source = at < 0 ? null : await this.resolve(id.slice(0, at), importer);
        return source === null ? undefined : source.id + id.slice(at);
      },
    },

    hotUpdate({ file, modules }) {
      const stale = invalidateAfter(file, this.environment);
      return stale.length === 0 ? undefined : [...new Set([...modules, ...stale])];
    },

    // Vitest watches with no hot updates.
    configureServer({ config, watcher, environments }) {
      if (config.server.hmr !== false) return;
      watcher.prependListener("all", (_event, file) =>
        Object.values(environments).map(each => invalidateAfter(file, each)),
      );
    },

    // Vite would give the URL that a page has for it.
    resolveFileUrl: ({ moduleId, relativePath }) =>
      moduleId.endsWith(LINK) ? `new URL(${quote(relativePath)}, import.meta.url).href` : null,

    generateBundle() {
      if (isolate && this.environment.config.consumer === "client") this.emitFile(isolatorAsset());
    },

    transformIndexHtml(_html, { path: page, server }) {
      if (!isolate || server !== undefined) return undefined;
      const top =
        /^\.?\/?$/.test(base) && base !== "/" ? `${path.posix.relative(path.posix.dirname(page), "/") || "."}/` : base;
      return [{ tag: "script", attrs: { src: top + ISOLATOR }, injectTo: "head-prepend" }];
    },
  };

  return {
    knowsTypeScript: true,
    // The dev server decides which files a browser may see.
    readsFiles: true,
    addsIsolator: true,
    bundles: () => true,
    link(context, source) {
      const { config, mode } = environmentOf(context);
      if (config.consumer === "client" && !testsOnNode)
        return linkTo("new URL(url, import.meta.url)", `import url from ${quote(`${source}${SCRIPT}?worker&url`)};`);
      // Node's threads cannot use the dev server, so `Team.start` compiles the source.
      return mode === "build"
        ? linkToChunk(context, source)
        : `export default new URL(${quote(pathToFileURL(source).href)});`;
    },
    watch(context, file, compiled) {
      const { mode, name } = environmentOf(context);
      if (mode === "build") watchDependencies(context, file, compiled);
      else served.set(name, (served.get(name) ?? new Map<string, string>()).set(file, outcomeOf(compiled)));
    },
    hooks: { vite: hooks },
  };
}

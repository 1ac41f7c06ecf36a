// esbuild has no notion of workers. A team's script is built apart, and joins the application's output as a file.
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import type { BuildFailure, BuildOptions, OnLoadResult, Plugin, PluginBuild } from "esbuild";
import type { UnpluginBuildContext } from "unplugin";
import { isTypeScript } from "../../cli/runnable";
import { watchDependencies } from "./adapter";
import type { Adapter } from "./adapter";
import { isolatorAsset } from "./options";
import type { Options } from "./options";
import { SCRIPT, chunkNameOf, linkTo, quote } from "./team-scripts";
import { compile } from "./workspace";

const BUILT = "hpts-built";

/** One plugin may serve several builds. */
const optionsOf = (context: UnpluginBuildContext): BuildOptions =>
  (context.getNativeBuildContext!() as { build: PluginBuild }).build.initialOptions;

export const esbuildAdapter = ({ isolate }: Options): Adapter => ({
  knowsTypeScript: true,
  addsIsolator: true,
  bundles: context => optionsOf(context).bundle === true,
  link: (context, source) =>
    linkTo(`new URL(file, ${ownUrlOf(optionsOf(context))})`, `import file from ${quote(`${BUILT}:${source}`)};`),
  watch: watchDependencies,
  hooks: {
    esbuild: {
      onResolveFilter: /\.hpts-(worker|link)\.js$/,
      onLoadFilter: /\.([cm]?[jt]s|[jt]sx)$/,
      setup: build => (scriptBuilds.has(build.initialOptions.plugins!) ? undefined : setUp(build, isolate === true)),
    },
  },
});

/** The lists of plugins that scripts are built with. */
const scriptBuilds = new WeakSet<Plugin[]>();

const formatOf = ({ format, platform }: BuildOptions): string =>
  format ?? (platform === "node" ? "cjs" : platform === "neutral" ? "esm" : "iife");

function ownUrlOf(options: BuildOptions): string {
  if (formatOf(options) === "esm") return "import.meta.url";
  return options.platform === "node"
    ? 'process.getBuiltinModule("node:url").pathToFileURL(__filename)'
    : "globalThis.document?.currentScript?.src || location.href";
}

function setUp(build: PluginBuild, isolate: boolean): void {
  const options = build.initialOptions;
  const root = options.absWorkingDir ?? process.cwd();
  const outdir = path.resolve(root, options.outdir ?? path.dirname(options.outfile ?? "."));
  /** Outputs that nothing imports. */
  const extras = new Map<string, string | Uint8Array>();
  build.onStart(() => {
    extras.clear();
    if (isolate) extras.set(path.join(outdir, isolatorAsset().fileName), isolatorAsset().source);
  });
  build.onResolve({ filter: new RegExp(`^${BUILT}:`) }, ({ path: id }) => {
    const source = id.slice(BUILT.length + 1);
    const extension = options.platform !== "node" ? "js" : formatOf(options) === "esm" ? "mjs" : "cjs";
    // esbuild names the file after this path, and tells modules apart by it and the namespace.
    const name = `${chunkNameOf(source)}.${extension}`;
    return { path: name, namespace: `${BUILT}-${digest(source)}`, pluginData: { [BUILT]: source } };
  });
  build.onLoad({ filter: /-worker\.[cm]?js$/ }, ({ path: name, pluginData }) => {
    const source = (pluginData as Record<string, string> | undefined)?.[BUILT];
    const outfile = path.join(outdir, path.dirname(options.assetNames ?? ".").replace("[dir]", "."), name);
    return source === undefined ? undefined : buildScript(build, source, outfile, extras);
  });
  build.onEnd(({ errors, outputFiles }) => {
    for (const [file, data] of errors.length > 0 ? [] : extras) {
      const contents = Buffer.from(data);
      outputFiles?.push({ path: file, contents, text: contents.toString(), hash: digest(contents) });
      if (options.write === false) continue;
      fs.mkdirSync(path.dirname(file), { recursive: true });
      fs.writeFileSync(file, contents);
    }
  });
}

const digest = (text: string | Uint8Array): string => createHash("sha256").update(text).digest("hex").slice(0, 8);

async function buildScript(
  { esbuild, initialOptions: options }: PluginBuild,
  source: string,
  outfile: string,
  extras: Map<string, string | Uint8Array>,
): Promise<OnLoadResult> {
  // What the plugins do when a build ends is meant for the application's.
  const plugins = options.plugins!.map(({ name, setup }): Plugin => ({
    name,
    setup: build => setup({ ...build, onEnd() {}, onDispose() {} }),
  }));
  scriptBuilds.add(plugins);
  try {
    const { outputFiles, metafile, warnings } = await esbuild.build({
      ...options,
      ...{ plugins, outfile, entryPoints: [source + SCRIPT], write: false, metafile: true, logLevel: "silent" },
      ...{ stdin: undefined, outdir: undefined, entryNames: undefined, globalName: undefined, splitting: false },
      format: options.platform === "node" && formatOf(options) !== "esm" ? "cjs" : "esm",
      sourcemap: options.sourcemap === "inline" ? "inline" : options.sourcemap && "external",
    });
    let contents = outputFiles.find(file => file.path === outfile)!.text;
    for (const { path: file, text, contents: bytes } of outputFiles) {
      if (file === `${outfile}.map`) {
        const map = `${outfile}-${digest(text)}.map`;
        extras.set(map, text);
        if (options.sourcemap !== "external") contents += `//# sourceMappingURL=${path.basename(map)}\n`;
      } else if (file !== outfile) extras.set(file, bytes);
    }
    const root = options.absWorkingDir ?? process.cwd();
    const inputs = Object.keys(metafile.inputs).map(input => path.resolve(root, input));
    return { contents, loader: "file", warnings, watchFiles: [...inputs, ...dependenciesOf(source)] };
  } catch (failure) {
    const { errors, warnings } = failure as BuildFailure;
    if (errors === undefined) throw failure;
    const places = errors.flatMap(({ location }) => (location ? [path.resolve(location.file)] : []));
    return { errors, warnings, watchFiles: [source, ...places, ...dependenciesOf(source)] };
  }
}

const dependenciesOf = (source: string): readonly string[] =>
  (isTypeScript(source) ? compile(source, false)?.dependencies : undefined) ?? [];

import type { UnpluginBuildContext, UnpluginOptions } from "unplugin";
import type { Compiled } from "./compile-file";

/** What differs between bundlers. */
export interface Adapter {
  /** Whether it resolves and compiles the TypeScript files that have nothing to do with hpts. */
  readonly knowsTypeScript: boolean;
  /** Whether it must read the sources itself. Otherwise the plugin does, before another can strip their types. */
  readonly readsFiles?: boolean;
  /** Whether its own hooks write the service worker. */
  readonly addsIsolator?: boolean;
  /** Whether it follows imports, without which a team's module cannot be linked. */
  bundles(context: UnpluginBuildContext): boolean;
  /** The code of the link to the script for a team's module. */
  link(context: UnpluginBuildContext, source: string): string;
  /** Sees to it that `file` is compiled again when that may give another result. */
  watch(context: UnpluginBuildContext, file: string, compiled: Compiled): void;
  readonly hooks?: Pick<UnpluginOptions, "vite" | "esbuild" | "rollup" | "webpack">;
}

export const watchDependencies: Adapter["watch"] = (context, _file, { dependencies }) => {
  for (const dependency of dependencies) context.addWatchFile(dependency);
};

import type { Plugin } from "esbuild";
import type { PluginOptions } from "./plugin-options";

/**
 * The plugin for esbuild: checks and compiles loops, and bundles each team's module for its workers.
 * @example plugins: [hpts()]
 */
declare function hpts(options?: PluginOptions): Plugin;

export = hpts;

import type { Plugin } from "rollup" with { "resolution-mode": "import" };
import type { PluginOptions } from "./plugin-options";

/**
 * The plugin for Rollup: checks and compiles loops, and bundles each team's module for its workers.
 * @example plugins: [hpts()]
 */
declare function hpts(options?: PluginOptions): Plugin;

export = hpts;

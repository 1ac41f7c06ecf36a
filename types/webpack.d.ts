import type { WebpackPluginInstance } from "webpack";
import type { PluginOptions } from "./plugin-options";

/**
 * The plugin for webpack: checks and compiles loops, and bundles each team's module for its workers.
 * @example plugins: [hpts()]
 */
declare function hpts(options?: PluginOptions): WebpackPluginInstance;

export = hpts;

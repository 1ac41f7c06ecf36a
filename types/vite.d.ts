import type { Plugin } from "vite" with { "resolution-mode": "import" };
import type { PluginOptions } from "./plugin-options";

/**
 * The plugin for Vite and Vitest: checks and compiles loops, and bundles each team's module for its workers.
 * @example plugins: [hpts()]
 */
declare function hpts(options?: PluginOptions): Plugin;

export = hpts;

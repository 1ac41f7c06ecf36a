import type { Rollup } from "vite";
import { watchDependencies } from "./adapter";
import type { Adapter } from "./adapter";
import { SCRIPT, chunkNameOf, linkTo } from "./team-scripts";

/** The script is one more entry of the same build. */
export const linkToChunk: Adapter["link"] = (context, source) => {
  const chunk = { type: "chunk", id: source + SCRIPT, name: chunkNameOf(source) } as const;
  return linkTo(`new URL(import.meta.ROLLUP_FILE_URL_${(context as unknown as Rollup.PluginContext).emitFile(chunk)})`);
};

const isOwnCycle = ({ code, ids = [] }: Rollup.RollupLog): boolean =>
  code === "CIRCULAR_DEPENDENCY" && ids.every(id => /[\\/]dist[\\/]web[\\/](?:kernel|runtime)[\\/]/.test(id));

export const rollupAdapter = (): Adapter => ({
  knowsTypeScript: false,
  bundles: () => true,
  link: linkToChunk,
  watch: watchDependencies,
  // The cycles among hpts's own modules are harmless, and nothing that a user could mend.
  hooks: { rollup: { onLog: (_level: string, log: Rollup.RollupLog) => !isOwnCycle(log) } },
});

import type { Rollup } from "vite";
import { watchDependencies } from "./adapter";
import type { Adapter } from "./adapter";
import { SCRIPT, chunkNameOf, linkTo } from "./team-scripts";

/** The script is one more entry of the same build. */
export const linkToChunk: Adapter["link"] = (context, source) => {
  const chunk = { type: "chunk", id: source + SCRIPT, name: chunkNameOf(source) } as const;
  return linkTo(`new URL(import.meta.ROLLUP_FILE_URL_${(context as unknown as Rollup.PluginContext).emitFile(chunk)})`);
};

export const rollupAdapter = (): Adapter => ({
  knowsTypeScript: false,
  bundles: () => true,
  link: linkToChunk,
  watch: watchDependencies,
});

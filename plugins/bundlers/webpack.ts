import { watchDependencies } from "./adapter";
import type { Adapter } from "./adapter";
import { SCRIPT, chunkNameOf, linkTo, quote } from "./team-scripts";

/** The part of webpack's compiler that is used. */
interface Compiler {
  readonly options: { readonly module: { readonly rules: object[] } };
}

export const webpackAdapter = (): Adapter => ({
  knowsTypeScript: false,
  bundles: () => true,
  link: (_context, source) =>
    linkTo(`/* webpackChunkName: ${quote(chunkNameOf(source))} */ new URL(${quote(source + SCRIPT)}, import.meta.url)`),
  watch: watchDependencies,
  hooks: {
    // webpack then treats the link's call as it does `new Worker(…)`, and makes an entry of the script.
    webpack: ({ options }: Compiler) =>
      void options.module.rules.push({
        test: /\.hpts-link\.js$/,
        parser: { worker: ["bundledModule() from hpts/team"] },
      }),
  },
});

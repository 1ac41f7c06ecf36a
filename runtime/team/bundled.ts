/** What a bundler's plugin puts in the place of `new URL("./solver.js", import.meta.url)`: a script that serves that module. */
export interface BundledModule extends URL {
  /** Undefined for a classic script. */
  readonly workerType: "module" | undefined;
}

/** Takes the arguments of `new Worker`, which is the form that webpack rewrites. */
export const bundledModule = (url: URL, options?: { type?: "module" }): BundledModule =>
  Object.assign(url, { workerType: options?.type });

export const isBundled = (module: unknown): module is BundledModule => "workerType" in Object(module);

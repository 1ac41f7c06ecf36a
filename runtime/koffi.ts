/** The part of koffi that is used. It is optional, so its own types may be missing. */
export interface Koffi {
  readonly version: string;
  load(path: string | null, options?: { global: boolean }): NativeLibrary;
  address(view: ArrayBufferView): bigint;
  encode(pointer: bigint, type: string, value: bigint): void;
}

export type NativeFunction = (...values: unknown[]) => number;

export interface NativeLibrary {
  func(name: string, result: string, parameters: readonly string[]): NativeFunction;
  symbol(name: string): bigint;
}

const MUSL_LOADERS: Readonly<Record<string, string>> = {
  x64: "/lib/ld-musl-x86_64.so.1",
  arm64: "/lib/ld-musl-aarch64.so.1",
};

/** An error says why it cannot be loaded. */
export function loadKoffi(): Koffi | Error {
  try {
    const require = process.getBuiltinModule("node:module").createRequire(__filename);
    return loadAddon(require) ?? (require("koffi") as Koffi);
  } catch (error) {
    // Under jest, what Node throws is of another realm.
    return new Error((error as Error).message, { cause: error });
  }
}

/** The addon has all that is used, and koffi's scripts take five times as long to find it as it takes to load. */
export function loadAddon(require: NodeJS.Require): Koffi | undefined {
  const { existsSync } = process.getBuiltinModule("node:fs");
  const { platform, arch } = process;
  // Under musl, the addon for glibc might load and then crash.
  if (!(arch in MUSL_LOADERS) || existsSync(MUSL_LOADERS[arch])) return undefined;
  try {
    const folder = require.resolve.paths("koffi")?.find(path => existsSync(`${path}/koffi`));
    if (folder === undefined) return undefined;
    const addon = require(`${folder}/@koromix/koffi-${platform}-${arch}/${platform}_${arch}/koffi.node`) as Koffi;
    return addon.version.startsWith("3.") ? addon : undefined;
  } catch {
    return undefined;
  }
}

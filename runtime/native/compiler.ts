import { accessSync, constants, realpathSync, statSync } from "node:fs";
import { delimiter, isAbsolute, join, resolve } from "node:path";

export interface Compiler {
  readonly path: string;
  readonly flags: readonly string[];
  /** Changes when the compiler is replaced. It is found without running anything. */
  readonly identity: string;
}

/** All are understood by both gcc and clang. */
const FLAGS = [
  ...["-O2", "-shared", "-fPIC", "-pipe", "-w"],
  // What the generated source relies on.
  ...["-ffp-contract=off", "-fwrapv", "-fno-strict-aliasing"],
  // These change no value, and let sqrt and floor be single instructions.
  ...["-fno-math-errno", "-fno-trapping-math"],
  // The loops are vectorised already, and gcc 12's vectoriser fuses multiplications even when told not to contract.
  ...["-fno-tree-vectorize", "-fno-unroll-loops"],
  ...(process.arch === "x64" ? ["-march=native", "-mprefer-vector-width=512"] : []),
];

/** A string says why there is none. */
export function findCompiler({ HPTS_CC, PATH = "" }: NodeJS.ProcessEnv): Compiler | string {
  // A relative folder in the path would run whatever lies in the current one.
  const folders = PATH.split(delimiter).filter(folder => isAbsolute(folder));
  const candidates = (HPTS_CC ? [HPTS_CC] : ["cc", "gcc", "clang"]).flatMap(name =>
    name.includes("/") ? [resolve(name)] : folders.map(folder => join(folder, name)),
  );
  for (const path of candidates) {
    try {
      const stats = statSync(path, { throwIfNoEntry: false });
      if (!stats?.isFile()) continue;
      accessSync(path, constants.X_OK);
      return {
        path,
        flags: FLAGS,
        identity: [realpathSync.native(path), stats.size, stats.mtimeMs, ...FLAGS].join(" "),
      };
    } catch {
      // It is not this user's to run.
    }
  }
  return HPTS_CC
    ? `HPTS_CC names ${HPTS_CC}, which is not a program that can be run`
    : "no C compiler was found (cc, gcc or clang)";
}

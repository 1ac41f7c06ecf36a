// Builds the kernels of the peers that are compiled beforehand.
import fs from "node:fs";
import path from "node:path";
import { BUILD, ROOT, execute, openMpi } from "./commands";

export const builtProgram = (kernel: string): string => path.join(BUILD, `bench/hpts/${kernel}.js`);

export function buildWithTspc(kernels: string[]): void {
  const config = path.join(ROOT, "build/tsconfig.bench.json");
  fs.writeFileSync(
    config,
    JSON.stringify({ extends: "../bench/tsconfig.json", include: kernels.map(kernel => `../bench/hpts/${kernel}.ts`) }),
  );
  execute([process.execPath, path.join(ROOT, "node_modules/ts-patch/bin/tspc.js"), "-p", config]);
}

/** The vector widths that C is tried with; undefined leaves the choice to gcc. */
export type VectorBits = 256 | 512 | undefined;

const hasAvx512 = fs.existsSync("/proc/cpuinfo") && /\bavx512f\b/.test(fs.readFileSync("/proc/cpuinfo", "utf8"));
export const VECTOR_BITS: readonly VectorBits[] = hasAvx512 ? [256, 512] : [undefined];

export const builtBinary = (peer: "c" | "openblas", kernel: string, bits?: VectorBits): string =>
  path.join(BUILD, `${kernel}-${peer}${bits ?? ""}`);

export function buildWithGcc(peer: "c" | "openblas", kernel: string, bits?: VectorBits): void {
  execute([
    openMpi("mpicc"),
    "-O3",
    "-march=native",
    "-fno-math-errno",
    ...(bits === undefined ? [] : [`-mprefer-vector-width=${bits}`]),
    `bench/c/${kernel}.c`,
    "bench/c/harness.c",
    "-lm",
    ...(peer === "openblas" ? ["-DOPENBLAS", "-lopenblas"] : []),
    "-o",
    builtBinary(peer, kernel, bits),
  ]);
}

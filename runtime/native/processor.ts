import { closeSync, openSync, readSync } from "node:fs";
import { cpus } from "node:os";

export interface Processor {
  /** Equal only for processors that can run each other's code. */
  readonly identity: string;
  readonly vectorBytes: number;
}

/** The fields of /proc/cpuinfo that tell the model and its instructions, on x86, Arm, POWER and RISC-V. */
const IDENTIFYING = /^(vendor_id|cpu family|model|flags|CPU implementer|CPU part|Features|cpu|isa)\s*:.*/gm;

/** `description` is the first processor's part of /proc/cpuinfo, where there is one. */
export function describeProcessor(description = readFirstProcessor()): Processor {
  const fields = description.match(IDENTIFYING)?.join("\n") ?? cpus()[0]?.model ?? "";
  const features = new Set(fields.split(/\s+/));
  // The first processors with AVX-512, which lack VBMI2, slow their clocks to run it.
  const widest = ["avx512bw", "avx512dq", "avx512vl", "avx512_vbmi2"].every(feature => features.has(feature));
  return {
    identity: `${process.platform} ${process.arch} ${fields}`,
    vectorBytes: widest ? 64 : features.has("avx2") ? 32 : 16,
  };
}

/** Only the start is read, as Linux takes its time over each processor. */
function readFirstProcessor(): string {
  try {
    const file = openSync("/proc/cpuinfo", "r");
    const start = Buffer.alloc(8192);
    const length = readSync(file, start);
    closeSync(file);
    return start.toString("latin1", 0, length).split("\n\n")[0];
  } catch {
    return "";
  }
}

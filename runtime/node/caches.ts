// The sizes of the processor's caches, as Linux tells them.
import { MODEST_CACHES } from "../host";
import type { Caches } from "../host";
import { readOrEmpty } from "./cores";
import type { Read } from "./cores";

const FOLDER = "/sys/devices/system/cpu/cpu0/cache";

export function readCaches(read: Read = readOrEmpty): Caches {
  // The first two are the first level's, for data and for code.
  const [second, third] = [2, 3].map(index => {
    const bytes = 1024 * parseInt(read(`${FOLDER}/index${index}/size`));
    return bytes > 0 ? { bytes, sharers: countOf(read(`${FOLDER}/index${index}/shared_cpu_list`)) } : undefined;
  });
  if (second === undefined) return MODEST_CACHES;
  const { bytes: shared, sharers } = third ?? second;
  return { own: second.bytes / second.sharers, shared, sharers };
}

/** Of a list such as `0-3,8`. */
function countOf(list: string): number {
  const counts = [...list.matchAll(/(\d+)(?:-(\d+))?/g)].map(([, first, last = first]) => +last - +first + 1);
  return counts.reduce((total, count) => total + count, 0) || 1;
}

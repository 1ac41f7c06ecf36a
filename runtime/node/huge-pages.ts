// Filling fresh memory is mostly page faults, and Linux takes 512 times fewer where it is asked for huge pages. Node
// cannot ask, so this goes through the optional package koffi; without it the memory is merely slower to fill.
import { loadKoffi } from "../koffi";

const MADV_HUGEPAGE = 14;
const HUGE_PAGE = 2n << 20n;

let advise: ((view: ArrayBufferView) => void) | undefined;

export function preferHugePages(view: ArrayBufferView): void {
  if (process.platform === "linux") (advise ??= loadAdviser())(view);
}

function loadAdviser(): (view: ArrayBufferView) => void {
  const koffi = loadKoffi();
  if (koffi instanceof Error) return () => undefined;
  const madvise = koffi.load(null).func("madvise", "int", ["uintptr_t", "size_t", "int"]);
  return view => {
    const address = koffi.address(view);
    const start = (address + HUGE_PAGE - 1n) & -HUGE_PAGE;
    const end = (address + BigInt(view.byteLength)) & -HUGE_PAGE;
    madvise(start, end - start, MADV_HUGEPAGE);
  };
}

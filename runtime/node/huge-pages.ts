// Filling fresh memory is mostly page faults, and Linux takes 512 times fewer where it is asked for huge pages. Node
// cannot ask, so this goes through the optional package koffi; without it the memory is merely slower to fill.

/** The part of koffi that is used. */
interface Koffi {
  load(path: null): { func(prototype: string): (start: bigint, length: bigint, advice: number) => number };
  address(view: ArrayBufferView): bigint;
}

const MADV_HUGEPAGE = 14;
const HUGE_PAGE = 2n << 20n;

let advise: ((view: ArrayBufferView) => void) | undefined;

export function preferHugePages(view: ArrayBufferView): void {
  if (process.platform === "linux") (advise ??= loadAdviser())(view);
}

function loadAdviser(): (view: ArrayBufferView) => void {
  try {
    const koffi = process.getBuiltinModule("node:module").createRequire(__filename)("koffi") as Koffi;
    const madvise = koffi.load(null).func("int madvise(uintptr_t, size_t, int)");
    return view => {
      const address = koffi.address(view);
      const start = (address + HUGE_PAGE - 1n) & -HUGE_PAGE;
      const end = (address + BigInt(view.byteLength)) & -HUGE_PAGE;
      madvise(start, end - start, MADV_HUGEPAGE);
    };
  } catch {
    return () => undefined;
  }
}

import { processCount } from "hpts";
import { DTYPES, Placement, randomShape, range, somewhere } from "../../support/layouts.mjs";
import { property } from "../../support/properties.mjs";

/** Checks `body(t, shape, dtype)` on many small arrays and a few large ones. */
export function forArrays(name, { least = 0, dtypes = DTYPES, runs = 50, largeRuns = 1 }, body) {
  property(name, runs, outer => somewhere(outer, t => body(t, randomShape(t, { least }), t.of(dtypes))));
  if (largeRuns > 0 && processCount() <= 3)
    property(`${name}, large`, largeRuns, t =>
      body(t, randomShape(t, { large: true }), t.of(dtypes.filter(dtype => dtype !== "object"))),
    );
}

/** An aligned destination and source, which may be one array. */
export function alignedPair(t, shape, dtype) {
  const placement = new Placement(t, shape),
    src = placement.make(dtype);
  return [t.oneIn(4) ? src : placement.make(dtype), src];
}

export function randomMask(t, placement) {
  const mask = t.oneIn(2) ? placement.make("bool") : undefined;
  return { options: mask && { mask: mask.array }, wanted: flat => mask?.values[flat] ?? true };
}

/** Float64s of a narrow or a huge range, maybe with some that are not finite, or zeros of both signs. */
export function awkwardNumbers(t, count) {
  const next = t.stream(),
    spread = t.of([0, 0, 200]),
    odd = t.of([[], [], [NaN, Infinity, -Infinity], [0, -0], [-Infinity], [Infinity]]),
    share = t.of([0.02, 0.9]);
  return range(count, () =>
    odd.length > 0 && next() < share
      ? odd[Math.floor(next() * odd.length)]
      : (next() - 0.5) * 2 ** Math.floor(spread * next()),
  );
}

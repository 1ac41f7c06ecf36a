// What gather and scatter share: from arrays of subscripts to owners, and there to offsets.
import { show } from "../../errors/catalogue";
import type { HptsError } from "../../errors/catalogue";
import { collectiveErrors } from "../../errors/collectives";
import { badArgument } from "../../model/arguments";
import { unflatten } from "../../model/arithmetic";
import { checkArray } from "../../model/array";
import type { DistArray } from "../../model/array";
import { FREE } from "../../model/group";
import { checkAligned, checkIntegers, checkMask, checkSameDType, checkShape } from "../checks";
import { checkCopies } from "../copies";
import { loadDense, localCount, placesOf } from "../move/dense";
import { begin, callOf } from "../plan/call";
import { layoutOf } from "../plan/layout";
import { throwTogether } from "../share";
import type { Temporaries } from "../temporaries";

export interface Indexing {
  readonly operation: "gather" | "scatter";
  /** The array that the subscripts point into. */
  readonly indexed: DistArray;
  /** The array that they are aligned with. */
  readonly walked: DistArray;
  readonly subscripts: readonly DistArray[];
  readonly mask: DistArray | undefined;
}

/** The local elements of the walked array that point to one part of the indexed array, in row-major order. */
export interface Bucket {
  /** Their places in the list of local elements. */
  readonly positions: Float64Array;
  /** The row-major indices that they point to. */
  readonly targets: Float64Array;
}

export function beginIndexed({ operation, indexed, walked, subscripts, mask }: Indexing, detail = ""): void {
  const rank = indexed.axes.length;
  const layout = layoutOf(walked);
  const [walkedName, dst, src] =
    operation === "gather" ? ["the destination", layout, layoutOf(indexed)] : ["the source", layoutOf(indexed), layout];
  checkSameDType(operation, dst, src);
  if (!Array.isArray(subscripts) || subscripts.length !== rank)
    throw badArgument(
      `The list of subscripts of ${operation}()`,
      subscripts,
      `an array of ${rank} integer arrays, one for each dimension of ${indexed}`,
    );
  const others = Array.from(subscripts, (subscript, d) => {
    const own = layoutOf(checkArray(`Subscript array ${d} of ${operation}()`, subscript));
    checkIntegers(operation, `subscript array ${d}`, own);
    checkShape(operation, `subscript array ${d}`, own.shape, walked.shape);
    checkAligned(operation, `subscript array ${d}`, own, walkedName, layout);
    return own;
  });
  if (mask !== undefined) {
    others.push(layoutOf(checkArray(`The mask of ${operation}()`, mask)));
    checkMask(operation, others[rank], walked.shape);
    checkAligned(operation, "the mask", others[rank], walkedName, layout);
  }
  begin(callOf(operation, [dst, src, ...others], detail));
  for (const array of mask === undefined ? subscripts : [...subscripts, mask]) checkCopies(operation, array);
}

/** The buckets by their owners' position in the grid, counting only distributed dimensions. Every process checks every subscript first. */
export function sortByOwner(
  { operation, indexed, walked, subscripts, mask }: Indexing,
  temporaries: Temporaries,
): Map<number, Bucket> {
  const placement = layoutOf(walked);
  const count = localCount(walked);
  const { grid } = indexed.group;
  const wanted = mask && (temporaries.keep(loadDense(temporaries.beside(mask, placement))).data as Uint8Array);
  const targets = temporaries.list("float64", count);
  const owners = temporaries.list("int32", count);
  let firstWrong = count;
  let error: HptsError | undefined;
  let order = 0;
  subscripts.forEach((subscript, d) => {
    const indices = temporaries.numbers(subscript, placement);
    const { range } = indexed.axes[d];
    const { extent } = range;
    const stride =
      range.dimension === undefined || range.format.processes === 1 ? 0 : grid.strides[range.dimension.axis];
    for (let k = 0, end = firstWrong; k < end; k++) {
      if (wanted !== undefined && wanted[k] === 0) continue;
      const index = indices[k];
      if (!(index >= 0 && index < extent && Number.isInteger(index))) {
        order = placesOf(walked, "indices")[(firstWrong = k)];
        error = collectiveErrors.SUBSCRIPT_OUT_OF_RANGE({
          operation,
          position: show(unflatten(order, walked.shape)),
          dimension: d,
          value: index,
          extent,
        });
        break;
      }
      targets[k] = targets[k] * extent + index;
      if (stride !== 0) owners[k] += range.owner(index) * stride;
    }
  });
  throwTogether(error, order);
  return countingSort(owners, targets, wanted, grid.size(), temporaries);
}

function countingSort(
  owners: Int32Array,
  targets: Float64Array,
  wanted: Uint8Array | undefined,
  size: number,
  temporaries: Temporaries,
): Map<number, Bucket> {
  const next = new Uint32Array(size + 1);
  const buckets = new Map<number, Bucket>();
  for (let k = 0; k < owners.length; k++) if (wanted === undefined || wanted[k] !== 0) next[owners[k] + 1]++;
  for (let owner = 0; owner < size; owner++) next[owner + 1] += next[owner];
  const positions = temporaries.list("float64", next[size]);
  const sorted = temporaries.list("float64", next[size]);
  for (let owner = 0; owner < size; owner++) {
    const first = next[owner];
    const end = next[owner + 1];
    if (end > first)
      buckets.set(owner, { positions: positions.subarray(first, end), targets: sorted.subarray(first, end) });
  }
  for (let k = 0; k < owners.length; k++) {
    if (wanted !== undefined && wanted[k] === 0) continue;
    const place = next[owners[k]]++;
    positions[place] = k;
    sorted[place] = targets[k];
  }
  return buckets;
}

/** The process that has a bucket's elements in the copy at these coordinates. */
export function ownerIn({ group: { grid } }: DistArray, copy: readonly number[], owner: number): number {
  return grid.members[
    copy.reduce(
      (position, coordinate, g) => (coordinate === FREE ? position : position + coordinate * grid.strides[g]),
      owner,
    )
  ];
}

/** Where this process stores the elements with these row-major indices. */
export function offsetsOf({ axes, offset }: DistArray, targets: Float64Array): Float64Array {
  const offsets = new Float64Array(targets.length).fill(offset);
  const rest = axes.length > 1 ? targets.slice() : targets;
  for (let d = axes.length - 1; d >= 0; d--) {
    const axis = axes[d];
    const { range } = axis;
    const { extent } = range;
    const runs = range.localRuns();
    // Within a single run the offset is linear in the index.
    const [run] = runs;
    const first = run && axis.offsetOfSlot(run.slot);
    const step = run && axis.strideOfSlots(run.slotStep);
    for (let k = 0; k < targets.length; k++) {
      let index = rest[k];
      if (d > 0) index -= (rest[k] = Math.floor(index / extent)) * extent;
      offsets[k] +=
        runs.length === 1 ? first + ((index - run.index) / run.indexStep) * step : axis.offsetOfSlot(range.slot(index));
    }
  }
  return offsets;
}

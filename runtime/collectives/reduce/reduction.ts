// What the reductions of a whole array and along a dimension share: checks, plans and the scan.
import { collectiveErrors } from "../../errors/collectives";
import { checkDimension, checkOptions } from "../../model/arguments";
import { rowMajorStrides } from "../../model/arithmetic";
import { checkArray } from "../../model/array";
import type { DistArray } from "../../model/array";
import { localAxes } from "../../model/create";
import type { Group } from "../../model/group";
import { world } from "../../model/world";
import type { Call } from "../../transport/transport";
import { checkConvertible, checkMask, checkNumeric, checkShape, liesBeside } from "../checks";
import { askAboutCopies, checkCopies, finishCopyCheck } from "../copies";
import type { Box } from "../plan/box";
import { PlanCache } from "../plan/cache";
import { begin, callOf } from "../plan/call";
import { layoutOf } from "../plan/layout";
import type { Layout } from "../plan/layout";
import { remapped } from "../remap";
import { reduceBigints, reduceNumbers } from "./cells";
import type { Kind, Results } from "./cells";
import { Scan, scanBoxes } from "./scan";
import type { Track } from "./scan";
import { finishTiles, tiledSource } from "./tiled-results";
import { Tiles } from "./tiles";

export interface MaskOptions {
  readonly mask?: DistArray;
}

const MASK_OPTIONS = ["mask"];
/** In place of a dimension. */
const WHOLE = -1;
/** What the second array is. */
const NONE = 0;
const MASK = 1;
const FACTORS = 2;
const MAX_INT32 = 2 ** 31 - 1;

interface Plan {
  readonly call: Call;
  /** Undefined if the second array must be remapped first. */
  readonly boxes: readonly Box[] | undefined;
  /** The processes that share each result. Undefined on one that has no part in any. */
  readonly group: Group | undefined;
  readonly cells: number;
}

/** One of the public reductions. With `truth`, the elements count as 0 or 1. */
export class Reduction {
  private readonly plans = new PlanCache<Plan>((array, other, [dim, role]) => this.plan(array, other, dim, role));
  private readonly options = [0, 0];
  private readonly call: string;
  private readonly arrayName: string;
  private readonly maskName: string;

  constructor(
    readonly name: string,
    private readonly kind: Kind,
    private readonly truth = false,
  ) {
    this.call = `${name}()`;
    this.arrayName = `The first argument of ${name}()`;
    this.maskName = `The mask of ${name}()`;
  }

  /** The result is cell 0. */
  whole(array: DistArray, options: MaskOptions | undefined): Results {
    const mask = this.checkArguments(array, options);
    return this.run(array, mask, WHOLE, mask === undefined ? NONE : MASK)!;
  }

  ofProducts(array: DistArray, factors: DistArray): Results {
    return this.run(array, factors, WHOLE, FACTORS)!;
  }

  /** The cells are the offsets in a new array over the other ranges. Undefined outside the array's group. */
  along(array: DistArray, dim: number, options: MaskOptions | undefined): Results | undefined {
    const mask = this.checkArguments(array, options);
    return this.run(
      array,
      mask,
      checkDimension(`The dimension of ${this.call}`, dim, array.axes.length),
      mask === undefined ? NONE : MASK,
    );
  }

  private checkArguments(array: DistArray, options: MaskOptions | undefined): DistArray | undefined {
    checkArray(this.arrayName, array);
    checkOptions(this.call, options, MASK_OPTIONS);
    return options?.mask === undefined ? undefined : checkArray(this.maskName, options.mask);
  }

  private run(array: DistArray, other: DistArray | undefined, dim: number, role: number): Results | undefined {
    const layout = layoutOf(array);
    const { options } = this;
    options[0] = dim;
    options[1] = role;
    const otherLayout = layoutOf(other ?? array);
    let plan = this.plans.get(layout, otherLayout, options);
    begin(plan.call);
    // The question of copies travels with the partial results, where all the processes join those.
    const asks = layout.hasCopies || otherLayout.hasCopies;
    const rides = asks && dim === WHOLE && plan.boxes !== undefined;
    if (asks && !rides) checkCopies(this.name, array, other);
    const moved = plan.boxes === undefined ? remapped(other!, layout) : undefined;
    if (moved !== undefined) plan = this.plans.get(layout, layoutOf(moved), options);
    if (rides) askAboutCopies(array, other ?? array);
    const results = plan.group && this.reduce(plan, array, moved ?? other, dim, role);
    if (rides) finishCopyCheck(this.name, array, other ?? array);
    moved?.storage.dispose();
    return results;
  }

  private reduce(plan: Plan, array: DistArray, other: DistArray | undefined, dim: number, role: number): Results {
    const { kind, truth } = this;
    const { boxes, group, cells } = plan;
    const scan = new Scan(boxes!, array, other, role === MASK, truth, kind);
    if (scan.givesBigints) return reduceBigints(kind, scan, group!, cells);
    if (dim === WHOLE || kind === "product" || !Tiles.suit(boxes!, array, other, truth))
      return reduceNumbers(kind, scan, group!, cells);
    const tiles = new Tiles(kind, boxes![0], array, other);
    const padded = array.axes.some(({ range }) => range.ghostLo + range.ghostHi > 0);
    const finished = group!.size() === 1 ? finishTiles(tiles, cells, padded) : undefined;
    return finished ?? reduceNumbers(kind, tiledSource(tiles, scan), group!, cells);
  }

  private plan(array: Layout, other: Layout, dim: number, role: number): Plan {
    const { name, kind } = this;
    const { ranges } = array;
    const locates = kind === "minloc" || kind === "maxloc";
    this.checkLayouts(array, other, role);
    const call = callOf(name, role === NONE ? [array] : [array, other], dim === WHOLE ? "" : `${dim}`);
    const nowhere = ranges.map(() => 0);
    const boxes = (holds: boolean, cell: Track, index: Track): Box[] | undefined =>
      !liesBeside(other, array)
        ? undefined
        : holds
          ? scanBoxes(ranges, [array.axes, role === NONE ? nowhere : other.axes, cell, locates ? index : nowhere])
          : [];
    if (dim === WHOLE)
      return {
        call,
        boxes: boxes(array.holdsFirstCopy, nowhere, rowMajorStrides(array.shape)),
        group: world.active,
        cells: 1,
      };

    const extent = array.shape[dim];
    const member = array.group.member();
    if ((locates || name === "countDim") && extent > MAX_INT32)
      throw collectiveErrors.RESULT_OVERFLOW({ operation: name, value: extent, dtype: "int32" });
    const { axes, length } = localAxes(ranges.toSpliced(dim, 1));
    return {
      call,
      boxes: boxes(member, (axes as Track).toSpliced(dim, 0, 0), nowhere.with(dim, 1)),
      group: member ? array.lineGroup(dim) : undefined,
      cells: length,
    };
  }

  private checkLayouts(array: Layout, other: Layout, role: number): void {
    const { name } = this;
    if (!this.truth) checkNumeric(name, "the array", array);
    if (role === MASK) checkMask(name, other, array.shape);
    if (role !== FACTORS) return;
    checkNumeric(name, "the second array", other);
    checkShape(name, "the second array", other.shape, array.shape);
    checkConvertible(name, array, other);
  }
}

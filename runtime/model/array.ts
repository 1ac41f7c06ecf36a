import { show } from "../errors/catalogue";
import { modelErrors } from "../errors/model";
import { toStored } from "../memory/dtype";
import type { DType, Elements } from "../memory/dtype";
import { catchUp } from "../memory/put-off";
import type { Storage } from "../memory/storage";
import { badArgument, checkDimension } from "./arguments";
import { asLoops } from "./as-loops";
import type { Axis } from "./axis";
import { Copies, copiesOf } from "./copies";
import type { Group } from "./group";
import { forEachStretch } from "./lines";
import { localView } from "./local-view";
import type { LocalView } from "./local-view";
import { checkUnshifted } from "./location";
import type { Location } from "./location";
import { overwrite } from "./overwrite";
import type { Range } from "./range";
import { sectionOf } from "./section";
import { world } from "./world";

/** A distributed array, or a view of one. An element lies at `offset` plus the offsets that its axes give. */
export class DistArray {
  readonly #brand: undefined;
  private knownShape: readonly number[] | undefined = undefined;
  /** Set by the first collective that takes the array, to find its plans by. */
  layout: object | undefined = undefined;
  private disposed = false;
  /** An active group already seen to lie within this array's. Once there is one, no element is stale. */
  private trustedGroup: Group | undefined = undefined;
  /** Whether `set` can leave the conversion of a number to the typed array. */
  private readonly takesNumbers: boolean;
  private readonly isBool: boolean;
  /** The rank if it is 1 to 3, and otherwise a number of arguments that no call has. */
  private readonly namedRank: number;
  /** The named axes, which are quicker to reach here than in `axes`. The last repeats where there are fewer. */
  private readonly firstAxis: Axis;
  private readonly secondAxis: Axis;
  private readonly thirdAxis: Axis;

  constructor(
    readonly dtype: DType,
    readonly group: Group,
    readonly axes: readonly Axis[],
    readonly storage: Storage,
    readonly offset: number,
    private readonly ownsStorage: boolean,
    readonly copies: Copies = new Copies(group, axes),
  ) {
    this.namedRank = axes.length >= 1 && axes.length <= 3 ? axes.length : -2;
    this.firstAxis = axes[0];
    this.secondAxis = axes[1] ?? this.firstAxis;
    this.thirdAxis = axes[2] ?? this.secondAxis;
    this.isBool = dtype === "bool";
    this.takesNumbers = !this.isBool && dtype !== "int64";
  }

  /** Unlike `instanceof`, this runs no Proxy's code. */
  static is(value: unknown): value is DistArray {
    return typeof value === "object" && value !== null && #brand in value;
  }

  /** Made when it is asked for, as that takes longer than making a section. */
  get shape(): readonly number[] {
    return (this.knownShape ??= Object.freeze(this.axes.map(axis => axis.range.extent)));
  }

  // Naming the first subscripts spares the usual ranks an array of arguments on every access.
  /* eslint-disable prefer-rest-params */
  at(i?: unknown, j?: unknown, k?: unknown): unknown {
    const offset =
      arguments.length === this.namedRank ? this.locateNamed(i, j, k) : this.locate("at", arguments, arguments.length);
    const stored = this.storage.stored[offset];
    return this.isBool ? stored !== 0 : stored;
  }

  set(i?: unknown, j?: unknown, k?: unknown, last?: unknown): void {
    const count = arguments.length - 1;
    const named = count === this.namedRank;
    const value = !named ? arguments[count] : count === 2 ? k : count === 1 ? j : last;
    const offset = named ? this.locateNamed(i, j, k) : this.locate("set", arguments, count);
    this.storage.stored[offset] = typeof value === "number" && this.takesNumbers ? value : toStored(this.dtype, value);
    if (world.active !== this.copies.writer) this.noteWrite(world.active);
  }
  /* eslint-enable prefer-rest-params */

  /** Whatever stores elements calls this, with the group that is active at the store, so that collectives can find unequal copies. */
  noteWrite(active: Group): void {
    if (active !== this.copies.writer) this.copies.noteWrite(active);
  }

  /** For a store of what `source` holds here, made without comparing its copies. */
  inheritDoubt(source: DistArray): void {
    if (source.copies.inDoubt) this.copies.inDoubt = true;
  }

  /** Records that the copies of these elements are equal. That says nothing of the rest of a section's parent. */
  noteEqualCopies(): void {
    if (this.ownsStorage) this.copies.settle();
  }

  /** For a member of the group: the processes that hold the same elements as this one. */
  ownCopies(): Group {
    return copiesOf(this.group, this.axes);
  }

  private locateNamed(i: unknown, j: unknown, k: unknown): number {
    const { namedRank, storage } = this;
    const first = this.firstAxis.quickOffsetOf(i);
    const second = namedRank > 1 ? this.secondAxis.quickOffsetOf(j) : 0;
    const third = namedRank > 2 ? this.thirdAxis.quickOffsetOf(k) : 0;
    return (first | second | third) >= 0 &&
      world.active === this.trustedGroup &&
      !storage.disposed &&
      !storage.isAwaited
      ? this.offset + first + second + third
      : this.locateChecking(i, j, k);
  }

  /** Apart from `locateNamed`, which then stays small enough for V8 to inline. */
  private locateChecking(i: unknown, j: unknown, k: unknown): number {
    return this.locate("at", [i, j, k], this.namedRank);
  }

  private locate(method: string, subscripts: ArrayLike<unknown>, count: number): number {
    const { axes } = this;
    if (count !== axes.length)
      throw modelErrors.SUBSCRIPT_COUNT({ rank: axes.length, count: Math.max(count, 0), method });
    let offset = this.offset;
    for (let d = 0; d < count; d++) offset += axes[d].offsetOf(subscripts[d], d);
    this.checkAccess();
    return offset;
  }

  private checkAccess(): void {
    this.elements();
    if (!this.group.contains(world.active))
      throw modelErrors.ELEMENT_NOT_HELD({ group: this.group, active: world.active });
    this.trustedGroup = world.active;
  }

  section(...subscripts: unknown[]): DistArray {
    return sectionOf(this.checkLive(), subscripts);
  }

  grp(): Group {
    return this.group;
  }

  rng(dimension: number): Range {
    return this.axes[checkDimension("The argument of rng()", dimension, this.axes.length)].range;
  }

  fill(value: unknown): this {
    const { isAwaited } = this.checkLive().storage;
    const stored = toStored(this.dtype, value);
    this.noteEqualCopies();
    this.noteWrite(world.active);
    if (isAwaited && typeof value === "number" && this.takesNumbers) {
      asLoops.fill(this, value);
      return this;
    }
    if (this.storage.stale === undefined) this.store(stored);
    else overwrite(this, () => this.store(stored));
    return this;
  }

  private store(stored: unknown): void {
    const data = this.elements() as unknown[];
    forEachStretch(this, (offset, step, count) => {
      if (step === 1 && count > 16) data.fill(stored, offset, offset + count);
      else for (let k = 0; k < count; k++) data[offset + k * step] = stored;
    });
  }

  restrict(location: Location): DistArray {
    const { range } = checkUnshifted("The argument of restrict()", location).scope;
    const rival = range.dimension && this.axes.find(axis => axis.range.dimension === range.dimension);
    if (rival)
      throw modelErrors.DIMENSION_REUSED({
        first: `The array's ${rival.range}`,
        second: `the restricting ${range}`,
        dimension: range.dimension,
      });
    return this.checkLive().view(this.group.restrict(location), this.axes, this.offset);
  }

  local(): LocalView {
    return localView(this.checkLive());
  }

  /** Frees the elements. A section gives up only itself, as its parent may still be in use. */
  [Symbol.dispose](): void {
    this.disposed = true;
    this.trustedGroup = undefined;
    if (this.ownsStorage) this.storage.dispose();
  }

  /** Another array on the same storage. */
  view(group: Group, axes: readonly Axis[], offset: number): DistArray {
    return new DistArray(this.dtype, group, axes, this.storage, offset, false, this.copies);
  }

  /** Whether it has all the axes of its storage, at their full lengths. */
  get isWhole(): boolean {
    return this.axes === this.copies.axes;
  }

  get live(): boolean {
    return !this.disposed && !this.storage.disposed;
  }

  checkLive(): this {
    if (!this.live) throw modelErrors.DISPOSED({ shape: show(this.shape) });
    return this;
  }

  /** The storage's elements, while the array may be used. */
  elements(): Elements {
    const { storage } = this.checkLive();
    if (storage.isAwaited) catchUp("an access to an array from outside the compiled loops");
    return storage.data;
  }

  toJSON(): never {
    throw modelErrors.NOT_JSON({ array: this.toString() });
  }

  toString(): string {
    return `DistArray(${show(this.shape)} ${this.dtype})`;
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    const ranges = this.axes.map(axis => axis.range).join(", ");
    return `DistArray { shape: [${this.shape.join(", ")}], dtype: ${this.dtype}, ranges: [${ranges}], on: ${this.group}${this.live ? "" : ", disposed"} }`;
  }
}

/** As `checkLiveArray`, for a caller that goes on to use its storage. */
export function checkArray(what: string, value: unknown): DistArray {
  catchUp(what);
  return checkLiveArray(what, value);
}

/** Returns `value` if it is a distributed array that has not been disposed. */
export function checkLiveArray(what: string, value: unknown): DistArray {
  if (value instanceof DistArray) return value.checkLive();
  throw badArgument(what, value, "a distributed array");
}

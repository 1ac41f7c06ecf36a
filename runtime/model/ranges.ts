// The ranges that programs construct: each checks its arguments and picks a format.
import { modelErrors } from "../errors/model";
import { badArgument, checkInteger } from "./arguments";
import { BlockCyclicFormat, BlockFormat, CyclicFormat, IrregularFormat } from "./format";
import type { Procs } from "./grid";
import { Range } from "./range";
import { world } from "./world";

/** One dimension of a grid, and the range with one location per coordinate. */
export class Dimension extends Range {
  /** Whether an `at` or `overall` over this dimension is running. */
  bound = false;

  constructor(
    readonly grid: Procs,
    readonly axis: number,
    /** -1 outside the grid. */ readonly ownCoordinate: number,
  ) {
    super(new BlockFormat(grid.shape[axis], grid.shape[axis], "coordinate"), undefined);
    (this as { dimension: Dimension | undefined }).dimension = this;
  }

  crd(): number {
    if (this.ownCoordinate < 0) throw modelErrors.NOT_A_MEMBER({ process: world.transport.id, group: this.grid });
    return this.ownCoordinate;
  }

  override toString(): string {
    return `dim(${this.axis}) of a ${this.grid.shape.join("×")} grid`;
  }
}

const checkExtent = (extent: unknown): number => checkInteger("The extent of a range", extent, 0);

function processesOf(dimension: unknown): number {
  if (dimension instanceof Dimension) return dimension.extent;
  throw badArgument("The process dimension of a range", dimension, "a dimension of a grid, such as p.dim(0)");
}

export class BlockRange extends Range {
  constructor(extent: number, dimension: Dimension) {
    super(new BlockFormat(checkExtent(extent), processesOf(dimension)), dimension);
  }

  override toString(): string {
    return `BlockRange(${this.extent}, ${this.dimension})`;
  }
}

export class ExtBlockRange extends Range {
  constructor(extent: number, dimension: Dimension, lo = 1, hi = lo) {
    super(
      new BlockFormat(checkExtent(extent), processesOf(dimension)),
      dimension,
      checkInteger("A ghost width", lo, 0),
      checkInteger("A ghost width", hi, 0),
    );
  }

  override toString(): string {
    return `ExtBlockRange(${this.extent}, ${this.dimension}, ${this.ghostLo}, ${this.ghostHi})`;
  }
}

export class CyclicRange extends Range {
  constructor(extent: number, dimension: Dimension) {
    super(new CyclicFormat(checkExtent(extent), processesOf(dimension)), dimension);
  }

  override toString(): string {
    return `CyclicRange(${this.extent}, ${this.dimension})`;
  }
}

export class BlockCyclicRange extends Range {
  constructor(extent: number, dimension: Dimension, blockSize: number) {
    super(
      new BlockCyclicFormat(checkExtent(extent), processesOf(dimension), checkInteger("The block size", blockSize, 1)),
      dimension,
    );
  }

  override toString(): string {
    return `BlockCyclicRange(${this.extent}, ${this.dimension}, ${(this.format as BlockCyclicFormat).blockSize})`;
  }
}

export class IrregRange extends Range {
  constructor(sizes: ArrayLike<number>, dimension: Dimension) {
    super(new IrregularFormat(checkSizes(sizes, processesOf(dimension))), dimension);
  }

  override toString(): string {
    return `IrregRange([${this.format.key.split(" ")[1]}], ${this.dimension})`;
  }
}

function checkSizes(sizes: ArrayLike<number>, processes: number): number[] {
  if (sizes?.length !== processes)
    throw badArgument(
      "The list of block sizes",
      sizes,
      `one size for each of the dimension's ${processes} coordinates`,
    );
  return Array.from(sizes, size => checkInteger("A block size", size, 0));
}

export class CollapsedRange extends Range {
  constructor(extent: number) {
    super(new BlockFormat(checkExtent(extent), 1, "collapsed"), undefined);
  }

  override toString(): string {
    return `CollapsedRange(${this.extent})`;
  }
}

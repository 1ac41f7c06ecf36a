// Where an array's elements lie among the cells of its storage. Cell 0 of a dimension is the first that is no ghost.
import type { DistArray } from "../model/array";
import type { Axis } from "../model/axis";

/** Chains are tiled in up to this many directions. */
export const DIRECTIONS = 3;
/** A shorter sequential dimension is taken to hold the components of a cell. */
const LEAST_TILED_EXTENT = 16;

export class Geometry {
  /** For each direction, the dimension of the whole array that runs that way. Any choice gives the same results. */
  readonly dimensions: readonly number[];

  constructor(private readonly axes: readonly Axis[]) {
    this.dimensions = axes
      .flatMap(({ range }, d) => (range.dimension !== undefined || range.extent >= LEAST_TILED_EXTENT ? d : []))
      .slice(0, DIRECTIONS);
  }

  /** The dimension of the whole array that an axis of a section lies along. Of two with one stride, the later has one cell. */
  dimensionOf({ stride }: Axis): number {
    return this.axes.findIndex(axis => axis.stride === stride);
  }

  /** The cell at this offset in storage. */
  cellAt(offset: number): number[] {
    return this.axes.map(({ stride, range }) => {
      const steps = Math.floor(offset / stride);
      offset -= steps * stride;
      return steps - range.ghostLo;
    });
  }
}

const geometries = new WeakMap<object, Geometry>();

export function geometryOf({ copies: { axes } }: DistArray): Geometry {
  let geometry = geometries.get(axes);
  if (geometry === undefined) geometries.set(axes, (geometry = new Geometry(axes)));
  return geometry;
}

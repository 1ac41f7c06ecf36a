// Moves lanes that lie a known few elements apart, or in another order than the vector's, as whole vectors of adjacent elements.
import { shiftOf } from "../analysis/cells";
import type { Cell } from "../analysis/cells";
import type { Access } from "../ir/nodes";
import type { Value } from "./code";
import type { FunctionBuilder } from "./function-builder";
import { cellsOf, componentOf, inverseOf, permuted } from "./shuffles";
import { i32, op, typed, upTo } from "./values";

/** A vector to store so many `elements` after an access. */
export interface Stretch {
  readonly elements: number;
  readonly value: Value;
  readonly mask: Value | undefined;
}

/** The cells that one register of a group goes through. */
export class SpacedLanes {
  private readonly count: number;
  private readonly components: number;
  /** The cell of each lane, counted in the order of memory. */
  private readonly cells: readonly number[];

  /** `order` has each lane's iteration, and those are `gap` elements apart. */
  constructor(
    private readonly fn: FunctionBuilder,
    order: readonly number[],
    private readonly gap: number,
    private readonly cell: Cell,
    private readonly register: number,
  ) {
    this.count = order.length;
    this.components = Math.abs(gap);
    this.cells = gap > 0 ? order : order.map(iteration => order.length - 1 - iteration);
  }

  /** `fetch` loads the vector that starts so many elements after `access`. None reaches past the last cell's known part. */
  load(access: Access, fetch: (elements: number) => Value): Value {
    const { count, components, cell } = this;
    const lastStart = components * (count - 1) + cell.length - count;
    const pieces = upTo(components).map(piece => {
      const start = Math.min(piece * count, lastStart);
      return { vector: fetch(this.startOf(access) + start), early: piece * count - start };
    });
    return permuted(componentOf(this.fn, pieces, shiftOf(access) - cell.first, count), this.cells);
  }

  /** What stores `values` at `accesses`, counted from the first of those. Components that have none are masked. */
  stretches(accesses: readonly Access[], values: readonly Value[], mask: Value | undefined): Stretch[] {
    const { fn, count, components } = this;
    const lanes = inverseOf(this.cells);
    const given = upTo(components).map(own => accesses.findIndex(access => shiftOf(access) === this.cell.first + own));
    const vectors = given.map(position => values[Math.max(position, 0)]);
    return cellsOf(fn, vectors, lanes).map((value, piece) => {
      const elements = upTo(count).map(lane => piece * count + lane);
      const owners = elements.map(element => lanes[Math.floor(element / components)]);
      const flags = elements.map(element => (given[element % components] < 0 ? 0 : -1));
      const masks = [mask && permuted(mask, owners), flags.includes(0) ? this.constantMask(value, flags) : undefined];
      const [first, second] = masks.filter(each => each !== undefined);
      return {
        elements: this.startOf(accesses[0]) + piece * count,
        value,
        mask: second ? op("and", first, second) : first,
      };
    });
  }

  /** How many elements after `access` the lowest cell starts. */
  private startOf(access: Access): number {
    const { gap, count } = this;
    return gap * count * this.register + Math.min(0, gap * (count - 1)) + this.cell.first - shiftOf(access);
  }

  private constantMask({ type }: Value, flags: readonly number[]): Value {
    return this.fn.hoist(
      0,
      () => `${type} flags ${flags}`,
      () => typed(type, "pack", ...flags.map(i32)),
    );
  }
}

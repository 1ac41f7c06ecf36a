// A stencil loads a row at several shifts. A shifted vector of a whole cache line straddles two, and takes twice as long. So
// the row is loaded once, in blocks, and the shifted vectors are cut from those. Nothing is read that the stencil would not read.
import { isSteady, rowOf, shiftOf } from "../analysis/cells";
import { isReadOnly } from "../analysis/dependence";
import type { Access, Variable } from "../ir/nodes";
import { accessesIn, flatten } from "../ir/walk";
import { addressOf } from "./address";
import type { Address, Local, Value } from "./code";
import type { FunctionBuilder } from "./function-builder";
import { laneOrderOf } from "./lane-order";
import type { VectorBody } from "./vector-values";

const LANES = 8;
/** How many doubles one instruction can load into every part of a vector. */
const EDGES = [4, 2, 1];

/** Its first block starts `anchor` elements after `access`. The loads reach up to `before` and `after` elements beyond the blocks. */
interface Row {
  readonly access: Access;
  readonly anchor: number;
  readonly before: number;
  readonly after: number;
  /** The block before the first, while the last group has left it in a register. */
  carried?: Local;
}

/** The loads that every iteration makes, by row. */
function loadsByRow(fn: FunctionBuilder, { body, lanes }: VectorBody): { variable: Variable; access: Access }[][] {
  const rows = new Map<string, { variable: Variable; access: Access }[]>();
  const written = new Set<number>();
  const arrayOf = ({ reference }: Access): number => fn.program.references[reference].array;
  for (const statement of body) {
    for (const { kind, access } of accessesIn([statement])) if (kind === "store") written.add(arrayOf(access));
    if (statement.kind !== "load" || lanes.spreads.get(statement.variable) !== "adjacent") continue;
    if (statement.access.dtype !== "float64" || written.has(arrayOf(statement.access))) continue;
    if (!isSteady(statement.access)) continue;
    const key = rowOf(statement.access);
    rows.set(key, [...(rows.get(key) ?? []), statement]);
  }
  return [...rows.values()];
}

/** The rows of one vector loop. */
export class Windows {
  private readonly rows: Row[] = [];
  /** By the variable of a load: its row, and how far it is from the anchor. */
  private readonly places = new Map<Variable, readonly [Row, number]>();
  /** Those of the group that is being lowered, by position. */
  private readonly blocks = new Map<Row, Map<number, Value>>();
  private registers = 0;

  /** `aligned` is the access that the loop aligns. */
  constructor(
    private readonly fn: FunctionBuilder,
    wide: VectorBody,
    aligned: Access | undefined,
  ) {
    // Before a retreat, the neighbours of an element may not exist.
    if (wide.lanes.shape !== "f64" || flatten(wide.body).some(({ kind }) => kind === "retreat")) return;
    if (laneOrderOf(wide.lanes, LANES)[0] !== 0) return;
    const centre = aligned === undefined ? 0 : shiftOf(aligned);
    for (const all of loadsByRow(fn, wide)) {
      const loads = all.filter(({ access }) => Math.abs(shiftOf(access) - centre) <= EDGES[0]);
      const shifts = loads.map(({ access }) => shiftOf(access));
      const [low, high] = [Math.min(...shifts), Math.max(...shifts)];
      if (low >= high) continue;
      const anchor = Math.max(low, Math.min(high, centre));
      const row = { access: loads[0].access, anchor: anchor - shifts[0], before: anchor - low, after: high - anchor };
      this.rows.push(row);
      loads.forEach(({ variable }, k) => this.places.set(variable, [row, shifts[k] - anchor]));
      fn.program.applied.add("windows");
    }
  }

  /**
   * Lowers groups that follow each other. A row that the loop stores into passes its last block on in a register, since a load
   * of what a masked store has just covered waits for it. No lane uses an element that another has changed.
   */
  carrying(lowerGroups: () => void): void {
    const { fn } = this;
    const rows = this.rows.filter(({ access, before }) => EDGES.includes(before) && !isReadOnly(fn.program, access));
    for (const row of rows) row.carried = fn.copy(this.edge(row, -row.before, row.before));
    lowerGroups();
    for (const row of rows) row.carried = undefined;
  }

  group(registers: number, lowerGroup: () => void): void {
    this.registers = registers;
    for (const row of this.rows) this.blocks.set(row, new Map());
    lowerGroup();
    for (const row of this.rows) if (row.carried) this.fn.set(row.carried, this.block(row, registers - 1));
  }

  /** Undefined if these lanes must be loaded as they lie. */
  lanesOf(variable: Variable, register: number): Value | undefined {
    const [row, shift = 0] = this.places.get(variable) ?? [];
    if (row === undefined) return undefined;
    if (shift === 0) return this.block(row, register);
    const first = shift < 0 ? register - 1 : register;
    const overhangs = first < 0 || first + 1 === this.registers;
    if (overhangs && Math.abs(shift) > edgeOf(shift < 0 ? row.before : row.after)) return undefined;
    const [low, high] = [first, first + 1].map(position => this.block(row, position));
    return { kind: "slide", type: "f64x", low, high, lanes: (shift + LANES) % LANES };
  }

  private block(row: Row, position: number): Value {
    const blocks = this.blocks.get(row)!;
    if (!blocks.has(position)) blocks.set(position, this.fn.hold(this.fetch(row, position)));
    return blocks.get(position)!;
  }

  private fetch(row: Row, position: number): Value {
    if (position < 0) return row.carried ?? this.edge(row, -edgeOf(row.before), edgeOf(row.before));
    if (position === this.registers) return this.edge(row, position * LANES, edgeOf(row.after));
    return { kind: "load", type: "f64x", dtype: "float64", address: this.address(row, position * LANES), reused: true };
  }

  private edge(row: Row, start: number, count: number): Value {
    return { kind: "loadRepeated", type: "f64x", address: this.address(row, start), count };
  }

  private address({ access, anchor }: Row, elements: number): Address {
    return addressOf(this.fn, access, 8 * (anchor + elements));
  }
}

const edgeOf = (reach: number): number => EDGES.find(count => count <= reach)!;

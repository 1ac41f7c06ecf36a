// Moves lanes between registers and arrays.
import { cellAround, gapOf, isSteady, rowOf, shiftOf, storedTogether } from "../analysis/cells";
import type { Cell, Store } from "../analysis/cells";
import { isReadOnly } from "../analysis/dependence";
import { boundsOf, integers } from "../ir/bounds";
import { constant, read, select } from "../ir/build";
import { ELEMENT_BYTES } from "../ir/element-bytes";
import type { Access, LanePlan, Loop, Statement, Variable } from "../ir/nodes";
import { accessesIn, flatten, readsOf } from "../ir/walk";
import { addressOf } from "./address";
import { isFloat } from "./code";
import type { Address, Value } from "./code";
import type { FunctionBuilder } from "./function-builder";
import { assignValue } from "./scalar";
import { SpacedLanes } from "./spaced-memory";
import { CACHE_LINE } from "./streams";
import { compare, convert, isActive, laneOf, literal, load, typed } from "./values";
import type { VectorBody, VectorValues } from "./vector-values";
import type { Windows } from "./windows";
import { shifted, shiftedLane } from "./words";

const OFFSET_BOUNDS = integers(-(2 ** 51), 2 ** 51);

type Load = Statement & { kind: "load" };

export class VectorMemory {
  private readonly loaded = new Map<string, Value>();
  private readonly keys: string[] = [];
  private readonly plan: LanePlan;
  /** Before a retreat, the neighbours of an element may not exist. */
  private readonly retreats: boolean;
  /** The variables that are read in more than one place. */
  private readonly reused = new Set<Variable>();

  constructor(
    private readonly fn: FunctionBuilder,
    private readonly loop: Loop,
    { lanes, body }: VectorBody,
    private readonly values: VectorValues,
    private readonly windows: Windows | undefined,
  ) {
    this.plan = lanes;
    this.retreats = flatten(body).some(({ kind }) => kind === "retreat");
    const seen = new Set<Variable>();
    for (const variable of flatten(body).flatMap(readsOf)) (seen.has(variable) ? this.reused : seen).add(variable);
  }

  /** Lowers a list of statements. What it loads is known to the lists within it, but not to those after it. */
  sharingLoads(lower: () => void): void {
    const known = this.keys.length;
    lower();
    for (const key of this.keys.splice(known)) this.loaded.delete(key);
  }

  /** `statements` are those of the load's own list. */
  load({ variable, access }: Load, register: number, statements: readonly Statement[]): Value {
    const spread = this.plan.spreads.get(variable)!;
    const { type, order } = this.values;
    const gap = gapOf(spread);
    let lanes: Value;
    if (spread === "uniform") lanes = typed(type, "splat", this.element(access, addressOf(this.fn, access)));
    else if (gap === undefined) lanes = this.gather(access, register, spread === "scattered");
    else {
      const reused = gap === 1 && this.reused.has(variable);
      const cell = this.cellOf(access, gap, this.retreats ? [] : statements.filter(({ kind }) => kind === "load"));
      const fetch = (elements: number): Value => this.loadAdjacent(access, elements, reused);
      lanes =
        this.windows?.lanesOf(variable, register) ??
        new SpacedLanes(this.fn, order, gap, cell, register).load(access, fetch);
    }
    return variable.type === "boolean" ? compare("ne", lanes, literal(type, 0)) : lanes;
  }

  private cellOf(access: Access, gap: number, neighbours: readonly Statement[]): Cell {
    if (Math.abs(gap) === 1) return { first: shiftOf(access), length: 1 };
    const others = accessesIn(neighbours).map(use => use.access);
    return cellAround(this.fn.program, access, gap, others);
  }

  /** Elements that an earlier load has fetched, as `j + 1` in one register and `j - 1` in the next are, are not fetched again. */
  private loadAdjacent(access: Access, elements: number, reused: boolean): Value {
    const { fn, values } = this;
    const { dtype } = access;
    const fetch = (): Value => ({
      kind: "load",
      type: values.type,
      dtype,
      address: this.after(access, elements),
      reused,
    });
    if (!isReadOnly(fn.program, access) || !isSteady(access)) return fetch();
    const key = `${rowOf(access)} ${shiftOf(access) + elements}`;
    if (!this.loaded.has(key)) {
      this.loaded.set(key, fn.hold(fetch()));
      this.keys.push(key);
    }
    return this.loaded.get(key)!;
  }

  private gather(access: Access, register: number, scattered: boolean): Value {
    const { fn, values } = this;
    const own = access.offsets.map(offset =>
      scattered && values.varies(offset) ? fn.hold(shifted(fn, values.of(offset, register))) : undefined,
    );
    const elements = values.lanes.map(lane => {
      const offsets = own.map((words, d) => {
        if (words === undefined) return access.offsets[d];
        const variable = fn.variable("number", OFFSET_BOUNDS);
        assignValue(fn, variable, shiftedLane(words, lane));
        return read(variable);
      });
      return this.element(access, this.ahead({ ...access, offsets }, register, lane));
    });
    return typed(values.type, "pack", ...elements);
  }

  private element({ dtype }: Access, address: Address): Value {
    return convert(this.values.type === "f64x" ? "f64" : "i32", load(dtype, address));
  }

  /** The stores from `start` on that are made as one. */
  storesAt(statements: readonly Statement[], start: number): Store[] {
    return storedTogether(this.fn.program, statements, start, this.plan) ?? [statements[start] as Store];
  }

  /** With a `mask`, idle lanes keep what the array holds. */
  store(stores: readonly Store[], register: number, mask: Value | undefined): void {
    const { fn, values, plan } = this;
    const [{ access }] = stores;
    const { dtype } = access;
    const numbers = stores.map(({ value }) =>
      value.type === "boolean" ? select(value, constant(1), constant(0)) : value,
    );
    const lanes = numbers.map(number =>
      isFloat(dtype) ? values.of(number, register) : values.integersOf(number, register),
    );
    const gap = gapOf(plan.spreads.get(access)!);
    if (gap === undefined || (Math.abs(gap) > 1 && storedTogether(fn.program, stores, 0, plan) === undefined)) {
      const isAlternate =
        gap === 2 && dtype === "float64" && fn.target.vectorBytes === CACHE_LINE && values.order[0] === 0;
      if (!isAlternate || mask !== undefined) return this.scatter(access, fn.hold(lanes[0]), register, mask);
      return fn.emit({ kind: "storeAlternate", address: this.ahead(access, register, 0), value: lanes[0] });
    }
    const fits = numbers.map(boundsOf).every(({ low, high }) => low >= 0 && high < 2 ** (8 * ELEMENT_BYTES[dtype]));
    const { form } = fn.program.references[access.reference];
    const shared = form === "typed" || form === "view";
    const spaced = new SpacedLanes(fn, values.order, gap, this.cellOf(access, gap, stores), register);
    const held = gap === 1 ? lanes : lanes.map(value => fn.hold(value));
    const accesses = stores.map(store => store.access);
    for (const { elements, ...stretch } of spaced.stretches(accesses, held, mask))
      fn.emit({ kind: "storeLanes", dtype, address: this.after(access, elements), ...stretch, fits, shared });
  }

  private scatter(access: Access, lanes: Value, register: number, mask: Value | undefined): void {
    const { fn } = this;
    const { dtype } = access;
    for (const lane of this.values.lanes) {
      const value = convert(isFloat(dtype) ? "f64" : "i32", laneOf(lanes, lane));
      const store = (): void => fn.emit({ kind: "store", dtype, address: this.ahead(access, register, lane), value });
      if (mask === undefined) store();
      else fn.when(isActive(mask, lane), store);
    }
  }

  private after(access: Access, elements: number): Address {
    return addressOf(this.fn, access, elements * ELEMENT_BYTES[access.dtype]);
  }

  private ahead(access: Access, register: number, lane: number): Address {
    const { order } = this.values;
    return addressOf(this.fn, access, 0, { loop: this.loop, iterations: register * order.length + order[lane] });
  }
}

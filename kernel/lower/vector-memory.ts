// Moves lanes between registers and arrays.
import { isReadOnly } from "../analysis/dependence";
import { boundsOf, integers } from "../ir/bounds";
import { constant, read, select } from "../ir/build";
import { ELEMENT_BYTES } from "../ir/element-bytes";
import { keyOfLinear, keyOfTerms, linearOf } from "../ir/linear";
import type { Access, Expr, LanePlan, Loop, Statement, Variable } from "../ir/nodes";
import { flatten, readsAny, readsOf } from "../ir/walk";
import { addressOf } from "./address";
import { isFloat } from "./code";
import type { Address, Value } from "./code";
import type { FunctionBuilder } from "./function-builder";
import { assignValue } from "./scalar";
import { compare, convert, isActive, laneOf, literal, load, typed } from "./values";
import type { VectorBody, VectorValues } from "./vector-values";
import type { Windows } from "./windows";
import { shifted, shiftedLane } from "./words";

const OFFSET_BOUNDS = integers(-(2 ** 51), 2 ** 51);

export class VectorMemory {
  private readonly loaded = new Map<string, Value>();
  private readonly keys: string[] = [];
  private readonly plan: LanePlan;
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
    const seen = new Set<Variable>();
    for (const variable of flatten(body).flatMap(readsOf)) (seen.has(variable) ? this.reused : seen).add(variable);
  }

  /** Lowers a list of statements. What it loads is known to the lists within it, but not to those after it. */
  sharingLoads(lower: () => void): void {
    const known = this.keys.length;
    lower();
    for (const key of this.keys.splice(known)) this.loaded.delete(key);
  }

  load({ variable, access }: Statement & { kind: "load" }, register: number): Value {
    const spread = this.plan.spreads.get(variable);
    const { type } = this.values;
    let lanes: Value;
    if (spread === "adjacent")
      lanes =
        this.windows?.lanesOf(variable, register) ?? this.loadAdjacent(access, register, this.reused.has(variable));
    else if (spread === "uniform") lanes = typed(type, "splat", this.element(access, addressOf(this.fn, access)));
    else if (spread === "alternate") lanes = { kind: "loadAlternate", type, address: this.ahead(access, register, 0) };
    else lanes = this.gather(access, register, spread === "scattered");
    return variable.type === "boolean" ? compare("ne", lanes, literal(type, 0)) : lanes;
  }

  /** Lanes that an earlier load has fetched, as `j + 1` in one register and `j - 1` in the next are, are not fetched again. */
  private loadAdjacent(access: Access, register: number, reused: boolean): Value {
    const { fn, values } = this;
    const fetch = (): Value => ({
      kind: "load",
      type: values.type,
      dtype: access.dtype,
      address: this.adjacent(access, register),
      reused,
    });
    const steady = access.offsets.every(offset => !readsAny(offset, variable => variable.mutable));
    if (!isReadOnly(fn.program, access) || !steady) return fetch();
    const offsets = access.offsets.map(linearOf);
    const last = offsets.pop()!;
    const start = last.constant + register * values.lanes.length;
    const key = `${access.reference} ${offsets.map(keyOfLinear)} ${keyOfTerms(last)} ${start}`;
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

  /** With a `mask`, idle lanes keep what the array holds. */
  store(access: Access, stored: Expr, register: number, mask: Value | undefined): void {
    const { fn, values } = this;
    const { dtype } = access;
    const number = stored.type === "boolean" ? select(stored, constant(1), constant(0)) : stored;
    const value = isFloat(dtype) ? values.of(number, register) : values.integersOf(number, register);
    const spread = this.plan.spreads.get(access);
    if (spread === "alternate" && mask === undefined)
      return fn.emit({ kind: "storeAlternate", address: this.ahead(access, register, 0), value });
    if (spread !== "adjacent") return this.scatter(access, fn.hold(value), register, mask);
    const { low, high } = boundsOf(number);
    const fits = low >= 0 && high < 2 ** (8 * ELEMENT_BYTES[dtype]);
    const { form } = fn.program.references[access.reference];
    const shared = form === "typed" || form === "view";
    fn.emit({ kind: "storeLanes", dtype, address: this.adjacent(access, register), value, fits, mask, shared });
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

  private adjacent(access: Access, register: number): Address {
    return addressOf(this.fn, access, register * this.values.lanes.length * ELEMENT_BYTES[access.dtype]);
  }

  private ahead(access: Access, register: number, lane: number): Address {
    return addressOf(this.fn, access, 0, { loop: this.loop, iterations: register * this.values.lanes.length + lane });
  }
}

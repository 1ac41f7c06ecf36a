// Moves lanes between registers and arrays, converting between the dtype and the lanes' shape.
import { constant } from "../../ir/build";
import { isReadOnly } from "../../analysis/dependence";
import { ELEMENT_BYTES } from "../../ir/element-bytes";
import { boundsOf } from "../../ir/bounds";
import { LANES } from "../../analysis/lanes";
import { keyOfLinear, keyOfTerms, linearOf } from "../../ir/linear";
import type { Access, Expr, LanePlan, Loop } from "../../ir/nodes";
import { readsAny } from "../../ir/walk";
import { addressOf } from "./address";
import type { Address } from "./address";
import { isFloat, loadElement, signOf, storeElement } from "./elements";
import type { FunctionBuilder } from "./function-builder";
import { floatToInt32 } from "./scalar";
import { get, intToFloat, lines, op, set, tee, when } from "./text";
import type { Code } from "./text";
import type { VectorValues } from "./vector-values";

/** Whether one of the two lanes of a mask for doubles is set. */
export const isActive = (mask: Code, lane: number): Code => op("i32x4.extract_lane", 2 * lane, mask);

const INTEGER_SHAPES: Readonly<Record<number, string>> = { 1: "i8x16", 2: "i16x8", 4: "i32x4" };

export class VectorMemory {
  private readonly lanes: number;
  private loaded = new Map<string, string>();

  constructor(
    private readonly fn: FunctionBuilder,
    private readonly loop: Loop,
    private readonly plan: LanePlan,
    private readonly values: VectorValues,
  ) {
    this.lanes = LANES[plan.shape];
  }

  /** Emits a list of statements. What it loads is known to the lists within it, but not to those after it. */
  sharingLoads(emit: () => Code): Code {
    const outer = this.loaded;
    this.loaded = new Map(outer);
    const code = emit();
    this.loaded = outer;
    return code;
  }

  /** Lanes that an earlier load has fetched, as `j + 1` in one register and `j - 1` in the next are, are not fetched again. */
  load(access: Access, register: number): Code {
    const { fn } = this;
    const steady = access.offsets.every(offset => !readsAny(offset, variable => variable.mutable));
    if (this.plan.spreads.get(access) !== "adjacent" || !isReadOnly(fn.program, access) || !steady)
      return this.fetch(access, register);
    const offsets = access.offsets.map(linearOf);
    const last = offsets.pop()!;
    const key = `${access.reference} ${offsets.map(keyOfLinear)} ${keyOfTerms(last)} ${last.constant + register * this.lanes}`;
    if (this.loaded.has(key)) return get(this.loaded.get(key)!);
    this.loaded.set(key, fn.temporary("v128"));
    return tee(this.loaded.get(key)!, this.fetch(access, register));
  }

  private fetch(access: Access, register: number): Code {
    const { dtype } = access;
    const size = ELEMENT_BYTES[dtype];
    const sign = signOf(dtype);
    if (this.plan.spreads.get(access) !== "adjacent") return this.gather(access, register);
    // A whole vector is read even where part would do, as V8 folds the offset only into such loads. The heap ends with room for that.
    let value = op("v128.load", ...this.address(access, register, 0));
    if (isFloat(dtype)) return dtype === "float64" ? value : op("f64x2.promote_low_f32x4", value);
    for (let width = size; width < Math.min(4, 16 / this.lanes); width *= 2)
      value = op(`${INTEGER_SHAPES[2 * width]}.extend_low_${INTEGER_SHAPES[width]}_${sign}`, value);
    return this.lanes > 2 ? value : op(`f64x2.convert_low_i32x4_${dtype === "uint32" ? "u" : "s"}`, value);
  }

  /** With a `mask`, idle lanes keep what the array holds. */
  store(access: Access, value: Expr, register: number, mask: Code | undefined): Code {
    const { dtype } = access;
    const size = ELEMENT_BYTES[dtype];
    let lanes = this.values.of(value, register);
    const whole = this.lanes > 2 || dtype === "float64" || (dtype === "float32" && mask === undefined);
    if (this.plan.spreads.get(access) !== "adjacent" || !whole)
      return this.scatter(access, lanes, value, register, mask);

    const address = this.address(access, register, 0);
    const bytes = size * this.lanes;
    if (mask !== undefined) lanes = op("v128.bitselect", lanes, this.fetch(access, register), mask);
    if (bytes === 16) return op("v128.store", ...address, lanes);
    if (isFloat(dtype)) lanes = op("f32x4.demote_f64x2_zero", lanes);
    else {
      // Narrowing saturates, where a typed array wraps.
      const { low, high } = boundsOf(value);
      const most = 2 ** (8 * size) - 1;
      const held = this.fn.temporary("v128");
      if (mask !== undefined || low < 0 || high > most)
        lanes = op("v128.and", lanes, this.values.splat(constant(most)));
      for (let width = 16 / this.lanes; width > size; width /= 2)
        lanes = op(`${INTEGER_SHAPES[width / 2]}.narrow_${INTEGER_SHAPES[width]}_u`, tee(held, lanes), get(held));
    }
    return op(`v128.store${8 * bytes}_lane`, address[0], 0, address[1], lanes);
  }

  private gather(access: Access, register: number): Code {
    const [first, second] = [0, 1].map(lane => this.address(access, register, lane));
    if (access.dtype === "float64")
      return op("v128.load64_lane", second[0], 1, second[1], op("v128.load64_zero", ...first));
    const scalar = (address: Address): Code =>
      isFloat(access.dtype) ? loadElement(access.dtype, address) : intToFloat(loadElement(access.dtype, address));
    return op("f64x2.replace_lane", 1, op("f64x2.splat", scalar(first)), scalar(second));
  }

  private scatter(access: Access, lanes: Code, value: Expr, register: number, mask: Code | undefined): Code {
    const held = this.fn.temporary("v128");
    return lines(
      set(held, lanes),
      [0, 1].map(lane => {
        const scalar = op("f64x2.extract_lane", lane, get(held));
        const store = storeElement(
          access.dtype,
          this.address(access, register, lane),
          isFloat(access.dtype) ? scalar : floatToInt32(this.fn, scalar, boundsOf(value)),
        );
        return mask === undefined ? store : when(isActive(mask, lane), store);
      }),
    );
  }

  private address(access: Access, register: number, lane: number): Address {
    const iterations = register * this.lanes + lane;
    if (this.plan.spreads.get(access) === "adjacent")
      return addressOf(this.fn, access, iterations * ELEMENT_BYTES[access.dtype]);
    return addressOf(this.fn, access, 0, { loop: this.loop, iterations });
  }
}

import compile from "watr/compile";
import { HEAD } from "../../../runtime/compiled/kernel-area";
import type { Program } from "../../ir/program";
import { isVector } from "../../lower/code";
import type { Address, Instruction, Routine, Target, Value, VectorType } from "../../lower/code";
import { lowerProgram } from "../../lower/statements";
import { isLiteral } from "../../lower/values";
import { loadElement, loadLanes, storeElement, storeLanes } from "./memory";
import type { Place } from "./memory";
import { scalarOperation } from "./scalar-operations";
import { SUPPORT, importOf } from "./support";
import { f64, i32, i64, wasmTypeOf } from "./tree";
import type { Context, Tree, WasmType } from "./tree";
import { extractLane, shuffle, vectorOperation } from "./vector-operations";

/** With this bias, no array or table may start in the heap's first 1024 bytes. */
const WASM: Target = {
  vectorBytes: 16,
  bias: 512,
  pins: true,
  aligns: false,
  prefetches: false,
  fuses: false,
  inverts: false,
};

/** A module whose export `run` returns 0, or one more than the number of a fault. */
export function emitWasm(program: Program): Uint8Array {
  return compile(new ModulePrinter(lowerProgram(program, WASM)).module());
}

class ModulePrinter implements Context {
  private readonly locals: WasmType[];
  /** The imports and functions that are called, by name. */
  private readonly needed = new Map<string, readonly Tree[]>();

  constructor(private readonly routine: Routine) {
    this.locals = routine.locals.map(local => wasmTypeOf(local.type));
  }

  module(): Tree {
    const body = this.list(this.routine.body);
    const fields = [...this.needed.values()].flat();
    return [
      "module",
      ["import", '"hpts"', '"memory"', ["memory", "1"]],
      ...fields.filter(field => field[0] === "import"),
      ...fields.filter(field => field[0] === "func"),
      ["func", ["export", '"run"'], ["result", "i32"], ["local", ...this.locals], ...body],
    ];
  }

  keep(type: WasmType, value: Tree): [first: Tree, again: Tree] {
    if (value[0] === "local.get" || value[0] === `${type}.const`) return [value, value];
    const local = this.locals.push(type) - 1;
    return [
      ["local.tee", local, value],
      ["local.get", local],
    ];
  }

  support(name: string, ...operands: readonly Tree[]): Tree {
    this.needed.set(name, SUPPORT[name]);
    return ["call", name, ...operands];
  }

  private list(instructions: readonly Instruction[]): Tree[] {
    return instructions.map(instruction => this.instruction(instruction));
  }

  private instruction(code: Instruction): Tree {
    switch (code.kind) {
      case "set":
        return ["local.set", code.local.id, this.value(code.value)];
      case "store":
        return storeElement(code.dtype, this.place(code.address), this.value(code.value));
      case "storeLanes":
        return storeLanes(
          this,
          code,
          this.place(code.address),
          this.value(code.value),
          code.mask && this.value(code.mask),
        );
      case "poke": {
        const name = code.value.type === "i64" ? "$poke64" : "$poke";
        return this.support(name, i32(code.reference), this.value(code.index), this.value(code.value));
      }
      case "storeAlternate":
      case "prefetch":
        throw new Error(`hpts: a ${code.kind} in WebAssembly`);
      case "pin":
        return ["v128.store", i32(8 * HEAD.scratch), this.value(code.value)];
      case "if":
        return ["if", this.value(code.condition), ["then", ...this.list(code.yes)], ["else", ...this.list(code.no)]];
      case "block":
      case "loop":
        return [code.kind, `$${code.label}`, ...this.list(code.body)];
      case "jump":
        return code.condition ? ["br_if", `$${code.label}`, this.value(code.condition)] : ["br", `$${code.label}`];
      case "return":
        return ["return", i32(code.status)];
      case "yield":
        throw new Error("hpts: a yield in WebAssembly");
    }
  }

  private place({ pointer, offset }: Address): Place {
    return [`offset=${offset}`, this.value(pointer)];
  }

  private value(value: Value): Tree {
    const { type } = value;
    switch (value.kind) {
      case "local":
        return ["local.get", value.id];
      case "constant":
        if (isVector(type)) return ["v128.const", "i64x2", `${value.value}`, `${value.value}`];
        return type === "i64" ? i64(value.value) : (type === "f64" ? f64 : i32)(Number(value.value));
      case "operation":
        return this.operation(value);
      case "shuffle":
        return shuffle(this.value(value.low), this.value(value.high), value.lanes);
      case "load":
        if (isVector(type)) return loadLanes(value.dtype, type, this.place(value.address));
        return loadElement(value.dtype, this.place(value.address));
      case "lane":
        return extractLane(value.vector.type as VectorType, this.value(value.vector), value.lane);
      case "peek":
        return this.support(type === "i64" ? "$peek64" : "$peek", i32(value.reference), this.value(value.index));
      case "call": {
        const id = `$${value.name}.${value.operands.length}`;
        const takes = value.operands.map((): WasmType => "f64");
        this.needed.set(id, [importOf(id, "Math", value.name, takes, "f64")]);
        return ["call", id, ...value.operands.map(operand => this.value(operand))];
      }
      default:
        throw new Error(`hpts: a ${value.kind} in WebAssembly`);
    }
  }

  private operation({ type, operator, operands }: Value & { kind: "operation" }): Tree {
    const from = operands[0].type;
    const printed = operands.map(operand => this.value(operand));
    const lanes = isVector(from) ? from : isVector(type) ? type : undefined;
    if (lanes === undefined) return scalarOperation(this, operator, type, from, printed);
    if (operator === "select" && isLiteral(operands[2], 0)) return ["v128.and", printed[1], printed[0]];
    return vectorOperation(operator, lanes, from, printed);
  }
}

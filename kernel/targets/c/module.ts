// A kernel as C. Its names are all numbers, so nothing of the user's text is in it. It must be compiled with the flags
// in runtime/native/compiler.ts: integers wrap, pointers may alias, and doubles are never contracted.
import { MATH_CALLS } from "../../../runtime/compiled/operators";
import { MATH_POINTER } from "../../../runtime/native/math-pointer";
import type { Program } from "../../ir/program";
import { isVector } from "../../lower/code";
import type { Address, Instruction, Routine, Value, VectorType } from "../../lower/code";
import { waitsForSums } from "../../lower/width";
import { lowerProgram } from "../../lower/statements";
import { Library, SCALAR_TYPES, elementOf } from "./library";
import { loadLanes, loadRepeated, shuffle, slide, storeAlternate, storeLanes } from "./memory";
import type { Resumptions } from "./resumptions";
import { floatLiteral, integerLiteral, lookUp, scalarOperation } from "./scalar-operations";
import { pin, vectorOperation } from "./vector-operations";

/**
 * The source of `int run(char *heap)`, which returns 0, or one more than the number of a fault. A turn's takes more: see `TurnInterface`.
 * Undefined if the kernel needs a call into JavaScript.
 */
export function emitC(program: Program, vectorBytes: number, resumptions?: Resumptions): string | undefined {
  if (program.mode === "remote") return undefined;
  // It gained on a processor with AVX-512, and cost a stencil a fifth on one with AVX2.
  const prefetches = vectorBytes === 64;
  const bytes = waitsForSums(program) ? Math.min(vectorBytes, 32) : vectorBytes;
  const isWide = bytes > 16;
  const library = new Library(bytes);
  const printer = new FunctionPrinter(library, resumptions);
  const run = printer.run(
    lowerProgram(program, { vectorBytes: bytes, pins: true, aligns: isWide, prefetches, fuses: isWide, inverts: true }),
  );
  return printer.needsJavaScript ? undefined : [SCALAR_TYPES, ...library.definitions.values(), run, ""].join("\n");
}

const isNaNLiteral = (value: Value): boolean => value.kind === "constant" && Number.isNaN(value.value);

class FunctionPrinter {
  needsJavaScript = false;
  private readonly lines: string[] = [];

  constructor(
    private readonly library: Library,
    private readonly resumptions: Resumptions | undefined,
  ) {}

  run({ locals, body }: Routine): string {
    const { library, lines } = this;
    const declarations = locals.map(
      ({ id, type }) => `${library.typeOf(type)} v${id} = ${isVector(type) ? "{0}" : "0"};`,
    );
    this.list(body);
    if (this.resumptions !== undefined) return this.resumptions.functionOf(declarations, lines);
    return `int run(char *heap) {\n${[...declarations, ...lines].join("\n")}\n}`;
  }

  private list(instructions: readonly Instruction[]): void {
    for (const instruction of instructions) this.lines.push(this.instruction(instruction));
  }

  /** Gives its last line, having added any before that. */
  private instruction(code: Instruction): string {
    const { lines } = this;
    switch (code.kind) {
      case "set":
        this.resumptions?.noteSet(code.local);
        return `v${code.local.id} = ${this.value(code.value)};`;
      case "store":
        return `*(${elementOf(code.dtype)} *)${this.pointer(code.address)} = ${this.value(code.value)};`;
      case "storeLanes": {
        const operands = [code.value, ...(code.mask ? [code.mask] : [])].map(operand => this.value(operand));
        return `${storeLanes(this.library, elementOf(code.dtype), code)}(${this.pointer(code.address)}, ${operands.join(", ")});`;
      }
      case "storeAlternate":
        return `${storeAlternate(this.library)}(${this.pointer(code.address)}, ${this.value(code.value)});`;
      case "if": {
        const test = this.value(code.condition);
        lines.push(code.yes.at(-1)?.kind === "return" ? `if (__builtin_expect(${test}, 0)) {` : `if (${test}) {`);
        this.list(code.yes);
        if (code.no.length > 0) lines.push("} else {");
        this.list(code.no);
        return "}";
      }
      case "block":
        this.list(code.body);
        return `l${code.label}:;`;
      case "loop":
        lines.push(`l${code.label}: {`);
        this.list(code.body);
        return "}";
      case "jump":
        return `${code.condition ? `if (${this.value(code.condition)}) ` : ""}goto l${code.label};`;
      case "return":
        return `return ${code.status};`;
      case "yield":
        return this.resumptions!.yield(code.status, code.answer);
      case "prefetch":
        return `__builtin_prefetch(${this.pointer(code.address)});`;
      case "pin":
        return `${pin(this.library, code.value.type)}(${this.value(code.value)});`;
      case "poke":
        throw new Error("hpts: a poke in C");
    }
  }

  private pointer({ pointer, offset }: Address): string {
    return offset === 0 ? this.value(pointer) : `(${this.value(pointer)} + ${integerLiteral(offset)})`;
  }

  private value(value: Value): string {
    const { library } = this;
    const { type } = value;
    switch (value.kind) {
      case "local":
        this.resumptions?.noteUse(value);
        return `v${value.id}`;
      case "constant":
        if (isVector(type)) return `${value.value === 0 ? "" : "~"}(${library.typeOf(type)}){0}`;
        if (type === "f64") return floatLiteral(library, Number(value.value));
        return `${type === "i64" || type === "offset" ? "" : "(int32)"}${integerLiteral(value.value)}`;
      case "operation": {
        const from = value.operands[0].type;
        const operands = value.operands.map(operand => this.value(operand));
        if (value.operator === "select" && type === "f64" && isNaNLiteral(value.operands[2]))
          return lookUp(library, operands);
        const print = isVector(type) || isVector(from) ? vectorOperation : scalarOperation;
        return print(library, value.operator, type, from, operands);
      }
      case "load": {
        const [element, pointer] = [elementOf(value.dtype), this.pointer(value.address)];
        if (isVector(type)) return `${loadLanes(library, element, type, value.reused ?? false)}(${pointer})`;
        return `(${library.typeOf(type)})*(${element} *)${pointer}`;
      }
      case "shuffle":
        return shuffle(library, type as VectorType, this.value(value.low), this.value(value.high), value.lanes);
      case "loadRepeated":
        return `${loadRepeated(library, value.count)}(${this.pointer(value.address)})`;
      case "slide":
        return `${slide(library, value.lanes)}(${this.value(value.low)}, ${this.value(value.high)})`;
      case "lane": {
        const view = value.vector.type === "words" ? `(${library.typeOf("mask")})` : "";
        const lane = `(${view}${this.value(value.vector)})[${value.lane}]`;
        return type === "bool" ? `(${lane} != 0)` : `(${library.typeOf(type)})${lane}`;
      }
      case "call":
        return this.call(value);
      case "peek":
        throw new Error("hpts: a peek in C");
    }
  }

  private call({ name, operands }: Value & { kind: "call" }): string {
    // V8 exports no function for hypot, which is a call only where it could not be written out.
    if (!(name in MATH_CALLS) || name === "hypot") this.needsJavaScript = true;
    const pointer = MATH_POINTER + name;
    this.library.define(pointer, () => `float64 (*${pointer})(${operands.map(() => "float64").join(", ")});`);
    return `${pointer}(${operands.map(operand => this.value(operand)).join(", ")})`;
  }
}

// dist/kernel.js: the compiler of loops, which the runtime loads when its cache has no variant for the values at hand.
import type { Kernel, Recipe, Request, Variant } from "../runtime/compiled/variant";
import { digestOf } from "../runtime/native/digest";
import { isSigned } from "./ir/bounds";
import type { Program } from "./ir/program";
import { accessesIn, flatten } from "./ir/walk";
import { outrunsCache } from "./lower/width";
import { optimise } from "./pipeline";
import type { Optimised } from "./pipeline";
import { specialise } from "./specialise/nest";
import type { Specialised } from "./specialise/nest";
import { wordsOf } from "./specialise/obstacles";
import { emitC } from "./targets/c/module";
import { Resumptions } from "./targets/c/resumptions";
import { emitWasm } from "./targets/wasm/module";

/** A fault of the compiler's own is an obstacle like any other, so that the nest runs on a slower tier. */
export function compile(request: Request): Variant {
  const { mode, file, line } = request;
  let specialised: Specialised | undefined;
  try {
    const { guard, program, obstacles: met } = (specialised = specialise(request));
    const result = met.length > 0 ? met : optimise(program, guard, request);
    if (!("loops" in result)) return { mode, guard: guard.finish(), obstacles: result };
    const kernel = kernelOf(specialised, result, request);
    return { mode, guard: guard.finish(), kernel, obstacles: [] };
  } catch (error) {
    const message = error instanceof Error ? error.message : String(error);
    request.dump?.("a fault", error instanceof Error ? `${error.stack}` : message);
    return {
      mode,
      failed: true,
      guard: specialised?.guard.finish() ?? [],
      obstacles: [{ file, line, ...wordsOf("FAULT", { message }) }],
    };
  }
}

function kernelOf(
  { program, outputs, handovers }: Specialised,
  { loops, chaining, overwrites }: Optimised,
  { emit, vectorBytes, isTurn }: Request,
): Kernel {
  const { levels, references, scalars, faults } = program;
  const statements = flatten(program.body);
  const outputCount = program.outputs.length;
  program.results =
    outputCount +
    statements.reduce((most, statement) => Math.max(most, "values" in statement ? statement.values.length : 0), 0);
  const innerLoops = statements.filter(({ kind }) => kind === "count" || kind === "repeat");
  const resumptions = isTurn ? new Resumptions() : undefined;
  // Lowering adds to what has been `applied`.
  const c = emit && vectorBytes !== undefined ? emitC(program, vectorBytes, resumptions) : undefined;
  return {
    levels,
    references,
    scalars,
    faults,
    outputCount,
    loops,
    chaining,
    overwrites,
    outrunsCache: c !== undefined && outrunsCache(program),
    results: program.results,
    outputs: outputs.map(output => ({ ...output, value: withSigns(program, output.value) })),
    loopsOverTables: accessesIn(innerLoops).some(({ access }) => references[access.reference].form === "typed"),
    tier: program.mode === "dense" && loops.every(({ lanes }) => lanes > 1) ? "simd" : "wasm",
    wasm: emit && !isTurn ? toBase64(emitWasm(program)) : "",
    c,
    digest: c && digestOf(new TextEncoder().encode(c)),
    turn: handovers && { ...handovers, frameBytes: resumptions!.frameBytes },
    applied: [...program.applied],
  };
}

/** Only the bounds of a bigint tell how its 64 bits are to be read. */
function withSigns(program: Program, recipe: Recipe): Recipe {
  if (recipe[0] === "choice") return ["choice", recipe[1].map(([when, value]) => [when, withSigns(program, value)])];
  return recipe[0] === "result" && recipe[2] === "bigint" && !isSigned(program.outputs[recipe[1]].bounds!)
    ? ["result", recipe[1], "unsigned"]
    : recipe;
}

function toBase64(bytes: Uint8Array): string {
  const pieces: string[] = [];
  for (let start = 0; start < bytes.length; start += 4096)
    pieces.push(String.fromCharCode(...bytes.subarray(start, start + 4096)));
  return btoa(pieces.join(""));
}

// Repeats in the library what made a kernel fail, for the library's own error.
import { checkShift } from "../model/location";
import type { Range } from "../model/range";
import type { Described } from "./description";
import type { Frame } from "./frame";
import type { Planner } from "./plan";
import { valueOf } from "./recipes";
import type { Results } from "./recipes";
import type { Fault, Interface, Place } from "./variant";

export function raise(fault: Fault, kernel: Interface, planner: Planner, results: Results): never {
  const frame = planner.frameOf(results.inputs);
  const values = (): unknown[] => fault.values.map(recipe => valueOf(recipe, { ...results, frame }));
  if (fault.kind === "throw")
    inside(kernel, frame, fault.level, () =>
      (results.inputs[fault.described] as Described).links!(fault.link, values()),
    );
  try {
    repeat(fault, planner, frame, results.inputs, values());
  } catch (error) {
    throw placed(error, fault);
  }
  throw new Error(`hpts: the kernel of ${fault.file}:${fault.line} refused a valid ${fault.kind}`);
}

/** The stack has no frame for the line, which was running in the kernel. */
export function placed(error: unknown, { file, line }: Place): unknown {
  if (error instanceof Error) error.stack = error.stack?.replace(/\n {4}at /, `\n    at ${file}:${line}$&`);
  return error;
}

/** Runs `body` as if within a level. */
function inside(kernel: Interface, frame: Frame, level: number, body: () => void): void {
  if (level < 0) return body();
  inside(kernel, frame, kernel.levels[level].parent, () => {
    frame.levels[level].enter();
    try {
      body();
    } finally {
      frame.levels[level].leave();
    }
  });
}

function repeat(fault: Fault, planner: Planner, frame: Frame, inputs: readonly unknown[], values: unknown[]): unknown {
  const [a, b, c] = values as number[];
  switch (fault.kind) {
    case "index":
    case "shift": {
      const position = planner.arrays.findIndex(array => array.position === fault.reference);
      const dimension = fault.dimension - (planner.arrays[position].form === "family" ? 1 : 0);
      return frame.references[position][fault.kind === "index" ? "badIndex" : "badShift"](dimension, a);
    }
    case "triplet":
      return (inputs[fault.range] as Range).checkTriplet(a, b, c);
    case "at":
      return (inputs[fault.range] as Range).checkIndex(a);
    case "call":
      return (inputs[fault.callee] as (...operands: unknown[]) => unknown)(...values);
    case "fraction":
      return checkShift(a);
    case "iterate":
      return [...(values[0] as unknown[])];
    case "property":
      return values.length > 2 ? ((values[0] as unknown[])[b] = c) : (values[0] as unknown[])[b];
    default:
      return undefined;
  }
}

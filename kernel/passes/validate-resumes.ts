// The library can repeat an iteration only if the kernel has done nothing in it that a second time would change.
import type { Place } from "../../runtime/compiled/variant";
import type { Statement } from "../ir/nodes";
import type { Program } from "../ir/program";
import { accessesIn, acts, bodiesOf, flatten, iterates } from "../ir/walk";

/** The places where that may not hold. `depth` is the number of levels in the outermost construct. */
export function validateResumes(program: Program, depth: number): Place[] {
  const { references, faults, outputs, mode } = program;
  const loaded = new Set(
    accessesIn(program.body).flatMap(({ kind, access }) => (kind === "load" ? references[access.reference].array : [])),
  );
  const isEffect = (statement: Statement): boolean => {
    if (statement.kind !== "store")
      return acts(statement) || (statement.kind === "assign" && outputs.includes(statement.variable));
    const { array, form } = references[statement.access.reference];
    // Even a limit that was read before its loop counts, and the loads of a general kernel may alias anything.
    return form !== "scratch" && (loaded.has(array) || mode !== "dense");
  };
  const found: Place[] = [];
  function visit(statements: readonly Statement[], effects: boolean): boolean {
    for (const statement of statements) {
      if (
        statement.kind === "fail" &&
        effects &&
        faults[statement.fault].kind === "resume" &&
        faults[statement.fault].values.length > 0
      )
        found.push(faults[statement.fault]);
      const isOutermost = statement.kind === "overall" && statement.level < depth;
      const before: boolean = !isOutermost && (effects || (iterates(statement) && flatten([statement]).some(isEffect)));
      effects =
        bodiesOf(statement)
          .map(body => visit(body, before))
          .includes(true) ||
        effects ||
        isEffect(statement);
    }
    return effects;
  }
  visit(program.body, false);
  return found;
}

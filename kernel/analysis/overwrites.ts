// Which arrays a kernel is sure to overwrite at every location of its levels. New ones need no zeros there.
import { numberIn } from "../ir/build";
import type { Access, Label, Statement } from "../ir/nodes";
import type { Program } from "../ir/program";
import { accessesIn, bodiesOf, escapes, flatten, iterates } from "../ir/walk";

/** The references that every way to a point has stored through. Undefined if there is no way. */
type Stored = readonly number[] | undefined;

const common = (a: Stored, b: Stored): Stored => (a && b ? a.filter(reference => b.includes(reference)) : (a ?? b));

/** For a program whose loops are still as they were written, and a run that ends with no fault. None of them is loaded from. */
export function overwrittenBy({ body, references }: Program): number[] {
  const atBreaks = new Map<Label, Stored>();
  const levelsOf = (reference: number): (number | undefined)[] =>
    references[reference].subscripts.map(({ level }) => level);

  function isAtLocation({ reference, offsets }: Access): boolean {
    const levels = levelsOf(reference);
    return (
      references[reference].form === "array" &&
      levels.every((level, d) => level !== undefined && levels.indexOf(level) === d && numberIn(offsets[d]) === 0)
    );
  }

  const afterAll = (statements: readonly Statement[], before: Stored): Stored =>
    statements.reduce<Stored>((stored, statement) => stored && after(statement, stored), before);

  function after(statement: Statement, before: readonly number[]): Stored {
    switch (statement.kind) {
      case "store":
        return isAtLocation(statement.access) ? [...before, statement.access.reference] : before;
      case "if":
        return common(afterAll(statement.yes, before), afterAll(statement.no, before));
      case "block":
        return common(afterAll(statement.body, before), atBreaks.get(statement.label));
      case "break":
        atBreaks.set(statement.label, common(before, atBreaks.get(statement.label)));
        return undefined;
      default:
        return iterates(statement) ? afterLoop(statement, before) : before;
    }
  }

  function afterLoop(loop: Statement, before: readonly number[]): Stored {
    const body = bodiesOf(loop).flat();
    if (escapes(body)) {
      for (const inner of flatten(body)) if (inner.kind === "break") after(inner, before);
      return before;
    }
    if (loop.kind !== "overall" || loop.triplet !== undefined) return before;
    // The loop may have no iterations, which leaves an array that it does not subscript as it was.
    return [...before, ...(afterAll(body, []) ?? []).filter(reference => levelsOf(reference).includes(loop.level))];
  }

  const loaded = new Set(accessesIn(body).flatMap(({ kind, access }) => (kind === "load" ? access.reference : [])));
  return [...new Set(afterAll(body, []))].filter(reference => !loaded.has(reference));
}

// Whether a kernel may run later than its place in the program, and how it may be cut into tiles.
import type { Chaining, Touch } from "../../runtime/compiled/variant";
import { numberIn } from "../ir/build";
import type { Statement } from "../ir/nodes";
import type { Program } from "../ir/program";
import { accessesIn, assignedIn, bodiesOf, declaredIn, escapes, flatten, iterates } from "../ir/walk";
import { coloursOf } from "./colours";

/** For a program whose loops are still as they were written. Later passes keep its meaning for any locations. */
export function chainingOf(program: Program): Chaining {
  const touches = new Map<string, Touch>();
  for (const { kind, access } of accessesIn(program.body)) {
    if (!isDistributed(program, access.reference)) continue;
    const offsets = access.offsets.map(offset => numberIn(offset) ?? null);
    if (program.references[access.reference].form === "family") offsets.shift();
    const touch = { reference: access.reference, writes: kind === "store", offsets };
    touches.set(JSON.stringify(touch), touch);
  }
  return { touches: [...touches.values()], separable: separableIn(program.body), colours: coloursOf(program.body) };
}

const isDistributed = ({ references }: Program, reference: number): boolean =>
  references[reference].form === "array" || references[reference].form === "family";

function separableIn(statements: readonly Statement[]): number[] {
  const storing = statements.filter(statement => accessesIn([statement]).some(({ kind }) => kind === "store"));
  if (storing.length !== 1 || storing[0].kind === "count" || storing[0].kind === "repeat") return [];
  const [statement] = storing;
  if (statement.kind !== "overall") return separableIn(bodiesOf(statement).flat());
  const own = declaredIn(statement.body);
  const isSeparable = !escapes(statement.body) && [...assignedIn(statement.body)].every(variable => own.has(variable));
  return [...(isSeparable ? [statement.level] : []), ...separableIn(statement.body)];
}

/** For the finished program: what would show that it had been put off. */
export function obstacleToChaining(program: Program): string | undefined {
  const { body, references, outputs, faults, mode } = program;
  if (outputs.length > 0) return "it assigns a captured variable";
  for (const { form, name, written, subscripts } of references) {
    if (form === "view") return `\`${name}\` is a local() view`;
    if (written && (form === "typed" || form === "column")) return `it writes \`${name}\`, which is not distributed`;
    if (subscripts.some(({ location }) => location !== undefined)) return "it lies within another loop";
  }
  if (mode === "remote") return "it reads a long typed array";
  if (flatten(body).some(({ kind }) => kind === "random")) return "it calls Math.random";
  const failure = lateFailureIn(program);
  if (failure === undefined) return undefined;
  const { file, line, kind } = faults[failure.fault];
  return `it may ${kind === "throw" ? "throw" : "fail a check"} at ${file}:${line}`;
}

/** One that may come after the kernel has used an element. What is tested before that can be tested at once. */
export function lateFailureIn(program: Program): (Statement & { kind: "fail" }) | undefined {
  const { body } = program;
  const start = body.findIndex(statement =>
    flatten([statement]).some(
      part => iterates(part) || ("access" in part && isDistributed(program, part.access.reference)),
    ),
  );
  return flatten(body.slice(start)).find(statement => statement.kind === "fail");
}

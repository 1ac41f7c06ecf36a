// Swaps two nested loops where the outer runs along more of the arrays' rows than the inner does.
//   for k { for j { c[j] += a[j, k] } }  →  for j { for k { c[j] += a[j, k] } }
import { independenceOf, isReadOnly } from "../analysis/dependence";
import { Region } from "../analysis/region";
import type { Loop, Statement } from "../ir/nodes";
import type { Program } from "../ir/program";
import {
  accessesIn,
  declaredIn,
  escapes,
  expressionsOf,
  flatten,
  isLoop,
  iterates,
  readsAny,
  withBodies,
} from "../ir/walk";

export function interchange(program: Program): void {
  const visit = (statements: readonly Statement[]): Statement[] =>
    statements.map(outer => {
      const statement = withBodies(outer, visit);
      return (isLoop(statement) && swapped(new Region(program, statement))) || statement;
    });
  program.body = visit(program.body);
}

/** How many accesses move to another row with each iteration of a loop. */
function crossings(region: Region): number {
  const moving = region.dependents();
  return accessesIn(region.loop.body).filter(({ access: { reference, offsets } }) =>
    offsets
      .slice(0, -1)
      .some(
        (offset, d) => region.dimensionsOn(reference).includes(d) || readsAny(offset, variable => moving.has(variable)),
      ),
  ).length;
}

/** All dependences have a distance of 0 in this loop, so that the other may be either outside it or inside. */
function isParallel(region: Region): boolean {
  const independence = independenceOf(region);
  return "conditions" in independence && independence.conditions.length === 0;
}

function swapped(region: Region): Loop | undefined {
  const { program, loop: outer } = region;
  const inner = outer.body.at(-1);
  const before = outer.body.slice(0, -1);
  if (
    inner === undefined ||
    !isLoop(inner) ||
    inner.border ||
    flatten(inner.body).some(iterates) ||
    escapes(inner.body)
  )
    return undefined;
  const declared = declaredIn([outer]);
  const inOrder =
    region.statements.some(({ kind }) => kind === "fail" || kind === "random") ||
    [...region.assigned].some(variable => !declared.has(variable));
  const repeatable = before.every(
    statement =>
      (statement.kind === "assign" && !statement.variable.mutable) ||
      (statement.kind === "load" && isReadOnly(program, statement.access)),
  );
  if (
    inOrder ||
    !repeatable ||
    expressionsOf(inner).some(bound => readsAny(bound, variable => region.assigned.has(variable)))
  )
    return undefined;

  const body = [...before, ...inner.body];
  const result: Loop = { ...inner, body: [{ ...outer, body }] };
  if (crossings(new Region(program, { ...outer, body })) >= crossings(new Region(program, inner))) return undefined;
  if (!isParallel(region) && !isParallel(new Region(program, result))) return undefined;
  program.applied.add("interchange");
  return result;
}

// A vector body cannot fail in one lane. It retreats instead, before it has stored anything, and the scalar loop finds the failure.
import type { Region } from "../analysis/region";
import { constant, dimensionParameter, select, within } from "../ir/build";
import type { Access, Statement } from "../ir/nodes";
import { accessesIn, flatten, withBodies } from "../ir/walk";

const fails = (statement: Statement): boolean => flatten([statement]).some(({ kind }) => kind === "fail");

/** Undefined if a store cannot be put off until the last failure has been ruled out. */
export function withRetreats(region: Region): readonly Statement[] | undefined {
  const {
    program,
    loop: { body },
  } = region;
  const last = body.findLastIndex(fails);
  if (last < 0) return body;
  const arrayOf = ({ reference }: Access): number => program.references[reference].array;
  const isProved = ({ offsets, safe }: Access): boolean =>
    safe || offsets.every(offset => region.spanOf(offset) !== undefined);

  const early: Statement[] = [];
  const stores: (Statement & { kind: "store" })[] = [];
  for (const statement of body.slice(0, last + 1)) {
    const inner = statement.kind === "store" ? [] : accessesIn([statement]);
    if (
      inner.some(
        ({ kind, access }) => kind === "store" || stores.some(store => arrayOf(store.access) === arrayOf(access)),
      )
    )
      return undefined;
    if (statement.kind === "store") stores.push(statement);
    else early.push(statement);
  }
  if (accessesIn(body).some(({ kind, access }) => kind === "store" && !isProved(access))) return undefined;

  // An idle lane is not tested, but it still loads.
  const confined = (access: Access): Access => ({
    ...access,
    offsets: access.offsets.map((offset, d) => {
      const [low, high] = (["low", "high"] as const).map(name =>
        dimensionParameter(program, access.reference, d, name),
      );
      return region.spanOf(offset) === undefined ? select(within(offset, low, high), offset, constant(0)) : offset;
    }),
  });
  const convert = (statements: readonly Statement[]): Statement[] =>
    statements.map(statement =>
      statement.kind === "fail"
        ? { kind: "retreat" }
        : statement.kind === "load" && !isProved(statement.access)
          ? { ...statement, access: confined(statement.access) }
          : withBodies(statement, convert),
    );
  return convert([...early, ...stores, ...body.slice(last + 1)]);
}

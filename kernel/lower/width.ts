// How much a vector loop computes, which decides the vectors that suit it.
import { gapOf, spreadIn } from "../analysis/cells";
import type { Use } from "../analysis/cells";
import { lanesOf } from "../analysis/lanes";
import { ELEMENT_BYTES } from "../ir/element-bytes";
import type { Statement } from "../ir/nodes";
import type { Program } from "../ir/program";
import { accessesIn, expressionsOf, flatten, forEachPart, headOf, isLoop, iterates } from "../ir/walk";
import type { VectorBody } from "./vector-values";

const MOST_OPERATIONS_PER_ACCESS = 2;
const MOST_OPERATIONS_PER_TERM = 7;
const MOST_PER_VECTOR = 6;
const COSTLY = /^(?:\/|%|sqrt|hypot|exp|log|pow|sin|cos)$/;

function allVectorLoops({ body }: Program, test: (wide: VectorBody) => boolean): boolean {
  const vectors = flatten(body).flatMap(loop => (isLoop(loop) && loop.wide?.kind === "vector" ? [loop.wide] : []));
  return vectors.length > 0 && vectors.every(test);
}

/**
 * Whether the time goes to additions that must be made in turn. While any 512-bit instruction is under way, Intel's cores
 * close one of their two quick adders, and such a sum takes nearly twice as long.
 */
export const waitsForSums = (program: Program): boolean =>
  allVectorLoops(
    program,
    ({ body, serial, trigger, integerSums }) =>
      serial.length > 0 &&
      (trigger ?? integerSums) === undefined &&
      !flatten(body).some(iterates) &&
      operationsIn(flatten(body)) <= MOST_OPERATIONS_PER_TERM,
  );

/** Whether each vector that comes from an array, or goes to one, has only a few instructions spent on it. */
export const outrunsCache = (program: Program): boolean =>
  allVectorLoops(program, ({ body, serial, lanes }) => {
    const moving = accessesIn(body).filter(use => gapOf(spreadIn(lanes.spreads, use)) !== undefined);
    const bytesOf = (use: Use): number =>
      Math.abs(gapOf(spreadIn(lanes.spreads, use))!) * ELEMENT_BYTES[use.access.dtype];
    const arrays = new Map(moving.map(use => [program.references[use.access.reference].array, bytesOf(use)]));
    const vectors = [...arrays.values()].reduce((sum, bytes) => sum + bytes, 0) * lanesOf(lanes.shape, 1);
    const instructions = operationsIn(flatten(body)) + accessesIn(body).length;
    return serial.length === 0 && !flatten(body).some(iterates) && instructions <= MOST_PER_VECTOR * vectors;
  });

function operationsIn(statements: readonly Statement[]): number {
  let operations = 0;
  for (const expr of statements.flatMap(statement =>
    "value" in statement ? [statement.value] : "access" in statement ? [] : expressionsOf(statement),
  ))
    forEachPart(expr, part => {
      if (part.kind !== "read" && part.kind !== "constant") operations += COSTLY.test(headOf(part)) ? 8 : 1;
    });
  return operations;
}

export function isLight(body: readonly Statement[]): boolean {
  return operationsIn(flatten(body)) <= MOST_OPERATIONS_PER_ACCESS * accessesIn(body).length;
}

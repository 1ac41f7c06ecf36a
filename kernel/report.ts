// What became of each innermost loop, for `explain` and the profile.
import type { LoopReport } from "../runtime/compiled/variant";
import { lanesOf } from "./analysis/lanes";
import type { Loop, Statement, Variable } from "./ir/nodes";
import type { Program } from "./ir/program";
import { bodiesOf, flatten, isLoop, iterates } from "./ir/walk";
import type { Hindrance } from "./passes/vectorise";

const WASM_VECTOR_BYTES = 16;
const UNCOUNTED: Hindrance = [
  "the number of its iterations is not known when it starts",
  "Write it as a `for` loop over integers",
];

const nameOf = (loop: Statement): string => (isLoop(loop) ? `the loop over ${loop.counter.name}` : "the loop");

export function reportLoops(program: Program, hindrances: ReadonlyMap<Variable, readonly Hindrance[]>): LoopReport[] {
  const reports = new Map<string, LoopReport>();
  (function visit(statements: readonly Statement[], around?: Loop): void {
    for (const statement of statements) {
      if (isLoop(statement) && statement.border) continue;
      const vector = isLoop(statement) && statement.wide?.kind === "vector" ? statement : around;
      if (!("place" in statement) || flatten(statement.body).some(iterates)) {
        for (const body of bodiesOf(statement)) visit(body, vector);
        continue;
      }
      const { place } = statement;
      const inTheWay =
        vector !== undefined ? [] : isLoop(statement) ? (hindrances.get(statement.counter) ?? []) : [UNCOUNTED];
      const report: LoopReport = {
        ...place,
        name: nameOf(statement),
        lanes: vector?.wide?.kind === "vector" ? lanesOf(vector.wide.lanes.shape, WASM_VECTOR_BYTES) : 1,
        across: vector !== undefined && vector !== statement ? nameOf(vector) : undefined,
        obstacles: inTheWay.map(([problem, fix]) => ({ ...place, problem, fix })),
      };
      reports.set(JSON.stringify(report), report);
    }
  })(program.body);
  return [...reports.values()];
}

// Picks the loops whose iterations become SIMD lanes. Each lane does exactly the operations of its own iteration.
import { binary, constant, levelParameter } from "../ir/build";
import { unserialisable } from "../analysis/carried";
import { stepsByOne } from "../analysis/counting";
import { independenceOf } from "../analysis/dependence";
import { fitsSaturatingBytes, laneWorkOf, wrappingShapeOf } from "../analysis/integer-lanes";
import { LANES, masksLanes, obstacleToFloatLanes, spreadOf, varies, varyingIn } from "../analysis/lanes";
import type { Loop, Program, Statement, WideBody } from "../ir/nodes";
import { Region, withoutChecks } from "../analysis/region";
import { accessesIn, bodiesOf, declaredIn, escapes, expressionsOf, isLoop, iterates } from "../ir/walk";

/** Returns why no loop could be vectorised, if none could. */
export function vectorise(program: Program): string | undefined {
  const reasons: string[] = [];
  // Inner loops come first. One that carries a value is the last resort, as the updates stay in order.
  const visit = (statements: readonly Statement[], carrying: boolean): boolean =>
    statements
      .map(statement => {
        if (
          bodiesOf(statement)
            .map(body => visit(body, carrying))
            .includes(true)
        )
          return true;
        if (!isLoop(statement) || statement.body.length === 0) return false;
        const plan = planVector(program, statement, carrying);
        if (typeof plan !== "string") statement.wide = plan;
        else if (carrying) reasons.push(plan);
        return typeof plan !== "string";
      })
      .includes(true);
  return visit(program.body, false) || visit(program.body, true) ? undefined : (reasons[0] ?? "its body does nothing");
}

/** The vector form of a loop, or why it has none. `registers` is how many vectors hold each value. */
export function planVector(program: Program, loop: Loop, carrying: boolean, registers?: number): WideBody | string {
  const region = new Region(program, loop);
  const { statements } = region;
  const over = `the loop over ${loop.counter.name}`;
  if (!stepsByOne(program, loop)) return `${over} does not have a step of 1`;
  if (escapes(loop.body)) return `${over} can end early`;
  if (statements.some(statement => statement.kind === "random")) return "Math.random() is called in order";

  const declared = declaredIn([loop]);
  const carried = new Set([...region.assigned].filter(variable => !declared.has(variable)));
  const inTheWay = carrying ? unserialisable(loop.body, carried) : [...carried][0];
  if (inTheWay !== undefined) return `${inTheWay.name} carries a value from one iteration of ${over} to the next`;
  const independence = independenceOf(region);
  if ("conflict" in independence) return `an iteration of ${over} may use an element that another writes`;
  const checks = region.hoistedChecks();
  if (checks === undefined) return `a subscript in ${over} must be checked at each access`;

  const varying = varyingIn(region, carried);
  const hasInnerLoop = statements.some(iterates);
  if (statements.some(statement => isLoop(statement) && expressionsOf(statement).some(bound => varies(bound, varying))))
    return `an inner loop's bounds change with ${loop.counter.name}`;
  const body = withoutChecks(loop.body);
  const accesses = accessesIn(body).map(({ access }) => access);
  const consecutive = loop.kind === "count" || !hasInnerLoop;
  const spreads = new Map(accesses.map(access => [access, spreadOf(region, access, varying, consecutive)]));
  const kinds = new Set(spreads.values());
  if (kinds.has("scattered")) return `a subscript in ${over} is not a multiple of its counter plus a constant`;
  // Fetching lanes one by one pays only when there is a loop's worth of work to share.
  if (kinds.has("strided") && !hasInnerLoop) return `${over} does not run along the last dimension of every array`;

  const work = carried.size === 0 && !kinds.has("strided") ? laneWorkOf(statements, varying) : undefined;
  const wrapping = work && wrappingShapeOf(work);
  const saturating = work !== undefined && wrapping !== "i8x16" && fitsSaturatingBytes(work, loop.counter);
  const shape = saturating ? "i8x16" : (wrapping ?? "f64x2");
  const obstacle = shape === "f64x2" ? obstacleToFloatLanes(statements, varying) : undefined;
  if (obstacle !== undefined) return `${obstacle} has no SIMD form here`;
  const requires = [...checks, ...independence.conditions];
  if (
    loop.kind === "overall" &&
    accesses.some(access => spreads.get(access) !== spreadOf(region, access, varying, false))
  ) {
    requires.push(binary("===", levelParameter(program, loop.level, "indexStep"), constant(1)));
  }
  // Masks and the variables of inner loops take registers of their own.
  registers ??=
    shape === "f64x2" && !statements.some(statement => iterates(statement) || masksLanes(statement, varying)) ? 4 : 2;
  return {
    kind: "vector",
    requires,
    width: registers * LANES[shape],
    body,
    lanes: { shape, spreads, varying, carried, saturating },
  };
}

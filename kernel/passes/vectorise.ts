// Picks the loops whose iterations become SIMD lanes. Each lane does exactly the operations of its own iteration.
import { MOST_PACE } from "../../runtime/compiled/paces";
import { spreadIn } from "../analysis/cells";
import type { Use } from "../analysis/cells";
import { pointsPerIteration, stepOf } from "../analysis/counting";
import { independenceOf } from "../analysis/dependence";
import { WORK_PER_SCALAR, costOf, onlyStreams } from "../analysis/lane-cost";
import { masksLanes, spreadOf, varies, varyingIn, varyingParts } from "../analysis/lanes";
import { Region } from "../analysis/region";
import { carriedBy, cutSerial } from "../analysis/serial";
import { binary, constant, levelParameter, or, read } from "../ir/build";
import type { Access, Expr, Loop, Spread, Statement, Variable, WideBody } from "../ir/nodes";
import type { Program } from "../ir/program";
import { accessesIn, bodiesOf, escapes, expressionsOf, flatten, headOf, isLoop, iterates, readsOf } from "../ir/walk";
import { withoutChecks } from "./hoist-checks";
import { takeInvariants } from "./hoist-invariants";
import { layOutLanes } from "./lane-layout";
import { narrowedBody, shapeOf } from "./lane-shape";
import { withRetreats } from "./retreats";
import { withoutDeadCode } from "./simplify";

/** Why a loop has no lanes: what is wrong, and the fix. */
export type Hindrance = readonly [problem: string, fix: string];

const WRONG_STEP: Hindrance = [
  `its step is not a constant from -${MOST_PACE} to ${MOST_PACE}, or is not 1 around another loop`,
  "Count upwards by 1, if the order allows",
];
const SKIPS: Hindrance = [
  "it skips elements, and sorting them into lanes would cost more than it gains here",
  "Keep those elements in an array of their own",
];
const SKIPS_IN_WASM: Hindrance = [
  "its elements lie a few apart, and WebAssembly has too few lanes to repay sorting them",
  "Run it as native code on AVX2 or AVX-512, or keep those elements in an array of their own",
];

const isNotNegativeZero = (value: Expr): Expr =>
  or(binary("!==", value, constant(0)), binary(">", binary("/", constant(1), value), constant(0)));

/** Returns what is in the way of each loop that it has tried and left, by its counter. */
export function vectorise(program: Program): Map<Variable, Hindrance[]> {
  const hindrances = new Map<Variable, Hindrance[]>();
  const hasLanes = (statement: Statement): boolean => isLoop(statement) && statement.wide !== undefined;
  // Inner loops come first. One that carries a value is the last resort, as the updates stay in order.
  const visit = (statements: readonly Statement[], carrying: boolean): boolean =>
    statements
      .map(statement => {
        if (
          hasLanes(statement) ||
          bodiesOf(statement)
            .map(body => visit(body, carrying))
            .includes(true)
        )
          return true;
        if (
          !isLoop(statement) ||
          statement.border ||
          (!carrying && carriedBy(statement).length > 0) ||
          hindrances.has(statement.counter)
        )
          return false;
        const plan = planVector(program, statement);
        if (Array.isArray(plan)) hindrances.set(statement.counter, plan);
        else statement.wide = plan;
        return hasLanes(statement);
      })
      .includes(true);
  visit(program.body, false);
  visit(program.body, true);
  return hindrances;
}

/** The vector form of a loop, or why it has none. `registers` is how many vectors hold each value. */
export function planVector(program: Program, original: Loop, registers?: number): WideBody | Hindrance[] {
  const found: Hindrance[] = [];
  const hinder = (problem: string, fix: string): number => found.push([problem, fix]);
  const nameOf = ({ reference }: Access): string => `\`${program.references[reference].name}\``;
  const step = stepOf(program, original);
  if (original.kind === "overall" && step === 0) return [];
  const isShort = step === 1 || (Math.abs(step) <= MOST_PACE && !flatten(original.body).some(iterates));
  if (!isShort) hinder(...WRONG_STEP);
  if (escapes(original.body)) hinder("it can end early", "Let it run to its end, with the work under an `if`");
  if (flatten(original.body).some(({ kind }) => kind === "random"))
    hinder("`Math.random()` is called in order", "Use `random(seed, n)`");

  const { loop: checked, requires } = withoutChecks(program, original);
  const whole = new Region(program, checked);
  const independence = independenceOf(whole, { step: isShort ? step : 1, inLanes: true });
  if ("conflict" in independence && program.references[independence.conflict.reference].form === "scratch")
    hinder(
      "an array that it makes is long, or indexed by values that vary, so it lies in memory",
      "Keep it short, and index it by loop counters",
    );
  else if ("conflict" in independence)
    hinder(
      `an iteration may use an element of ${nameOf(independence.conflict)} that another writes`,
      "Write to another array than is read, if the order allows",
    );
  else requires.push(...independence.conditions);
  const retreating = withRetreats(whole);
  if (retreating === undefined)
    hinder(
      "it may fail after it has stored something",
      "Test before storing, or keep subscripts in range with `Math.min` and `Math.max`",
    );
  const carried = carriedBy(checked);
  const cut =
    carried.length === 0
      ? { parallel: retreating ?? checked.body, serial: [] }
      : cutSerial(program, retreating ?? checked.body, carried);
  if (cut === undefined)
    hinder(
      `\`${carried.map(({ name }) => name).join("`, `")}\` from one iteration is needed in the next`,
      "Compute it from the index, if it is no sum or maximum",
    );

  const { serial = [], trigger, integerSums } = cut ?? {};
  const needed = [
    ...flatten(serial),
    ...(trigger ? [{ kind: "if", condition: trigger, yes: [], no: [] } as const] : []),
  ].flatMap(readsOf);
  const plain = withoutDeadCode(program, cut?.parallel ?? checked.body, needed);
  const narrowed = serial.length === 0 ? narrowedBody(program, { ...checked, body: plain }) : undefined;
  const body = narrowed ?? plain;
  const region = new Region(program, { ...checked, body });
  const { statements } = region;
  const varying = varyingIn(region);
  const hasInnerLoop = statements.some(iterates);
  const isRagged = (inner: Statement): boolean =>
    isLoop(inner) &&
    (expressionsOf(inner).some(bound => varies(bound, varying)) ||
      (inner.kind === "overall" && inner.triplet !== undefined));
  if (statements.some(isRagged))
    hinder("the bounds of an inner loop change with it", "Give the inner loop fixed bounds");

  const consecutive = original.kind === "count" || (!hasInnerLoop && program.levels[original.level].pace === 1);
  const layout = layOutLanes(region, varying, consecutive, () => shapeOf(region, varying, serial, integerSums));
  const { shape, spreads, sorts } = layout;
  const spreadAs = (spread: Spread): Use[] => accessesIn(body).filter(use => spreadIn(spreads, use) === spread);
  const parts = varyingParts(statements, varying);
  const { scalars, work, price } = costOf(program, parts, shape);
  const isWorthIt = work >= price + WORK_PER_SCALAR * spreadAs("scattered").length;

  for (const { kind, access } of spreadAs("scattered")) {
    if (kind === "store" || !isWorthIt)
      hinder(
        `a subscript of ${nameOf(access)} is not a multiple of the counter plus a constant`,
        "Move the look-up to a loop of its own, if the rest is costly",
      );
  }
  // Fetching lanes one by one pays only when there is a loop's worth of work to share.
  const sharesWork = hasInnerLoop && !onlyStreams(program, statements.filter(iterates), spreadAs("strided"));
  const gathersCheaply = sharesWork || work >= WORK_PER_SCALAR * spreadAs("strided").length;
  for (const use of gathersCheaply || !isShort ? [] : spreadAs("strided")) {
    if (layout.spaced.includes(use)) hinder(...(program.hasWideVectors ? SKIPS : SKIPS_IN_WASM));
    else
      hinder(
        `it does not run along the last dimension of ${nameOf(use.access)}`,
        "Swap the loops, or the array's dimensions",
      );
  }
  if (
    [...varying].some(({ type }) => type === "bigint") ||
    parts.some(({ type }) => type === "bigint") ||
    accessesIn(body).some(({ access }) => access.dtype === "int64")
  ) {
    hinder("bigints have no SIMD form", "Use numbers, with `Math.imul` for products");
  } else if (!isWorthIt) {
    for (const part of scalars)
      hinder(
        `\`${/^\w/.test(headOf(part)) ? "Math." : ""}${headOf(part)}\` has no SIMD form on doubles`,
        "Move it to a loop of its own, if the rest is costly",
      );
  }
  if (found.length > 0) return [...new Map(found.map(each => [each[0], each])).values()];

  if (
    original.kind === "overall" &&
    (pointsPerIteration(original) !== 1 ||
      accessesIn(body).some(
        use => spreadIn(spreads, use) !== "strided" && spreadOf(region, use.access, varying, false) === "strided",
      ))
  ) {
    requires.push(binary("===", levelParameter(program, original.level, "indexStep"), constant(1)));
  }
  // Integer lanes have no negative zero, which only a total that is one would keep.
  if (shape !== "f64") requires.push(...(integerSums ?? []).map(({ total }) => isNotNegativeZero(read(total))));
  const prelude: Statement[] = [];
  const kept = takeInvariants(program, original, layout.body, prelude, new Set([...region.assigned, ...carried]));
  // Masks, spaced lanes, the variables of inner loops and a long body take registers of their own.
  registers ??=
    statements.length > 100
      ? 1
      : shape === "f64" &&
          !sorts &&
          statements.length < 60 &&
          !statements.some(statement => iterates(statement) || masksLanes(statement, varying))
        ? 4
        : 2;
  const features = [
    `${shape} lanes`,
    serial.length > 0 && "serial lanes",
    trigger && "trigger",
    retreating !== checked.body && "retreat",
    spreadAs("strided").length + spreadAs("scattered").length > 0 && "gather",
    sorts && "spaced lanes",
    spreadAs(-1).length > 0 && "falling lanes",
  ];
  for (const feature of features) if (feature) program.applied.add(feature);
  return {
    kind: "vector",
    requires,
    prelude,
    body: kept,
    serial,
    trigger,
    integerSums,
    registers,
    lanes: { shape, spreads, varying },
  };
}

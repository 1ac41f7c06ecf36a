// Every entry to a nest comes through here, mostly before V8 has optimised anything. So the common steps and traits are
// written out, and only the others take the general ways of steps.ts and traits.ts.
import { DistArray } from "../model/array";
import { Header, Range } from "../model/range";
import { valueOfLiteral } from "./description";
import type { Described } from "./description";
import { OPERATORS } from "./operators";
import { perform } from "./steps";
import { Marked, THROWS, traitOf } from "./traits";
import type { Claim, Slot, Step } from "./variant";

export const enum Action {
  Given,
  Link,
  Own,
  Operator,
  Distinct,
  Other,
}

export const enum Test {
  Pinned,
  Same,
  Number,
  Array,
  Header,
  Range,
  Described,
  Other,
}

/** A step in the one shape that keeps the loop below fast. */
export interface Check {
  readonly step: Step;
  readonly slot: Slot;
  readonly action: Action;
  readonly a: Slot;
  readonly b: Slot;
  /** The step's detail, its operator, or the pairs of slots whose arrays must differ. */
  readonly detail: unknown;
  readonly test: Test;
  /** The pinned value, the slot with the same one, an array's dtype, or else the trait. */
  readonly expected: unknown;
  readonly rank: number;
  readonly isBounded: boolean;
}

function isWithin(value: unknown, bounds: readonly [number, number]): boolean {
  const low = bounds[0];
  const high = bounds[1];
  if (typeof value === "bigint") return value >= (low === 0 ? 0n : -(1n << BigInt(low))) && value < 1n << BigInt(high);
  return Number.isInteger(value) && (value as number) >= low && (value as number) <= high && !Object.is(value, -0);
}

function actionOf(step: Step, steps: readonly Step[]): [Action, unknown] {
  const { operation, operands, detail } = step;
  if (operation === "given") return [Action.Given, undefined];
  if (operation === "link") return [Action.Link, detail];
  if (operation === "own") return [Action.Own, detail];
  if (
    operation === "operator" &&
    operands.length === (OPERATORS[detail as string]?.length ?? 0) &&
    operands.length <= 2
  )
    return [Action.Operator, OPERATORS[detail as string]];
  const areArrays = operation === "apart" && (detail as readonly Claim[]).every(({ slot }) => isArray(steps[slot]));
  return areArrays ? [Action.Distinct, distinctPairs(step, steps)] : [Action.Other, undefined];
}

export const isArray = ({ trait }: Step): boolean => trait.startsWith("array ");

/** For the step `apart`: the slots of distributed arrays that must differ, two by two. */
export function distinctPairs({ detail }: Step, steps: readonly Step[]): Slot[] {
  const claims = (detail as readonly Claim[]).filter(({ slot }) => isArray(steps[slot]));
  return claims.flatMap((own, k) =>
    claims.slice(0, k).flatMap(other => (own.written || other.written ? [own.slot, other.slot] : [])),
  );
}

function testOf({ operation, trait, pinned, same }: Step): [Test, unknown] {
  if (pinned !== undefined) return [Test.Pinned, valueOfLiteral(pinned)];
  if (same !== undefined) return [Test.Same, same];
  if (trait === "number") return [Test.Number, trait];
  if (trait.startsWith("array ")) return [Test.Array, trait.split(" ")[1]];
  // The library, too, would ask a header for its class, so a Proxy sees nothing new.
  if (operation === "given" && trait === "header") return [Test.Header, trait];
  if (operation === "given" && trait === "range") return [Test.Range, trait];
  return [trait.startsWith("described ") ? Test.Described : Test.Other, trait];
}

function checkOf(step: Step, slot: Slot, steps: readonly Step[]): Check {
  const [action, detail] = actionOf(step, steps);
  const [test, expected] = testOf(step);
  const [a = slot, b = slot] = step.operands;
  const rank = test === Test.Array ? Number(step.trait.split(" ")[2]) : 0;
  return {
    step,
    slot,
    action,
    a,
    b,
    detail,
    test,
    expected,
    rank,
    isBounded: (step.bounds ?? step.outside ?? step.single) !== undefined,
  };
}

/** Tells whether a variant is right for the values that a nest is entered with. */
export class Guard {
  /** Whether the last entry that failed had only another number, boolean or string than was compiled in or assumed. */
  missedByValue = false;
  readonly constants: readonly unknown[];
  readonly checks: readonly Check[];

  constructor(private readonly steps: readonly Step[]) {
    this.constants = steps.map(({ operation, pinned }) =>
      operation === "constant" ? valueOfLiteral(pinned!) : undefined,
    );
    this.checks = steps.flatMap((step, slot) => (step.operation === "constant" ? [] : checkOf(step, slot, steps)));
  }

  /** The values of the steps, which are the kernel's inputs, if all pass. */
  pass(given: readonly unknown[]): unknown[] | undefined {
    const { checks } = this;
    const values = this.constants.slice();
    for (let k = 0, count = checks.length; k < count; k++) {
      const check = checks[k];
      let value: unknown;
      try {
        switch (check.action) {
          case Action.Given:
            value = given[check.slot];
            break;
          case Action.Link:
            value = (values[check.a] as Described).links!(check.detail as number, values[check.b]);
            break;
          case Action.Own:
            value = (values[check.a] as Record<string, unknown>)[check.detail as string];
            break;
          case Action.Operator:
            value = (check.detail as (a: unknown, b: unknown) => unknown)(values[check.a], values[check.b]);
            break;
          case Action.Distinct:
            value = areDistinct(check.detail as Slot[], values);
            break;
          default:
            value = perform(check.step, values, this.steps);
        }
      } catch {
        value = THROWS;
      }
      values[check.slot] = value;

      let isRight: boolean;
      switch (check.test) {
        case Test.Pinned:
          isRight = (value === check.expected && value !== 0) || Object.is(value, check.expected);
          break;
        case Test.Same:
          isRight = value === values[check.expected as Slot];
          break;
        case Test.Number:
          isRight = typeof value === "number";
          break;
        case Test.Array:
          isRight = DistArray.is(value) && value.dtype === check.expected && value.axes.length === check.rank;
          break;
        case Test.Header:
          isRight = value instanceof Header;
          break;
        case Test.Range:
          isRight = value instanceof Range;
          break;
        case Test.Described:
          isRight = value instanceof Marked && value.trait === check.expected;
          break;
        default:
          isRight = traitOf(value) === check.expected;
      }
      if (isRight && (!check.isBounded || fitsBounds(value, check.step))) continue;
      this.missedByValue = check.test === Test.Pinned || isRight;
      return undefined;
    }
    return values;
  }
}

export const fitsBounds = (value: unknown, { bounds, outside, single }: Step): boolean =>
  (single === undefined || Math.fround(value as number) === value) &&
  (bounds === undefined || isWithin(value, bounds)) &&
  (outside === undefined || !isWithin(value, outside));

function areDistinct(pairs: readonly Slot[], values: readonly unknown[]): boolean {
  for (let k = 0; k < pairs.length; k += 2) if (values[pairs[k]] === values[pairs[k + 1]]) return false;
  return true;
}

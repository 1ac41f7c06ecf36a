// The steps of a guard, on real values.
import { Header, Range } from "../model/range";
import { CollapsedRange } from "../model/ranges";
import { areApart } from "./apart";
import { Column } from "./columns";
import { DESCRIPTION_VERSION } from "./description";
import type { Described, Description, Links } from "./description";
import { OPERATORS, STOCK_MATH } from "./operators";
import { cellLengthOf, paceOf } from "./paces";
import { registry } from "./registry";
import { Marked, THROWS, fieldOf, isWritable, traitOf } from "./traits";
import type { Claim, Inspector, Step, Trait } from "./variant";

const UNDESCRIBED = new Marked("undescribed");
const describedTraits = new WeakMap<() => Description, Trait>();

export function traitOfDescription(describe: () => Description): Trait {
  let trait = describedTraits.get(describe);
  if (trait === undefined) {
    const { version, id } = describe();
    describedTraits.set(describe, (trait = version > DESCRIPTION_VERSION ? UNDESCRIBED.trait : `described ${id}`));
  }
  return trait;
}

export class DescribedFunction extends Marked implements Described {
  constructor(
    readonly describe: () => Description,
    readonly links: Links | undefined,
    trait: Trait = traitOfDescription(describe),
  ) {
    super(trait);
  }
}

export function descriptionOf(value: object): Marked {
  const entry = registry.get(value);
  return entry === undefined ? UNDESCRIBED : new DescribedFunction(entry.describe, entry.links);
}

export class Room extends Marked {
  constructor(readonly length: number) {
    super("scratch");
  }
}

/** The header that `at(range, index, …)` amounts to; undefined if the call is an error. */
export function singleton(range: unknown, index: unknown): Header | undefined {
  const valid =
    range instanceof Range && Number.isInteger(index) && (index as number) >= 0 && (index as number) < range.extent;
  return valid ? new Header(range, (index as number) + 0, 1, 1) : undefined;
}

/** An integer among a nest's headers stands for a sequential range. */
export const headerOf = (operand: unknown): unknown =>
  typeof operand === "number" && Number.isSafeInteger(operand) && operand >= 0 ? new CollapsedRange(operand) : operand;

const hasHoles = (list: unknown[]): boolean => list.includes(undefined) && Object.keys(list).length !== list.length;

function isPlain(object: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(object);
  const isData = ({ enumerable, get }: PropertyDescriptor): boolean => enumerable! && get === undefined;
  return (
    (prototype === null || prototype === Object.prototype) &&
    Object.values(Object.getOwnPropertyDescriptors(object)).every(isData)
  );
}

/** Assigns the variable another value for a moment, and looks whether the other step sees it. */
function isAliased({ operands, detail }: Step, values: readonly unknown[], steps: readonly Step[]): boolean {
  const [described, seen, own] = operands.map(slot => values[slot]) as [Described, unknown, unknown];
  if (!Object.is(seen, own)) return false;
  described.links!(detail as number, Object.is(own, 0) ? 1 : 0);
  const isChanged = !Object.is(perform(steps[operands[1]], values, steps), seen);
  described.links!(detail as number, own);
  return isChanged;
}

/* eslint-disable @typescript-eslint/no-explicit-any -- the traits of the operands have been checked */
function attempt(step: Step, values: readonly any[], steps: readonly Step[]): unknown {
  const { operands, detail } = step as Step & { detail: any };
  const a = values[operands[0]];
  const b = operands.length > 1 ? values[operands[1]] : undefined;
  switch (step.operation) {
    case "link":
      return a.links(detail, b);
    case "field":
      return fieldOf(a, b);
    case "description":
      return descriptionOf(a);
    case "own":
      return a[detail];
    case "operator": {
      const apply = OPERATORS[detail] ?? STOCK_MATH[detail];
      return operands.length === 2 ? apply(a, b) : apply(...operands.map(slot => values[slot]));
    }
    case "apart":
      return areApart(detail as Claim[], values);
    case "inquiry":
      return detail === undefined ? a() : a[detail](...operands.slice(1).map(slot => values[slot]));
    case "singleton":
      return singleton(a, b) ?? THROWS;
    case "pace":
      return paceOf(a, b);
    case "cellLength":
      return cellLengthOf(a, b);
    case "sequential":
      return new CollapsedRange(a);
    case "list":
      return operands.map(slot => values[slot]);
    case "writable":
      return a instanceof Column ? a.writable : isWritable(a, b);
    case "has":
      return b in a;
    case "prototype":
      return Object.getPrototypeOf(a);
    case "keys":
      return JSON.stringify(Object.keys(a));
    case "plain":
      return isPlain(a);
    case "holes":
      return a instanceof Column ? (a.present() as unknown[][]).some(hasHoles) : hasHoles(a);
    case "aliased":
      return isAliased(step, values, steps);
    case "scratch":
      return new Room(a);
    case "items":
      return Column.items(a, detail !== undefined);
    case "pluck":
      return a.pluck(b, detail !== undefined);
    case "only":
      return a.only(detail);
    case "first":
      return a.present()[0];
    case "starts":
    case "tags":
    case "distances":
      return a[step.operation]();
    default:
      return THROWS;
  }
}
/* eslint-enable @typescript-eslint/no-explicit-any */

export function perform(step: Step, values: readonly unknown[], steps: readonly Step[]): unknown {
  try {
    return attempt(step, values, steps);
  } catch {
    // The loop as written will throw the same, if it gets that far.
    return THROWS;
  }
}

export const INSPECTOR: Inspector = { perform, traitOf };

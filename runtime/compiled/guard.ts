import { valueOfLiteral } from "./description";
import { perform } from "./steps";
import { traitOf } from "./traits";
import type { Slot, Step } from "./variant";

/** A step in the one shape that keeps the loop below fast. */
interface Check extends Step {
  readonly slot: Slot;
  readonly isPinned: boolean;
  readonly expected: unknown;
}

function isBounded(value: unknown, [low, high]: readonly [number, number]): boolean {
  if (typeof value === "bigint") return value >= (low === 0 ? 0n : -(1n << BigInt(low))) && value < 1n << BigInt(high);
  return Number.isInteger(value) && (value as number) >= low && (value as number) <= high && !Object.is(value, -0);
}

/** Tells whether a variant is right for the values that a nest is entered with. */
export class Guard {
  /** Whether the last entry that failed had only another number, boolean or string than was compiled in or assumed. */
  missedByValue = false;
  private readonly constants: readonly unknown[];
  private readonly checks: readonly Check[];

  constructor(private readonly steps: readonly Step[]) {
    this.constants = steps.map(({ operation, pinned }) =>
      operation === "constant" ? valueOfLiteral(pinned!) : undefined,
    );
    this.checks = steps
      .map(({ operation, operands, detail, trait, pinned, same, bounds, outside }, slot) => ({
        operation,
        operands,
        detail,
        trait,
        same,
        bounds,
        outside,
        slot,
        isPinned: pinned !== undefined,
        expected: pinned && valueOfLiteral(pinned),
      }))
      .filter(({ operation }) => operation !== "constant");
  }

  /** The values of the steps, which are the kernel's inputs, if all pass. */
  pass(given: readonly unknown[]): unknown[] | undefined {
    const { checks, steps } = this;
    const values = this.constants.slice();
    for (let k = 0; k < checks.length; k++) {
      const check = checks[k];
      const value = (values[check.slot] =
        check.operation === "given" ? given[check.slot] : perform(check, values, steps));
      const isRight = check.isPinned
        ? Object.is(value, check.expected)
        : check.same !== undefined
          ? value === values[check.same]
          : traitOf(value) === check.trait;
      if (
        isRight &&
        (check.bounds === undefined || isBounded(value, check.bounds)) &&
        (check.outside === undefined || !isBounded(value, check.outside))
      )
        continue;
      this.missedByValue = check.isPinned || isRight;
      return undefined;
    }
    return values;
  }
}

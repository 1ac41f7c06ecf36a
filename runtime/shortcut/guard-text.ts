// A guard's steps as statements. The value of slot k is the variable `vk`, and a failure breaks out of the block `guard`.
import { Action, Test, distinctPairs, fitsBounds, isArray } from "../compiled/guard";
import type { Check, Guard } from "../compiled/guard";
import type { ShortcutRequest } from "../compiled/shortcut";
import { descriptionOf, headerOf, perform, singleton } from "../compiled/steps";
import { fieldOf, traitOf } from "../compiled/traits";
import type { Claim, Slot, Step } from "../compiled/variant";
import { DistArray } from "../model/array";
import { Header, Range } from "../model/range";
import type { Script } from "./script";

const SYMBOLIC = /^[-+*/%&|^<>=!]+$/;
const TYPES = ["number", "boolean", "bigint", "string", "undefined"];
/** These look up other slots than their operands. */
const NEEDS_ALL_VALUES = ["apart", "aliased"];
/** An object of these kinds never becomes another. A loop that makes new ones soon stops remembering them. */
const KEEPS_TRAIT = /^(?:object$|typed |view )/;
const MOST_REMEMBERED = 16;

const describes = ({ operation, operands, trait }: Step, slot: Slot): boolean =>
  operation === "description" && operands[0] === slot && trait.startsWith("described ");

export class GuardText {
  /** Declared in the function, and outside it. */
  readonly locals: string[] = [];
  readonly kept: string[] = [];
  readonly statements: string[] = [];
  private readonly guard: Guard;
  private readonly steps: readonly Step[];
  /** The slot of a body that is written in the call, if only its links are used. It is then made only for `list`. */
  private readonly unmade: Slot | undefined;

  constructor(
    private readonly request: ShortcutRequest,
    private readonly script: Script,
  ) {
    const { candidate, depth, describeBody } = request;
    this.guard = candidate.guard;
    this.steps = candidate.variant.guard;
    const isUsed = ({ operation, operands, same }: Step): boolean =>
      same === depth || operands.slice(operation === "link" ? 1 : 0).includes(depth);
    this.unmade = describeBody === undefined || this.steps.some(isUsed) ? undefined : depth;
    for (const check of this.guard.checks) if (check.slot !== this.unmade) this.write(check);
  }

  /** The list that `Guard.pass` returns, or its start. */
  list(length = this.steps.length): string {
    return `[${Array.from({ length }, (_, slot) => this.value(slot))}]`;
  }

  value(slot: Slot): string {
    if (slot === this.unmade) return this.given(slot);
    return this.steps[slot].operation === "constant" ? this.script.name(this.guard.constants[slot]) : `v${slot}`;
  }

  private write(check: Check): void {
    const own = `v${check.slot}`;
    this.locals.push(own);
    const tests = [this.test(check, own), ...this.limits(check.step, own)];
    this.statements.push(`${own} = ${this.action(check)};`, `if (!(${tests.join(" && ")})) break guard;`);
  }

  private given(slot: Slot): string {
    const { request, script } = this;
    const { depth, isAt, describeBody } = request;
    if (slot === depth)
      return describeBody === undefined ? `operands[${isAt ? 2 : depth}]` : `${script.name(describeBody)}(links)`;
    if (isAt) return `${script.name(singleton)}(operands[0], operands[1])`;
    const operand = `operands[${slot}]`;
    return this.steps[slot].trait === "range" ? `${script.name(headerOf)}(${operand})` : operand;
  }

  private action({ action, step, slot, a, b, detail }: Check): string {
    const { script } = this;
    const operands = step.operands.map(operand => this.value(operand));
    switch (action) {
      case Action.Given:
        return this.given(slot);
      case Action.Link:
        return `${a === this.unmade ? "" : `${operands[0]}.`}links(${[Number(detail), ...operands.slice(1)]})`;
      case Action.Own:
        return `${operands[0]}[${script.name(detail)}]`;
      case Action.Operator:
        return SYMBOLIC.test(step.detail as string)
          ? `${this.value(a)} ${step.detail as string} ${this.value(b)}`
          : `${script.name(detail)}(${operands})`;
      case Action.Distinct:
        return this.distinct(detail as Slot[]);
      default:
        return this.rareAction(step, slot, operands);
    }
  }

  private distinct(pairs: readonly Slot[]): string {
    const slots = pairs.map(own => this.value(own));
    return slots.flatMap((own, k) => (k % 2 === 0 ? `${own} !== ${slots[k + 1]}` : [])).join(" && ") || "true";
  }

  /** Nothing else can then lie in them, as a shortcut takes none outside the heap. */
  private writesOnlyArrays({ detail }: Step): boolean {
    return (detail as readonly Claim[]).every(({ slot, written }) => !written || isArray(this.steps[slot]));
  }

  private rareAction(step: Step, slot: Slot, operands: readonly string[]): string {
    const { script } = this;
    if (step.operation === "field") return `${script.name(fieldOf)}(${operands})`;
    if (step.operation === "description") return `${script.name(descriptionOf)}(${operands})`;
    if (step.operation === "apart" && this.writesOnlyArrays(step))
      return this.distinct(distinctPairs(step, this.steps));
    if (step.operation === "inquiry")
      return `${operands[0]}${step.detail === undefined ? "" : `[${script.name(step.detail)}]`}(${operands.slice(1)})`;
    const [performed, values] = NEEDS_ALL_VALUES.includes(step.operation)
      ? [step, this.list(slot)]
      : [{ ...step, operands: operands.map((_, k) => k) }, `[${operands}]`];
    return `${script.name(perform)}(${script.name(performed)}, ${values}, ${script.name(this.steps)})`;
  }

  private test({ test, expected, rank, step, slot }: Check, own: string): string {
    const { script } = this;
    switch (test) {
      case Test.Pinned:
        return expected === 0 || expected !== expected
          ? `${script.name(Object.is)}(${own}, ${script.name(expected)})`
          : `${own} === ${script.name(expected)}`;
      case Test.Same:
        return `${own} === ${this.value(expected as Slot)}`;
      case Test.Array:
        return `${script.name(DistArray.is)}(${own}) && ${own}.dtype === ${script.name(expected)} && ${own}.axes.length === ${rank}`;
      case Test.Header:
        return `${own} instanceof ${script.name(Header)}`;
      case Test.Range:
        return `${own} instanceof ${script.name(Range)}`;
    }
    if (TYPES.includes(step.trait)) return `typeof ${own} === "${step.trait}"`;
    if (step.operation === "description") return `${own}.trait === ${script.name(step.trait)}`;
    // Neither a proxy nor a standard function has a description.
    if (step.trait === "function" && this.steps.some(other => describes(other, slot)))
      return `typeof ${own} === "function"`;
    const general = `${script.name(traitOf)}(${own}) === ${script.name(step.trait)}`;
    if (KEEPS_TRAIT.test(step.trait)) {
      this.kept.push(`seen${slot} = new WeakSet(), room${slot} = ${MOST_REMEMBERED}`);
      return `(seen${slot}.has(${own}) || (${general} && (room${slot} === 0 || (room${slot}--, seen${slot}.add(${own})))))`;
    }
    if (step.trait !== "range") return general;
    // Of all objects, only a range can be remembered without keeping arrays alive.
    this.kept.push(`seen${slot} = {}`);
    return `(${own} === seen${slot} || (${general} && (seen${slot} = ${own})))`;
  }

  private limits(step: Step, own: string): string[] {
    const { bounds, outside, single, trait } = step;
    if ((bounds ?? outside ?? single) === undefined) return [];
    const general = `${this.script.name(fitsBounds)}(${own}, ${this.script.name(step)})`;
    if (trait !== "number" || (outside ?? single) !== undefined) return [general];
    const [low, high] = bounds!.map(bound => this.script.name(bound));
    return [`((${own} !== 0 && (${own} | 0) === ${own} && ${own} >= ${low} && ${own} <= ${high}) || ${general})`];
  }
}

// Proves that a nest stores only on one colour of a chessboard, as a red-black sweep does.
import { boundsOf } from "../ir/bounds";
import { numberIn } from "../ir/build";
import type { Expr, Statement, Variable } from "../ir/nodes";
import { assignedIn, bodiesOf, flatten, isLoop, readsAny } from "../ir/walk";

/** A bit for each level. It says that a value, modulo 2, is the sum of their indices and of something that the nest does not change. */
type Parity = number | undefined;

const MOST_LEVELS = 30;

const sum = (a: Parity, b: Parity): Parity => (a === undefined || b === undefined ? undefined : a ^ b);

const hasStore = (statements: readonly Statement[]): boolean =>
  flatten(statements).some(({ kind }) => kind === "store");

/** Whether two integers or booleans differ by no more than 1, so that they are equal just when their parities are. */
function areClose(left: Expr, right: Expr): boolean {
  const [a, b] = [left, right].map(boundsOf);
  return left.type === "boolean" || (a.high - b.low <= 1 && b.high - a.low <= 1);
}

/** Sets of levels whose indices have a sum of the same parity at every store. */
export function coloursOf(body: readonly Statement[]): number[][] {
  const parities = new Parities(body);
  const found: Parity[] = [];
  for (let around = body; ;) {
    const storing = around.filter(statement => hasStore([statement]));
    const branches = storing.length === 1 ? bodiesOf(storing[0]).filter(hasStore) : [];
    if (branches.length !== 1) break;
    const [statement] = storing;
    around = branches[0];
    if (statement.kind === "if") found.push(...parities.fixedBy(statement.condition, around === statement.yes));
    else if (statement.kind === "overall" && statement.triplet && numberIn(statement.triplet.step)! % 2 === 0)
      found.push(sum(parities.ofLevel(statement.level), parities.of(statement.triplet.first)));
  }
  const levels = Array.from({ length: MOST_LEVELS }, (_, level) => level);
  return found.flatMap(parity => (parity ? [levels.filter(level => (parity >> level) & 1)] : []));
}

class Parities {
  private readonly varying: ReadonlySet<Variable>;
  private readonly values = new Map<Variable, Expr>();
  private readonly known = new Map<Variable, Parity>();

  constructor(body: readonly Statement[]) {
    this.varying = assignedIn(body.filter(isLoop));
    for (const statement of flatten(body)) {
      if (statement.kind === "assign" && !statement.variable.mutable)
        this.values.set(statement.variable, statement.value);
      else if (statement.kind === "overall") this.known.set(statement.counter, this.ofLevel(statement.level));
    }
  }

  ofLevel(level: number): Parity {
    return level < MOST_LEVELS ? 1 << level : undefined;
  }

  /** What is the same wherever `condition` has the value `holds`. */
  fixedBy(condition: Expr, holds: boolean): Parity[] {
    const value = condition.kind === "read" ? this.values.get(condition.variable) : undefined;
    if (value !== undefined) return this.fixedBy(value, holds);
    if (condition.kind === "unary" && condition.operator === "not") return this.fixedBy(condition.operand, !holds);
    if (condition.kind !== "binary") return [this.of(condition)];
    const { operator, left, right } = condition;
    if (operator === (holds ? "and" : "or")) return [left, right].flatMap(part => this.fixedBy(part, holds));
    return [operator === (holds ? "===" : "!==") ? sum(this.of(left), this.of(right)) : this.of(condition)];
  }

  /** Of an integer, or of a boolean as 0 or 1. */
  of(expr: Expr): Parity {
    if (expr.type === "bigint" || (expr.type === "number" && !boundsOf(expr).integer)) return undefined;
    if (!readsAny(expr, variable => this.varying.has(variable))) return 0;
    switch (expr.kind) {
      case "read": {
        const value = this.values.get(expr.variable);
        if (value !== undefined && !this.known.has(expr.variable)) this.known.set(expr.variable, this.of(value));
        return this.known.get(expr.variable);
      }
      case "unary":
        return ["negate", "abs", "not", "toNumber"].includes(expr.operator) ? this.of(expr.operand) : undefined;
      case "select": {
        const gap = (numberIn(expr.yes) ?? NaN) - (numberIn(expr.no) ?? NaN);
        return gap % 2 === 0 ? 0 : Number.isInteger(gap) ? this.of(expr.condition) : undefined;
      }
      case "binary":
        return this.ofBinary(expr);
      default:
        return undefined;
    }
  }

  private ofBinary({ operator, left, right }: Expr & { kind: "binary" }): Parity {
    const [a, b] = [this.of(left), this.of(right)];
    const known = numberIn(right) ?? numberIn(left);
    const both = sum(a, b);
    if (both === undefined || operator === "+" || operator === "-" || operator === "^") return both;
    if (operator === "===" || operator === "!==") return areClose(left, right) ? both : undefined;
    if (operator === "%") return numberIn(right)! % 2 === 0 ? a : undefined;
    if ((operator !== "*" && operator !== "&") || known === undefined) return undefined;
    return known % 2 === 0 ? 0 : both;
  }
}

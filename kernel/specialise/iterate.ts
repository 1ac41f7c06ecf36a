// Loops: finding what they carry from one iteration to the next, and whether to unroll them.
import { OPERATORS } from "../../runtime/compiled/operators";
import type { Place } from "../../runtime/compiled/variant";
import { boundsOf } from "../ir/bounds";
import { constant, numberIn, read } from "../ir/build";
import type { Expr, Statement } from "../ir/nodes";
import { keyOf } from "../ir/walk";
import { Home, widen } from "./home";
import type { Room } from "./home";
import { Unroll, currentValue, demandConstant, isInvariant, unrollFor } from "./invariants";
import { kindInWords } from "./specialiser";
import type { OpenLoop, Specialiser } from "./specialiser";
import { UNKNOWN } from "./values";
import type { Cell, Made, Single } from "./values";

const MOST_ROUNDS = 12;
/** In iterations and in statements: where unrolling is only likely to pay, where it makes an index constant, and where nothing else will do. */
export const UNROLLING = {
  eager: { trips: 32, size: 600 },
  wished: { trips: 64, size: 4000 },
  needed: { trips: 256, size: Infinity },
} as const;

/** A loop's body. `close` emits the loop that has been built around it. */
export interface Iteration {
  readonly body: readonly Statement[];
  close(loop: Statement): void;
}

/** Specialises `body` once for all iterations: again and again, until each cell that it changes has a home with room enough. */
export function iterate(s: Specialiser, open: OpenLoop, changing: readonly Cell[], body: () => void): Iteration {
  const { flow } = s;
  const start = flow.now();
  const rooms = new Map<Cell, Room>(changing.map(cell => [cell, []]));
  const undo = s.checkpoint();
  const forgetKept = (): void =>
    [...flow.state.cells.keys()].forEach(cell => cell.home && flow.state.cells.delete(cell));
  const copied = (made: Made): void => {
    if (made.birth <= start && [...made.cells.values()].some(cell => rooms.has(cell))) s.refuse("COPIED");
    made.copied = true;
  };

  for (let round = 0; ; round++, undo()) {
    const homes = new Map<Cell, Home>();
    for (const [cell, room] of rooms) {
      const value = flow.get(cell);
      if (value === UNKNOWN) continue;
      widen(room, flow.state, value);
      const home = new Home(s.program, cell.name, room);
      homes.set(cell, home);
      flow.emit(...home.declare(), ...home.store(flow.state, value, copied));
    }
    forgetKept();
    const entry = flow.state;
    const loadAll = (): void => {
      flow.state = entry.copy();
      for (const [cell, home] of homes)
        flow.state.cells.set(cell, home.load(flow.statements, flow.now(), open.variables));
    };

    let grown: Cell | undefined;
    s.loops.push(open);
    try {
      const { statements } = flow.path(() => {
        loadAll();
        const head = flow.state.copy();
        body();
        const changed = [...flow.state.cells].filter(
          ([cell, held]) => cell.birth <= start && cell.home === undefined && held !== head.cells.get(cell),
        );
        for (const [cell] of changed) {
          const value = flow.get(cell);
          const refuse = (single: Single): never => {
            for (const variable of open.variables) unrollFor(s, read(variable), true);
            return s.refuse("CARRIES", { name: `\`${cell.name}\``, what: kindInWords(single) });
          };
          if (value === UNKNOWN || head.valueOf(cell) === UNKNOWN) continue;
          if (!rooms.has(cell)) rooms.set(cell, []);
          if (widen(rooms.get(cell)!, flow.state, value, start, refuse) || !homes.has(cell)) grown = cell;
          if (grown === undefined) flow.emit(...homes.get(cell)!.store(flow.state, value, copied));
          if (grown === cell && round >= MOST_ROUNDS) refuse(flow.state.optionsOf(value)[0].value);
        }
      });
      if (grown !== undefined) continue;
      const close = (loop: Statement): void => {
        flow.emit(loop);
        loadAll();
      };
      return { body: statements, close };
    } finally {
      s.loops.pop();
    }
  }
}

export interface Counting {
  readonly name: string;
  readonly first: Expr;
  readonly test: "<" | "<=" | ">" | ">=";
  readonly limit: Expr;
  readonly step: Expr;
  /** The most iterations for which it is unrolled unasked. */
  readonly eager: number;
  /** Cells that the body is known to assign. */
  readonly changing?: readonly Cell[];
}

/** Counts from 0 through the items of an array. */
export const through = (length: Expr, name = "position"): Counting => ({
  name,
  first: constant(0),
  test: "<",
  limit: length,
  step: constant(1),
  eager: UNROLLING.eager.trips,
});

function valuesOf({ test }: Counting, [first, limit, step]: readonly number[]): number[] | undefined {
  const values: number[] = [];
  for (let k = first; OPERATORS[test](k, limit); k = test.startsWith("<") ? k + step : k - step)
    if (values.push(k) > UNROLLING.needed.trips) return undefined;
  return values;
}

/** Specialises a counting loop, unrolled if that is cheap, or if its body asks for it. */
export function count(s: Specialiser, counting: Counting, body: (counter: Expr) => void): void {
  const { flow, place } = s;
  const bounds = [counting.first, counting.limit, counting.step].map(bound => flow.keep(bound));
  const isConstant = bounds.every(bound => bound.kind === "constant");
  const values = bounds.every(bound => isInvariant(s, bound))
    ? valuesOf(
        counting,
        bounds.map(bound => currentValue(s, bound) as number),
      )
    : undefined;
  const undo = s.checkpoint();
  const unrolled = (size: number): boolean => {
    const before = flow.size;
    for (const [done, value] of values!.entries()) {
      if (done > 0 && ((flow.size - before) / done) * values!.length > size) return false;
      body(constant(value));
    }
    return true;
  };
  if (isConstant && values !== undefined && values.length <= counting.eager && unrolled(UNROLLING.eager.size)) return;

  // A loop whose bounds change with an outer one's counter can be unrolled once that is.
  let unrolls: OpenLoop["unrolls"] =
    values === undefined
      ? "later"
      : values.length <= UNROLLING.wished.trips && (isConstant || !s.request.wary)
        ? "freely"
        : "if needed";
  for (; ; unrolls = "if needed") {
    undo();
    const open: OpenLoop = { variables: [], unrolls, bounds, below: staysBelow(counting, bounds) };
    try {
      return rolled(s, counting, bounds, place, open, body);
    } catch (thrown) {
      if (!(thrown instanceof Unroll) || thrown.loop !== open) throw thrown;
      undo();
      for (const bound of bounds) demandConstant(s, bound);
      if (unrolled(UNROLLING[thrown.needed ? "needed" : "wished"].size)) return;
    }
  }
}

function staysBelow({ test }: Counting, [first, limit, step]: readonly Expr[]): string | undefined {
  return test === "<" &&
    boundsOf(first).integer &&
    boundsOf(first).low >= 0 &&
    Number.isInteger(numberIn(step)) &&
    numberIn(step)! > 0
    ? keyOf(limit)
    : undefined;
}

function rolled(
  s: Specialiser,
  { name, test, changing = [] }: Counting,
  [first, limit, step]: readonly Expr[],
  place: Place,
  open: OpenLoop,
  body: (counter: Expr) => void,
): void {
  const counter = s.program.variable(name, "number");
  open.variables.push(counter);
  const iteration = iterate(s, open, changing, () => body(read(counter)));
  iteration.close({ kind: "count", counter, first, test, limit, step, place, body: iteration.body });
}

// The state shared by the functions that turn a description, and the values that it meets, into a Program.
import type { Pattern, Term } from "../../runtime/compiled/description";
import type { KernelReference, Obstacle, Place, Request, Slot } from "../../runtime/compiled/variant";
import type { Expr, Statement, Variable } from "../ir/nodes";
import { constant } from "../ir/build";
import { Program } from "../ir/program";
import { Flow, JUMPED } from "./flow";
import type { Exit } from "./flow";
import { GuardBuilder } from "./guard";
import type { Room } from "./home";
import { demandConstant, isInvariant } from "./invariants";
import { ABANDONED, BLOCKED, wordsOf } from "./obstacles";
import type { ObstacleName } from "./obstacles";
import { textOf } from "./syntax";
import type { Turn } from "./turn/turn";
import type { Binder, Cell, Closure, Scope, Value } from "./values";

/** A captured variable, which `read` and `write` are links to, or a field, that the kernel assigns. */
export interface Written {
  readonly owner: unknown;
  readonly key?: string;
  readonly name?: string;
  readonly read?: number;
  readonly write?: number;
  readonly room: Room;
  /** Whether a turn gives it arrays or objects from outside. */
  readonly isSwapped?: boolean;
}

/** What one pass over the nest found out too late, and the next knows from its start. */
export class Hindsight {
  readonly written: Written[] = [];
  /** The captured arrays that are both written and indexed by a variable, so that every access must go to memory. */
  readonly tabled = new Set<unknown>();
  /** How the arrays that a place makes must be held, where their lengths do not tell. */
  readonly placements = new Map<object, "memory" | "variables">();
}

/** How the kernel keeps a `Written`, and the step and key through which it is stored at the end. */
export interface Kept {
  readonly cell: Cell;
  sink?: { readonly target: Slot; readonly key: number | string; readonly owner?: Slot; readonly reader?: Slot };
}

/** A call being inlined. */
export interface Activation {
  readonly closure: Closure;
  readonly exit: Exit;
  /** Where `break` and `continue` go, innermost last. */
  readonly jumps: { readonly labels: readonly string[]; readonly breaks: Exit; readonly continues?: Exit }[];
  scope: Scope;
  /** Where an optional chain ends. */
  chain?: Exit;
}

/** A loop whose body is being specialised once for all its iterations. */
export interface OpenLoop {
  /** Its counter, and what it carries. */
  readonly variables: Variable[];
  /** Whether it could be unrolled instead: freely, at a cost, or once the loops that its `bounds` change with are. */
  readonly unrolls: "freely" | "if needed" | "later" | "never";
  readonly bounds?: readonly Expr[];
  /** For a loop that counts up from 0 or more, the key of what it stays below. */
  readonly below?: string;
}

const copyOf = (references: readonly KernelReference[]): KernelReference[] =>
  references.map(reference => ({
    ...reference,
    within: [...reference.within],
    subscripts: reference.subscripts.map(subscript => ({ ...subscript })),
  }));

/** In terms and statements evaluated, those of attempts given up included. */
const MOST_WORK = 600_000;
const MOST_STATEMENTS = 40_000;

export class Specialiser {
  readonly program: Program;
  readonly guard: GuardBuilder;
  readonly flow: Flow;
  readonly obstacles: Obstacle[] = [];
  readonly calls: Activation[] = [];
  readonly loops: OpenLoop[] = [];
  /** Runs before all else. */
  readonly prologue: Statement[] = [];
  readonly kept = new Map<Written, Kept>();
  /** The steps that read captured variables which some code can assign, and which of those that the kernel assigns each is. */
  readonly variables = new Map<Slot, Written | undefined>();
  readonly binders = new Map<Slot, Binder>();
  /** The private fields that are read, which no step names. */
  readonly privates: { readonly owner: Slot; readonly key: string }[] = [];
  /** The slots of the captured arrays that are indexed by a variable, and of those that are written. */
  readonly indexed = new Set<Slot>();
  readonly changed = new Set<Slot>();
  /** The slot that has each variable's value, or false for one that changes within the nest. */
  readonly invariants = new Map<Variable, Slot | boolean>();
  /** The counters of the outermost construct. */
  readonly iteration: Expr[] = [];
  /** Set if it is a time loop's. */
  turn: Turn | undefined = undefined;
  /** The innermost level around the code being specialised. */
  level = -1;
  line: number;
  /** What is being evaluated, for messages. */
  term: Term | Pattern | undefined;
  /** Set when this pass has added to `hindsight`, so that its result is void. */
  stale = false;
  private work = 0;

  constructor(
    readonly request: Request,
    readonly hindsight: Hindsight,
  ) {
    this.program = new Program(request.mode === "cautious" ? "dense" : request.mode);
    this.guard = new GuardBuilder(request.inspector, request.wary);
    this.flow = new Flow(this.program);
    this.line = request.line;
  }

  get call(): Activation {
    return this.calls[this.calls.length - 1];
  }

  get place(): Place {
    return { file: this.call?.closure.unit.source.file ?? this.request.file, line: this.line };
  }

  /** The source of a term, between backquotes. */
  quote(term = this.term): string {
    return term === undefined || this.call === undefined
      ? "the loop"
      : `\`${textOf(term, this.call.closure.unit.source)}\``;
  }

  note(name: ObstacleName, values?: Readonly<Record<string, string>>, place = this.place): void {
    this.obstacles.push({ ...place, ...wordsOf(name, { code: this.quote(), ...values }) });
  }

  refuse(name: ObstacleName, values?: Readonly<Record<string, string>>): never {
    this.note(name, values);
    throw name === "RECURSIVE" || name === "TOO_LARGE" ? ABANDONED : BLOCKED;
  }

  /** Counts a step of work, so that specialising always ends. */
  tick(): void {
    if (++this.work > MOST_WORK || this.flow.size > MOST_STATEMENTS) this.refuse("TOO_LARGE");
  }

  inScope<T>(body: () => T): T {
    const { call } = this;
    const outer = call.scope;
    call.scope = { cells: new Map(), parent: outer };
    try {
      return body();
    } finally {
      call.scope = outer;
    }
  }

  cellOf(variable: number): Cell | undefined {
    let scope: Scope | undefined = this.call.scope;
    while (scope !== undefined && !scope.cells.has(variable)) scope = scope.parent;
    return scope?.cells.get(variable);
  }

  declare(variable: number, value: Value): void {
    this.call.scope.cells.set(variable, this.flow.cell(this.call.closure.unit.source.names[variable] ?? "this", value));
  }

  /** A branch. If one side meets an obstacle, and the guard can tell that it is not taken, it is left out. */
  branch(test: Expr, yes: () => Value | void, no: () => Value | void): Value {
    const { flow, obstacles } = this;
    if (this.turn?.isBetweenNests) return this.turn.branch(test, yes, no);
    if (test.kind === "constant" || !isInvariant(this, test)) return flow.branch(test, yes, no);
    const before = obstacles.length;
    const undo = this.checkpoint();
    try {
      const value = flow.branch(test, yes, no);
      if (obstacles.length === before) return value;
    } catch (thrown) {
      if (obstacles.length === before || (thrown !== BLOCKED && thrown !== JUMPED)) throw thrown;
    }
    undo();
    return flow.branch(constant(demandConstant(this, test) as boolean), yes, no);
  }

  /** Returns a function that undoes all that is specialised from now on. */
  checkpoint(): () => void {
    const { flow, program } = this;
    const { size, statements } = flow;
    const state = flow.state.copy();
    const references = copyOf(program.references);
    const lists = [
      statements,
      program.levels,
      program.faults,
      this.guard.used,
      this.obstacles,
      ...flow.exits.map(exit => exit.edges),
    ];
    const lengths = lists.map(list => list.length);
    return () => {
      lists.forEach((list, position) => (list.length = lengths[position]));
      program.references = copyOf(references);
      flow.state = state.copy();
      flow.size = size;
    };
  }
}

/** What a value is, for a message. */
export function kindInWords(value: Value): string {
  switch (value.kind) {
    case "scalar":
      return `a ${value.expr.type}`;
    case "known":
      return typeof value.value === "string" ? "a string" : `${value.value}`;
    case "text":
      return "a string";
    case "closure":
    case "builtin":
      return "a function";
    case "location":
      return "a location";
    case "moving":
      return "a loop header";
    case "scratch":
      return "an array";
    case "made":
      return value.type === "object" ? "an object" : "an array";
    case "outer":
    case "item":
      return `\`${value.name}\``;
    default:
      return "values of several kinds";
  }
}

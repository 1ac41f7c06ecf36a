// Shows stand-ins to the specialiser, as the runtime shows it real values.
import type ts from "typescript";
import { literalOf, valueOfLiteral } from "../../runtime/compiled/description";
import type { Described, Description } from "../../runtime/compiled/description";
import { OPERATORS } from "../../runtime/compiled/operators";
import type { Inspector, Step, Trait } from "../../runtime/compiled/variant";
import { symbolOf } from "../analyze/recognize";
import { descriptionOf, isDescribable, sourceOf } from "../describe/describe";
import { LinkTable } from "../describe/links";
import { Column, itemsOf } from "./columns";
import { evaluate } from "./evaluate";
import { ABSENT, Guess, StandIn, fieldOf, listOf, orUndefined, plain } from "./stand-in";
import type { Closure, Primitive, Value } from "./stand-in";
import { cellLengthOf, headerStandIn, inquire, rangeStandIn } from "./standard";
import type { World } from "./world";

class DescribedStandIn extends StandIn implements Described {
  constructor(
    private readonly description: Description,
    readonly table: LinkTable,
    closure: Closure | undefined,
  ) {
    super(`described ${description.id}`, { closure });
  }

  describe(): Description {
    return this.description;
  }
}

export class SourceInspector implements Inspector {
  /** The choices that the answer rests on. */
  readonly notes = new Set<string>();
  /** By name, the files of the functions that have been described. */
  readonly files = new Map<string, ts.SourceFile>();
  private readonly descriptions = new Map<StandIn, StandIn>();

  constructor(private readonly world: World) {}

  readonly read = (value: Value | typeof ABSENT): Primitive | StandIn => {
    if (value instanceof Guess && value.note !== undefined) this.notes.add(value.note);
    return plain(orUndefined(value));
  };

  traitOf(value: unknown): Trait {
    return value instanceof StandIn ? value.trait : value === null ? "null" : typeof value;
  }

  perform(step: Step, values: readonly unknown[], steps: readonly Step[]): unknown {
    const operands = step.operands.map(slot => values[slot] as Primitive | StandIn);
    if (step.operation === "aliased") {
      const variable = this.variableAt(step.operands[1], values, steps);
      return variable !== undefined && variable === this.variableOf(operands[0], step.detail as number);
    }
    try {
      return this.read(this.operate(step, operands));
    } catch {
      // As at run time, where a step may be applied to a value of the wrong kind.
      return new StandIn("throws");
    }
  }

  describedOf(value: StandIn): StandIn {
    if (!this.descriptions.has(value)) this.descriptions.set(value, this.describe(value));
    return this.descriptions.get(value)!;
  }

  private operate(
    { operation, detail, pinned }: Step,
    operands: readonly (Primitive | StandIn)[],
  ): Value | typeof ABSENT {
    const a = operands[0] as StandIn;
    const b = operands[1];
    switch (operation) {
      case "constant":
        return valueOfLiteral(pinned!) as Primitive;
      case "description":
        return this.describedOf(a);
      case "link":
        return this.link(a as DescribedStandIn, detail as number, b);
      case "field":
        return a.get(String(b));
      case "own":
        return a.get(String(detail));
      case "has":
        return a.get(String(b)) !== ABSENT;
      case "writable":
        return operands.length === 1 || a.get(String(b)) !== ABSENT;
      case "prototype":
        return a.parts.prototype?.() ?? null;
      case "plain":
        return a.parts.prototype === undefined;
      case "keys":
        return JSON.stringify(a.parts.keys?.() ?? []);
      case "inquiry":
        return inquire(a, detail as string | undefined, operands.slice(1));
      case "singleton":
        return headerStandIn();
      case "sequential":
        return rangeStandIn(a);
      case "operator":
        return OPERATORS[detail as string](...operands);
      case "list":
        return listOf("list", operands.length, k => operands[k]);
      case "scratch":
        return new StandIn("scratch");
      case "apart":
        return true;
      case "holes":
        return false;
      case "items":
        return itemsOf(a, detail !== undefined, this.read);
      case "pluck": {
        const fields = (a as Column).values.map(item => this.read(fieldOf(item, String(b))));
        return new Column(fields, detail === undefined ? undefined : "number");
      }
      case "starts":
      case "tags":
      case "distances":
        return new Column((a as Column).values.map((_, k) => k));
      case "only":
        return (a as Column).only(detail as number);
      case "first":
        return (a as Column).values[0];
      case "cellLength":
        return cellLengthOf(a);
      case "pace":
      case "given":
      case "aliased":
        return undefined;
    }
  }

  private describe({ parts: { closure, result } }: StandIn): StandIn {
    const { context, program } = this.world;
    const table = new LinkTable();
    if (result !== undefined) {
      const body = [["return", 0, literalOf(result.value)]] as const;
      const code = { name: "", line: 0, form: "arrow", parameters: [], hoisted: [], body } as const;
      return new DescribedStandIn(descriptionOf({ file: "", names: [], code }), table, undefined);
    }
    if (closure === undefined || !isDescribable(context, closure.node)) return new StandIn("undescribed");
    const source = sourceOf(context, closure.node, table, program.getCompilerOptions());
    this.files.set(source.file, closure.node.getSourceFile());
    return new DescribedStandIn(descriptionOf(source), table, closure);
  }

  private link({ table, parts }: DescribedStandIn, number: number, object: Value): Value | typeof ABSENT {
    const { world } = this;
    const { node, environment } = parts.closure!;
    const link = table.links[number];
    if (link.kind === "read") return evaluate(world, link.node, environment);
    if (link.kind === "readPrivate") return fieldOf(object, link.name);
    if (link.kind === "privateMethod") return world.declared(link.method, environment);
    return world.declared(world.context.ts.isClassLike(node) ? node : node.parent, environment);
  }

  private variableAt(slot: number, values: readonly unknown[], steps: readonly Step[]): ts.Node | undefined {
    const step = steps[slot] as Step | undefined;
    return step?.operation === "link" ? this.variableOf(values[step.operands[0]], step.detail as number) : undefined;
  }

  /** The declaration of the variable that a link reads or assigns. */
  private variableOf(described: unknown, number: number): ts.Node | undefined {
    const link = described instanceof DescribedStandIn ? described.table.links[number] : undefined;
    return link?.kind === "read" || link?.kind === "write"
      ? symbolOf(this.world.context, link.node)?.valueDeclaration
      : undefined;
  }
}

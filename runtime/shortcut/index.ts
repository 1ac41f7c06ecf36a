// Writes out, for one variant of a nest, what an entry does: its guard, the test of the last plan, and the kernel's
// arguments. V8 takes about as long for each operation of unoptimised code, so this saves the many that only interpret lists.
import { chain } from "../chain/chain";
import { area } from "../compiled/area";
import { shareOf } from "../compiled/chainer";
import { excessBytes } from "../compiled/copying";
import type { LoadedKernel } from "../compiled/kernel";
import { runsOf } from "../compiled/plan";
import type { Placed, Plan } from "../compiled/plan";
import type { Shortcut, ShortcutRequest } from "../compiled/shortcut";
import { TYPED_ARRAYS } from "../memory/dtype";
import { world } from "../model/world";
import { observers } from "../observe/observer";
import { GuardText } from "./guard-text";
import { narrowerOf, wholeOf } from "./narrow";
import { ReentryText } from "./reentry";
import { Script } from "./script";

/** A longer guard takes longer to compile than it is likely to save. */
const MOST_STEPS = 400;

/** Undefined for a kernel whose entries need more than a shortcut does. */
export function makeShortcut(request: ShortcutRequest): Shortcut | undefined {
  const { candidate, kernel } = request;
  if (candidate.gathers || !kernel.planner.keeps) return undefined;
  return candidate.variant.guard.length > MOST_STEPS ? undefined : new ShortcutText(request).evaluate();
}

/** The text of one level or array: what it keeps of a plan, and whether an entry fits that. */
interface Part {
  readonly kept: Readonly<Record<string, string>>;
  readonly fits: string;
}

class ShortcutText {
  private readonly script = new Script();
  private readonly guard: GuardText;
  private readonly kernel: LoadedKernel;
  private readonly headers: readonly string[];

  constructor(private readonly request: ShortcutRequest) {
    this.guard = new GuardText(request, this.script);
    this.kernel = request.kernel;
    this.headers = this.kernel.kernel.levels.map(({ header }) => this.guard.value(header));
  }

  evaluate(): Shortcut | undefined {
    const { script, guard, kernel, headers, request } = this;
    const { depth, isAt, next, candidate, chainer } = request;
    const name = (value: unknown): string => script.name(value);
    const { arrays } = kernel.planner;
    const reentry = new ReentryText(kernel, guard, script);
    const parts = [
      this.whole(),
      ...headers.map((_, l) => this.level(l)),
      ...arrays.map((own, r) => this.array(own, r)),
    ];
    const kept = [...parts, reentry].flatMap(part => Object.entries(part.kept));
    const inputs = guard.list();
    const hasTables = kernel.tables.length > 0;
    const unfinished = (status: string): string =>
      `{ candidate: ${name(candidate)}, status: ${status}, inputs: ${inputs} }`;
    const isWatched = `${name(observers)}.loop !== undefined`;
    const idle = `return ${isWatched} ? ${unfinished("undefined")} : "done";`;
    const bytes = headers.map(header => ` * ${name(shareOf)}(${header})`).join("");
    return script.evaluate(`
      var ${["plan", ...guard.kept, ...kept.map(([variable]) => variable)]};
      function adopt(inputs) {
        const found = ${name(densePlan)}(${name(kernel)}, inputs);
        if (found === undefined) return false;
        plan = found;
        ${kept.map(([variable, value]) => `${variable} = ${value};`).join("\n")}
        return true;
      }
      return (operands, links) => {
        if (${name(chain)}.starter !== undefined || operands.length !== ${isAt ? 3 : depth + 1}) return undefined;
        var ${[...guard.locals, ...arrays.map((_, r) => `storage${r}`)]};
        ready: try {
          guard: {
            ${guard.statements.join("\n")}
            if (!(${parts.map(part => part.fits).join(" && ")}) && !adopt(${inputs})) return undefined;
            ${arrays.map((own, r) => this.storage(own, r)).join("\n")}
            if ((${this.sharedStorage()}) && ${name(kernel)}.obstacleIn(plan, ${inputs}) !== undefined) return undefined;
            if (isCut && whole === undefined) plan.runs = [${headers.map((header, l) => `${name(runsOf)}(level${l}, ${header})`)}];
            var isReentry = ${reentry.test()};
            ${hasTables ? `var inputs; if (!isReentry && ${name(excessBytes)}(${name(kernel)}, plan, (inputs = ${inputs})) > 0) return undefined;` : ""}
            if (${name(chain)}.isOpen) {
              if (isLarge && !${name(chain)}.isHopeless() && !${name(chainer)}.forgoes(isCut ? bytes${bytes} : bytes)) return undefined;
              ${name(chain)}.noteLoop();
            }
            if (whole !== undefined) {
              ${reentry.open("whole")}
              ${headers.map((_, l) => this.narrowing(l, idle)).join("\n")}
            } else if (isCut ? ${name(kernel)}.isIdle(plan) : isIdle) ${idle}
            else ${reentry.open("plan")}
            ${hasTables ? `if (isReentry) { ${reentry.tables()} } else ${name(kernel)}.writeTables(inputs);` : ""}
            break ready;
          }
          return ${next === undefined ? "undefined" : `${name(next)}(operands, links)`};
        } catch {
          return undefined;
        }
        ${this.writes().join("\n")}
        const status = isReentry ? entry(origin) : ${name(kernel)}.call();
        return ${kernel.kernel.outputs.length > 0} || status !== 0 || ${isWatched} ? ${unfinished("status")} : "done";
      };`);
  }

  private whole(): Part {
    const { script, request } = this;
    const own = script.name(world);
    return {
      kept: {
        active: "plan.active",
        atLocation: "plan.atLocation",
        isCut: "plan.isCut",
        // What tables cost to copy is weighed by the runs.
        whole: this.kernel.tables.length > 0 ? "undefined" : `${script.name(wholeOf)}(plan)`,
        isIdle: `${script.name(this.kernel)}.isIdle(plan)`,
        bytes: `${script.name(request.chainer)}.wholeBytes(plan, inputs)`,
        isLarge: `${script.name(chain)}.isLarge(bytes)`,
      },
      fits: `${own}.active === active && ${own}.atLocation === atLocation`,
    };
  }

  private level(l: number): Part {
    const slot = this.kernel.kernel.levels[l].header;
    const own = this.headers[l];
    const input = `inputs[${slot}]`;
    const isHeader = this.isHeader(l);
    const range = {
      [`level${l}`]: `plan.levels[${l}]`,
      [`range${l}`]: isHeader ? `${input}.range` : input,
      [`dimension${l}`]: `range${l}.dimension`,
    };
    const isFree = `!dimension${l}?.bound`;
    if (!isHeader) return { kept: range, fits: `${own} === range${l} && ${isFree}` };
    const hasSameBounds = `${own}.first === first${l} && ${own}.count === count${l}`;
    return {
      kept: {
        ...range,
        [`first${l}`]: `${input}.first`,
        [`count${l}`]: `${input}.count`,
        [`step${l}`]: `${input}.step`,
        [`run${l}`]: `level${l}.runs[0]`,
      },
      fits: `${own}.range === range${l} && ${own}.step === step${l} && ((isCut && step${l} === 1) || (${hasSameBounds})) && ${isFree}`,
    };
  }

  /** `idle` is the statement for a nest that has nothing to do. */
  private narrowing(l: number, idle: string): string {
    if (!this.isHeader(l)) return "";
    const narrows = `${this.script.name(narrowerOf(this.kernel.layout.levels[l]))}(run${l}, ${this.headers[l]})`;
    return `if (step${l} === 1 && !${narrows}) ${l < this.request.depth ? idle : ";"}`;
  }

  private isHeader(l: number): boolean {
    return this.request.candidate.variant.guard[this.kernel.kernel.levels[l].header].trait === "header";
  }

  private array(array: Placed, r: number): Part {
    const own = this.guard.value(array.array);
    const writers = writersOf(array).map(w => [`writer${r}_${w}`, `plan.writers[${r}][${w}]`]);
    return {
      kept: { [`layout${r}`]: `plan.layouts[${r}]`, [`base${r}`]: `plan.bases[${r}]`, ...Object.fromEntries(writers) },
      fits: `${own}.layout === layout${r} && ${own}.live`,
    };
  }

  /** The general entry spares a new array the zeros that the kernel would overwrite. */
  private storage({ array, position }: Placed, r: number): string {
    const own = `(storage${r} = ${this.guard.value(array)}.storage)`;
    return this.kernel.kernel.overwrites.includes(position)
      ? `if (${own}.stale !== undefined || storage${r}.start < 0) return undefined;`
      : `if (${own}.address < 0) return undefined;`;
  }

  /** Whether a written array has the storage of another, without which only a view can overlap one. */
  private sharedStorage(): string {
    if (this.kernel.tables.some(({ form }) => form === "view")) return "true";
    const { arrays } = this.kernel.planner;
    const firstUse = (slot: number): string => `storage${arrays.findIndex(({ array }) => array === slot)}`;
    const pairs = arrays
      .filter(({ written }) => written)
      .flatMap(own =>
        arrays.flatMap(({ array }) => (array === own.array ? [] : `${firstUse(own.array)} === ${firstUse(array)}`)),
      );
    return [...new Set(pairs)].join(" || ") || "false";
  }

  private writes(): string[] {
    const { script, guard, kernel } = this;
    const { layout } = kernel;
    const cells = script.name(area().cells);
    const scalars = kernel.kernel.scalars.map(
      ({ input, type }, s) =>
        `${type === "bigint" ? script.name(area().bigCells) : cells}[${layout.scalars + s}] = ${type === "boolean" ? "+" : ""}${guard.value(input)};`,
    );
    const addresses = kernel.planner.arrays.flatMap((array, r) => {
      const own = guard.value(array.array);
      const size = TYPED_ARRAYS[array.dtypes[0]].BYTES_PER_ELEMENT;
      return [
        `${cells}[${layout.references[array.position]}] = storage${r}.start + (${own}.offset + base${r}) * ${size};`,
        ...writersOf(array).map(
          w => `if (${own}.copies.writer !== writer${r}_${w}) ${own}.noteWrite(writer${r}_${w});`,
        ),
      ];
    });
    return [...scalars, ...addresses];
  }
}

const writersOf = ({ written, within }: Placed): number[] => (written ? within.map((_, w) => w) : []);

/** Throws as `planFor` does. Undefined where the nest needs a general kernel. */
function densePlan(kernel: LoadedKernel, inputs: readonly unknown[]): Plan | undefined {
  const plan = kernel.planner.planFor(inputs);
  return plan.sparse === undefined || kernel.mode === "general" ? plan : undefined;
}

// An entry to native code with the plan of the one before. It needs none of the area's bookkeeping, as nothing is copied for it.
import { MOST_COPIED_FOR_NATIVE, area } from "../compiled/area";
import type { LoadedKernel } from "../compiled/kernel";
import { DIMENSION } from "../compiled/kernel-area";
import { TYPED_ARRAYS } from "../memory/dtype";
import type { GuardText } from "./guard-text";
import type { Script } from "./script";

export class ReentryText {
  /** With their values for a new plan. */
  readonly kept: Readonly<Record<string, string>> = { entry: "undefined", origin: "0", image: "undefined" };

  constructor(
    private readonly kernel: LoadedKernel,
    private readonly guard: GuardText,
    private readonly script: Script,
  ) {}

  /** The value of `isReentry`. */
  test(): string {
    const { tables, mode, engines } = this.kernel;
    if (engines.policy === undefined || mode === "remote" || tables.some(({ form }) => form !== "typed"))
      return "false";
    const tests = tables.map(({ array, written }) => {
      const table = this.guard.value(array);
      const isOwn = `${table}.buffer instanceof ${this.script.name(ArrayBuffer)}`;
      return `${table}.byteLength > ${MOST_COPIED_FOR_NATIVE}${written ? ` && ${isOwn}` : ""}`;
    });
    return ["entry !== undefined", ...tests].join(" && ");
  }

  /** A statement in place of the kernel's `open`. */
  open(plan: string): string {
    const kernel = this.script.name(this.kernel);
    return `if (isReentry) ${this.script.name(area().words)}.set(image, ${2 * this.kernel.layout.levels[0]});
      else {
        ${kernel}.open(${plan});
        if (${kernel}.wasNative && (image = ${plan}.image) !== undefined) {
          entry = ${kernel}.engines.native();
          origin = ${kernel}.origin;
        }
      }`;
  }

  /** Statements in place of `writeTables`. The nest's closures keep the typed arrays alive. */
  tables(): string {
    const { kernel, script } = this;
    const cells = script.name(area().cells);
    const addressOf = script.name(kernel.engines.policy?.native.addressOf);
    const statements = kernel.tables.map(({ array, position, dtypes }) => {
      const table = this.guard.value(array);
      const cell = kernel.layout.references[position];
      return `${cells}[${cell}] = ${addressOf}(${table}) - origin;
        ${cells}[${cell + 1 + DIMENSION.stride}] = ${TYPED_ARRAYS[dtypes[0]].BYTES_PER_ELEMENT};
        ${cells}[${cell + 1 + DIMENSION.high}] = ${table}.length - 1;`;
    });
    return statements.join("\n");
  }
}

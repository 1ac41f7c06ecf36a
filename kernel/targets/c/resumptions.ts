// A turn's function keeps in a frame, over each yield, the locals that are set above it and used below. No yield is in a loop,
// so those are all that can be live.
import { isVector } from "../../lower/code";
import type { Local } from "../../lower/code";

const SCALAR_BYTES = 8;
const MOST_VECTOR_BYTES = 64;

interface Yield {
  readonly status: number;
  readonly answer: Local;
  readonly earlier: ReadonlySet<Local>;
  readonly live: Set<Local>;
}

/** It is told of the locals in the order of the text. */
export class Resumptions {
  frameBytes = 0;
  private readonly assigned = new Set<Local>();
  /** By the lines that stand for them. */
  private readonly yields = new Map<string, Yield>();

  noteSet(local: Local): void {
    this.assigned.add(local);
  }

  noteUse(local: Local): void {
    for (const { earlier, live } of this.yields.values()) if (earlier.has(local)) live.add(local);
  }

  /** A line that `functionOf` will replace. */
  yield(status: number, answer: Local): string {
    const line = `yield ${status}`;
    if (this.yields.has(line)) throw new Error("a yield has been copied");
    this.yields.set(line, { status, answer, earlier: new Set(this.assigned), live: new Set() });
    this.noteSet(answer);
    return line;
  }

  functionOf(declarations: readonly string[], lines: readonly string[]): string {
    return [
      "int run(char *heap, int resumed, float64 answer, char *frame) {",
      ...declarations,
      ...[...this.yields.values()].map(({ status }) => `if (resumed == ${status}) goto r${status};`),
      ...lines.flatMap(line => (this.yields.has(line) ? this.linesOf(this.yields.get(line)!) : line)),
      "}",
    ].join("\n");
  }

  private linesOf({ status, answer, live }: Yield): string[] {
    let end = 0;
    const places = [...live].map(({ id, type }) => {
      const place = `frame + ${end}`;
      end += isVector(type) ? MOST_VECTOR_BYTES : SCALAR_BYTES;
      return { name: `v${id}`, place };
    });
    this.frameBytes = Math.max(this.frameBytes, end);
    return [
      ...places.map(({ name, place }) => `__builtin_memcpy(${place}, &${name}, sizeof ${name});`),
      `return ${status};`,
      `r${status}: v${answer.id} = answer;`,
      ...places.map(({ name, place }) => `__builtin_memcpy(&${name}, ${place}, sizeof ${name});`),
    ];
  }
}

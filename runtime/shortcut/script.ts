/** The text of a generated function. Values reach it by names of its own, so none of the program's text is in it. */
export class Script {
  private readonly values = new Map<unknown, string>();

  /** The name under which the text finds a value. */
  name(value: unknown): string {
    // A Map takes the two zeros for one.
    if (Object.is(value, -0)) return "(-0)";
    // V8 compares the names of properties by their addresses, and other strings letter by letter.
    if (typeof value === "string") value = Object.keys({ [value]: 0 })[0];
    if (!this.values.has(value)) this.values.set(value, `c${this.values.size}`);
    return this.values.get(value)!;
  }

  /** What `body` returns. Undefined where Node has been told to make no code from strings. */
  evaluate<Result>(body: string): Result | undefined {
    try {
      return new Function(...this.values.values(), `"use strict";\n${body}`)(...this.values.keys()) as Result;
    } catch (error) {
      if (error instanceof EvalError) return undefined;
      throw error;
    }
  }
}

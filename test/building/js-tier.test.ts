// The JavaScript loops behave as the library does, whatever the types claim.
import { hpts, outputOf, project } from "../support/programs";

const PROGRAM = `import { CollapsedRange, collect, overall, print, zeros } from "hpts";
  const x = new CollapsedRange(3);
  function attempt(name: string, run: () => unknown): void {
    try {
      print(name, String(run()));
    } catch (error) {
      print(name, (error as { code?: string }).code ?? (error as Error).message);
    }
  }
  const loose = (text: string) => JSON.parse(text);

  attempt("swapped", () => {
    const state = { u: zeros([x]), v: zeros([x]) };
    const swap = () => ([state.u, state.v] = [state.v, state.u]);
    overall(x, i => { state.u.set(i, i.index + 1); swap(); });
    return [collect(state.u), collect(state.v)].join(" ");
  });
  attempt("unset", () => {
    let late: ReturnType<typeof make> | undefined;
    const make = () => zeros([x]);
    overall(x, i => { late ??= make(); late.set(i, 7); });
    return collect(late!);
  });
  attempt("getter", () => {
    const both = [zeros([x]), zeros([x])];
    let reads = 0;
    const owner = { get next() { return both[reads++ % 2]; } };
    overall(x, i => { const { next } = owner; next.set(i, 1); });
    return [reads, ...both.map(each => collect(each))].join(" ");
  });
  attempt("dotted", () => {
    const o = { a: { b: zeros([x]) }, "a.b": zeros([x]) };
    overall(x, i => { o.a.b.set(i, 1); o["a.b"].set(i, 2); });
    return [collect(o.a.b), collect(o["a.b"])].join(" ");
  });
  attempt("identity", () => {
    let same = 0;
    overall(x, i => { const here = i; if (new Set([i]).has(here)) same++; });
    return same;
  });
  attempt("accumulator", () => {
    let total = 0;
    try {
      overall(x, i => { total += 0.5; if (i.index === 1) throw new Error("stop"); });
    } catch {}
    return total;
  });
  attempt("watched", () => {
    let total = 0;
    const seen: number[] = [], look = () => seen.push(total);
    overall(x, () => { total += 0.5; look(); });
    return seen;
  });
  attempt("promise", () => {
    const visit: () => void = async () => undefined;
    overall(x, () => visit());
  });
  attempt("element", () => { const a = zeros([x], { dtype: "int64" }); overall(x, i => a.set(i, loose("3"))); });
  attempt("subscript", () => { const a = zeros([x, 2]); overall(x, i => a.set(i, loose('"1"') as number, 1)); });
  attempt("extent", () => { const a = zeros([x, 2]); overall(x, 2, (i, c) => a.set(i, c, c.index)); return collect(a); });
  attempt("disposed", () => { const a = zeros([x]); overall(x, i => { a.set(i, 1); a[Symbol.dispose](); }); });`;

test("guesses, aliases, accumulators and bad values", () => {
  const cwd = project({ "app.ts": PROGRAM });
  const outputOn = (tier: string) => outputOf(hpts(["run", "-n", "1", "app.ts"], { cwd, env: { HPTS_TIER: tier } }));
  const output = outputOn("js");
  expect(output).toBe(outputOn("library"));
  expect(output.trim().split("\n")).toEqual([
    "swapped 0,2,0 1,0,3",
    "unset 7,7,7",
    "getter 3 1,0,1 0,1,0",
    "dotted 1,1,1 2,2,2",
    "identity 3",
    "accumulator 1",
    "watched 0.5,1,1.5",
    "promise HPTS_ASYNC_BODY",
    "element HPTS_BAD_ELEMENT",
    expect.stringMatching(/^subscript HPTS_/),
    "extent 0,1,0,1,0,1",
    expect.stringMatching(/^disposed HPTS_/),
  ]);
});

import type { Chaining, LoopReport, Obstacle, Request } from "../runtime/compiled/variant";
import { chainingOf, lateFailureIn, obstacleToChaining } from "./analysis/chaining";
import { overwrittenBy } from "./analysis/overwrites";
import type { Program } from "./ir/program";
import { printProgram } from "./ir/print";
import { assertWellFormed } from "./ir/verify";
import { closeScopes } from "./passes/close-scopes";
import { collapse } from "./passes/collapse";
import { convertBranches } from "./passes/convert-branches";
import { fuseExactProducts } from "./passes/fuse-exact-products";
import { hoistChecks, hoistResumes } from "./passes/hoist-checks";
import { hoistInvariants } from "./passes/hoist-invariants";
import { inferBounds } from "./passes/infer-bounds";
import { inferIntegerInputs } from "./passes/infer-integer-inputs";
import { interchange } from "./passes/interchange";
import { jamRagged } from "./passes/jam-ragged";
import { keepInRegisters } from "./passes/keep-in-registers";
import { lowerInexactCounts } from "./passes/lower-inexact-counts";
import { reroll } from "./passes/reroll";
import { restructure } from "./passes/restructure";
import { shareLoads } from "./passes/share-loads";
import { simplify } from "./passes/simplify";
import { skipOtherColour } from "./passes/skip-other-colour";
import { splitLoops } from "./passes/split-loops";
import { hoistPasses, versionNests } from "./passes/turn-checks";
import { unroll } from "./passes/unroll";
import { unrollAndJam } from "./passes/unroll-and-jam";
import { validateExactness } from "./passes/validate-exactness";
import { validateResumes } from "./passes/validate-resumes";
import { vectorise } from "./passes/vectorise";
import { wrapComponents } from "./passes/wrap-components";
import { reportLoops } from "./report";
import type { GuardBuilder } from "./specialise/guard";
import { wordsOf } from "./specialise/obstacles";

export interface Optimised {
  readonly loops: readonly LoopReport[];
  readonly chaining: Chaining | string;
  readonly overwrites: readonly number[];
}

/** Makes a specialised program ready to emit, unless it has obstacles. */
export function optimise(program: Program, guard: GuardBuilder, request: Request): Obstacle[] | Optimised {
  const { dump, mode } = request;
  program.hasWideVectors = (request.vectorBytes ?? 0) > 16;
  let scopesClosed = false;
  function run<T>(name: string, pass: (program: Program) => T): T {
    const result = pass(program);
    dump?.(name, printProgram(program));
    if (dump !== undefined) assertWellFormed(program, scopesClosed);
    return result;
  }

  dump?.("specialise", printProgram(program));
  run("restructure", restructure);
  run("simplify", simplify);
  run("convertBranches", convertBranches);
  run("closeScopes", closeScopes);
  scopesClosed = true;
  run("simplify", simplify);
  inferIntegerInputs(program, (input, low, high) => guard.bound(input, low, high));
  inferBounds(program);
  run("lowerInexactCounts", lowerInexactCounts);
  run("simplify", simplify);
  run("hoistInvariants", hoistInvariants);
  const inexact = validateExactness(program);
  const chaining = chainingOf(program);
  const overwrites = request.isTurn ? [] : overwrittenBy(program);
  const unforeseen = request.isTurn ? run("hoistPasses", hoistPasses) : [];
  if (program.mode === "dense" && inexact.length === 0) {
    run("skipOtherColour", skipOtherColour);
    run("splitLoops", splitLoops);
  }
  if (request.isTurn) run("versionNests", versionNests);
  else if (mode === "dense") run("hoistChecks", hoistChecks);
  else run("hoistResumes", hoistResumes);

  const nest = { file: request.file, line: request.line };
  const obstacles = [
    ...inexact.map(({ what, place = nest, name = "" }) => ({ ...place, ...wordsOf(what, { name }) })),
    ...validateResumes(program, request.given.length - 1).map(({ file, line }) => ({
      file,
      line,
      ...wordsOf("GROWS"),
    })),
    ...unforeseen.map(({ file, line }) => ({ file, line, ...wordsOf("TURN", { what: "a branch with no kernel" }) })),
  ];
  if (obstacles.length > 0) return obstacles;

  let hindrances: ReturnType<typeof vectorise> = new Map();
  if (program.mode === "dense") {
    run("interchange", interchange);
    run("keepInRegisters", keepInRegisters);
    run("shareLoads", shareLoads);
    run("simplify", simplify);
    run("hoistInvariants", hoistInvariants);
    inferBounds(program);
    run("wrapComponents", wrapComponents);
    run("reroll", reroll);
    hindrances = run("vectorise", vectorise);
    run("collapse", collapse);
    run("unrollAndJam", unrollAndJam);
    // V8 runs out of registers for two rows.
    if (request.vectorBytes !== undefined) run("jamRagged", jamRagged);
    run("unroll", unroll);
    if (program.hasWideVectors) fuseExactProducts(program, inputs => guard.assumeSingles(inputs));
  }
  assertWellFormed(program, true);
  return {
    loops: reportLoops(program, hindrances),
    chaining: obstacleToChaining(program) ?? chaining,
    overwrites: lateFailureIn(program) === undefined ? overwrites : [],
  };
}

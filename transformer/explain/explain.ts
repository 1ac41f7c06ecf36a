// How each loop nest will run: the answer of the specialiser itself, on values made from the source.
import path from "node:path";
import type ts from "typescript";
import { compile } from "../../kernel/compile";
import type { LoopReport, Obstacle, Place, Variant } from "../../runtime/compiled/variant";
import type { Context } from "../analyze/context";
import { loopAt, obstacleInCall, obstacleToSplicing } from "../analyze/nests";
import { intrinsicOf } from "../analyze/recognize";
import { argumentsOf, lineOf, textOf } from "../analyze/syntax";
import type { Construct } from "../analyze/syntax";
import { evaluate } from "./evaluate";
import { SourceInspector } from "./inspector";
import { StandIn } from "./stand-in";
import { headerStandIn } from "./standard";
import { World } from "./world";

/** Its places have the full names of their files. */
export interface NestReport {
  /** The outermost `overall` or `at`. */
  readonly call: ts.CallExpression;
  readonly tier: "simd" | "wasm" | "js" | "library";
  /** What keeps the nest from the tier above; empty for `simd`. */
  readonly reason: string;
  readonly loops: readonly LoopReport[];
  /** What keeps it from having a kernel. */
  readonly obstacles: readonly Obstacle[];
  /** The values that the source does not settle, each with what it was taken to be. */
  readonly dependsOn: readonly string[];
}

const worlds = new WeakMap<ts.Program, World>();

/** A report on each outermost loop nest, in source order. */
export function explainNests(compiler: typeof ts, program: ts.Program, file: ts.SourceFile): NestReport[] {
  if (!worlds.has(program))
    worlds.set(program, new World({ ts: compiler, checker: program.getTypeChecker() }, program));
  return explainIn(worlds.get(program)!, file);
}

function explainIn(world: World, root: ts.Node): NestReport[] {
  const { context } = world;
  const reports: NestReport[] = [];
  function visit(node: ts.Node): void {
    const construct = loopAt(context, node);
    if (construct !== undefined) reports.push(explainNest(world, construct));
    else if (isSpreadLoop(context, node)) reports.push(asWritten(node, "its arguments are spread"));
    else node.forEachChild(visit);
  }
  root.forEachChild(visit);
  return reports;
}

const isSpreadLoop = (context: Context, node: ts.Node): node is ts.CallExpression =>
  context.ts.isCallExpression(node) &&
  argumentsOf(context, node) === undefined &&
  /^(?:Range\.)?overall$/.test(intrinsicOf(context, node) ?? "");

const placeOf = (node: ts.Node): Place => ({ file: node.getSourceFile().fileName, line: lineOf(node) });

function asWritten(call: ts.CallExpression, problem: string): NestReport {
  const obstacles = [{ ...placeOf(call), problem, fix: "Call it by name, with its ranges and its body written out" }];
  return { call, tier: "library", reason: problem, loops: [], obstacles, dependsOn: [] };
}

function explainNest(world: World, construct: Construct): NestReport {
  const { context } = world;
  const { call, inline } = construct;
  const obstacle = obstacleInCall(context, construct);
  if (obstacle !== undefined) return asWritten(call, obstacle);

  const inspector = new SourceInspector(world);
  const { kernel, obstacles: found } = specialise(world, inspector, construct);
  const here = placeOf(call);
  const located = <T extends Place>(place: T): T => ({
    ...place,
    file:
      place.file === path.basename(here.file) ? here.file : (inspector.files.get(place.file)?.fileName ?? here.file),
  });
  const dependsOn = [...inspector.notes];
  if (kernel !== undefined) {
    const loops = kernel.loops.map(loop => ({ ...located(loop), obstacles: loop.obstacles.map(located) }));
    const reason =
      kernel.tier === "simd"
        ? ""
        : inWords(
            loops.flatMap(loop => loop.obstacles),
            here,
          );
    return { call, tier: kernel.tier, reason, loops, obstacles: [], dependsOn };
  }

  const obstacles = found.map(located);
  const unspliced = obstacleToSplicing(context, construct);
  const inner = inline === undefined ? [] : explainIn(world, inline);
  const name = `the loop over ${inline?.parameters.at(-1)?.name.getText() ?? textOf(construct.headers.at(-1)!)}`;
  return {
    call,
    tier: unspliced === undefined ? "js" : "library",
    reason: unspliced === undefined ? inWords(obstacles, here) : `${unspliced}, and ${inWords(obstacles, here)}`,
    // The nests inside may still have kernels of their own.
    loops: inner.length > 0 ? inner.flatMap(report => report.loops) : [{ ...here, name, lanes: 1, obstacles }],
    obstacles,
    dependsOn: [...new Set([...dependsOn, ...inner.flatMap(report => report.dependsOn)])],
  };
}

function specialise(
  world: World,
  inspector: SourceInspector,
  { name, call, headers, body, inline }: Construct,
): Variant {
  const valueOf = (node: ts.Expression): unknown => inspector.read(evaluate(world, node, world.root));
  const code = valueOf(body);
  const given = [
    ...(name === "at" ? [headerStandIn()] : headers.map(valueOf)),
    inline !== undefined && code instanceof StandIn ? inspector.describedOf(code) : code,
  ];
  const file = path.basename(call.getSourceFile().fileName);
  return compile({ file, line: lineOf(call), inspector, given, mode: "dense", wary: false, emit: false });
}

/** The first obstacle, and where it is. */
function inWords([first]: readonly Obstacle[], nest: Place): string {
  if (first === undefined) return "";
  if (first.file !== nest.file) return `${first.problem} (${path.basename(first.file)}:${first.line})`;
  return first.line === nest.line ? first.problem : `${first.problem} (line ${first.line})`;
}

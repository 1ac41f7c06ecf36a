// Finds the statements that run nests again and again, within which the runtime may put those off to tile them. It keeps the
// arrays right by itself. What it cannot know of is a clock, an output or a wait, so calls that may come to one are paused for.
import type ts from "typescript";
import type { Context } from "../../analyze/context";
import { isResumable } from "../../analyze/functions";
import type { Callable } from "../../analyze/functions";
import { clusterOf } from "../../analyze/imports";
import { nestAt } from "../../analyze/nests";
import { someNode } from "../../analyze/syntax";
import type { Construct } from "../../analyze/syntax";
import { reachesHpts } from "../../analyze/usage";
import { CallFinder } from "./calls";
import type { CallSite, Calls, Root } from "./calls";
import type { Candidates } from "./candidates";
import { findTurns } from "./turns";

export interface TimeLoops {
  readonly loops: Set<ts.Node>;
  readonly paused: Set<ts.Node>;
  /** The loops, inner ones too, whose turns may be compiled whole. */
  readonly turning: Set<ts.Node>;
  /** The `at`s that are too brief to compile, but for the chain that they would end. */
  readonly briefNests: Map<ts.Node, Construct>;
}

export function findTimeLoops(
  context: Context,
  files: readonly ts.SourceFile[],
  candidates: () => Candidates,
): TimeLoops & { readonly calledInTurns: ReadonlySet<Callable> } {
  const { ts } = context;
  const canImport = (file: ts.SourceFile): boolean => reachesHpts(clusterOf(context, file));
  const loops = files.filter(canImport).flatMap(file => loopsIn(context, file));
  const finder = new CallFinder(context, candidates);
  const whole = callGraphOf(loops, root => finder.callsIn(root));
  const sweeping = closure(whole, ({ hasNest }) => hasNest);
  // Most of a program's loops come to no nest, and nothing more is asked of those.
  const sweepingLoops = loops.filter(loop => sweeping.has(loop));
  const graph = callGraphOf(sweepingLoops, root => whole.get(root)!);
  const isInterrupted = (root: Root): boolean =>
    graph.get(root)!.possibleInterruptions.some(node => finder.interrupts(node)) ||
    (ts.isFunctionLike(root) && isResumable(context, root));
  /** Whether it gets pauses of its own, so that its callers need none. */
  const isRewritten = (root: Root): boolean =>
    sweeping.has(root) && !isInterrupted(root) && !ts.isClassLike(root) && canImport(root.getSourceFile());
  const opaque = closure(
    new Map([...graph].filter(([root]) => !isRewritten(root))),
    ({ sites }, root) => isInterrupted(root) || sites.some(site => site.isOpaque),
  );
  const needsPause = ({ isOpaque, targets }: CallSite): boolean =>
    isOpaque || [...targets].some(target => opaque.has(target));

  const turns = findTurns(context, graph, sweepingLoops.filter(isRewritten));
  const found: TimeLoops = { loops: new Set(), paused: new Set(), turning: turns.loops, briefNests: new Map() };
  for (const loop of sweepingLoops.filter(isRewritten)) {
    const outer = ts.findAncestor(loop.parent, node => found.loops.has(node) || ts.isFunctionLike(node));
    if (outer === undefined || !found.loops.has(outer)) found.loops.add(loop);
  }
  const reached = new Set(found.loops as Set<Root>);
  for (const root of reached) {
    const { sites, briefNests } = graph.get(root)!;
    for (const nest of briefNests) found.briefNests.set(nest.call, nest);
    for (const site of sites) {
      if (needsPause(site)) found.paused.add(wholeChainOf(context, site.node));
      else for (const target of site.targets) reached.add(target);
    }
  }
  return { ...found, calledInTurns: turns.callees };
}

/** Those outside nests that call anything, outermost first. */
function loopsIn(context: Context, file: ts.SourceFile): ts.IterationStatement[] {
  const { ts } = context;
  const loops: ts.IterationStatement[] = [];
  const isInNest = (loop: ts.Node): boolean =>
    ts.findAncestor(loop, node => ts.isFunctionLike(node) && nestAt(context, node.parent) !== undefined) !== undefined;
  const visit = (node: ts.Node): void => {
    if (ts.isIterationStatement(node, false) && someNode(node, ts.isCallExpression) && !isInNest(node))
      loops.push(node);
    node.forEachChild(visit);
  };
  if (/\b(?:for|while)\b/.test(file.text)) visit(file);
  return loops;
}

function callGraphOf(starts: readonly Root[], callsIn: (root: Root) => Calls): Map<Root, Calls> {
  const graph = new Map<Root, Calls>();
  const roots = new Set(starts);
  for (const root of roots) {
    graph.set(root, callsIn(root));
    for (const { targets } of graph.get(root)!.sites) for (const target of targets) roots.add(target);
  }
  return graph;
}

/** The roots that pass the test, and those that may call them. */
function closure(graph: ReadonlyMap<Root, Calls>, test: (calls: Calls, root: Root) => boolean): Set<Root> {
  const callers = new Map<Root, Root[]>();
  const found = new Set<Root>();
  for (const [root, calls] of graph) {
    if (test(calls, root)) found.add(root);
    for (const { targets } of calls.sites)
      for (const target of targets) if (!callers.get(target)?.push(root)) callers.set(target, [root]);
  }
  for (const root of found) for (const caller of callers.get(root) ?? []) found.add(caller);
  return found;
}

/** A part of `a?.b().c` cannot be wrapped without changing what is skipped. */
function wholeChainOf({ ts }: Context, part: ts.Node): ts.Node {
  while (ts.isOptionalChain(part) && ts.isOptionalChain(part.parent) && part.parent.expression === part)
    part = part.parent;
  return part;
}

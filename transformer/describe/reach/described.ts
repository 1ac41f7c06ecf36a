// Which functions of a program get descriptions: those that some loop may reach. All other code is emitted unchanged.
import type ts from "typescript";
import type { Context } from "../../analyze/context";
import { isCallable, keyTextOf } from "../../analyze/functions";
import { clusterOf, importsOf } from "../../analyze/imports";
import { nestAt } from "../../analyze/nests";
import { intrinsicOf } from "../../analyze/recognize";
import { forEachNode } from "../../analyze/syntax";
import { reachesHpts, usesHpts } from "../../analyze/usage";
import { Candidates } from "./candidates";
import { coarseKindOf, shapeOfSignature } from "./kinds";
import { findTimeLoops } from "./time-loops";
import type { TimeLoops } from "./time-loops";
import { isPackageWithLoops } from "./values";
import { Worklist } from "./worklist";

/** What the rest of the program asks of one file. */
export interface Demands extends TimeLoops {
  readonly described: Set<ts.Node>;
}

export const noDemands = (): Demands => ({
  described: new Set(),
  loops: new Set(),
  paused: new Set(),
  turning: new Set(),
  briefNests: new Map(),
});

const byProgram = new WeakMap<ts.TypeChecker, Map<ts.SourceFile, Demands>>();

/** Undefined if there are none. */
export function demandsOn(compiler: typeof ts, program: ts.Program, file: ts.SourceFile): Demands | undefined {
  const checker = program.getTypeChecker();
  if (!byProgram.has(checker)) {
    const byFile = new Map<ts.SourceFile, Demands>();
    const around = (node: ts.Node): Demands => {
      const own = node.getSourceFile();
      return byFile.get(own) ?? byFile.set(own, noDemands()).get(own)!;
    };
    const all = findDemands({ ts: compiler, checker }, program);
    for (const kind of ["described", "loops", "paused", "turning"] as const)
      for (const node of all[kind]) around(node)[kind].add(node);
    for (const [node, nest] of all.briefNests) around(node).briefNests.set(node, nest);
    byProgram.set(checker, byFile);
  }
  return byProgram.get(checker)!.get(file);
}

function findDemands(context: Context, program: ts.Program): Demands {
  const { declaration, composite } = program.getCompilerOptions();
  const isLibrary = Boolean(declaration || composite);
  const sources = program.getSourceFiles().filter(file => !file.isDeclarationFile && context.ts.isExternalModule(file));
  const connected = new Set(sources.filter(file => isLibrary || reachesHpts(clusterOf(context, file))));
  for (const file of connected) {
    for (const imported of importsOf(context, file))
      if (!imported.isDeclarationFile || isPackageWithLoops(context, imported)) connected.add(imported);
  }
  const own = sources.filter(file => connected.has(file));
  let candidates: Candidates | undefined;
  const candidatesOf = (): Candidates => (candidates ??= new Candidates(context, own));
  const worklist = new Worklist(context, candidatesOf);

  for (const file of connected) {
    if (file.isDeclarationFile) addPackage(context, worklist, file);
    else if (usesHpts(context, file)) addNests(context, worklist, file);
  }
  if (isLibrary) for (const file of own) addExports(context, worklist, candidatesOf, file);
  const { calledInTurns, ...timeLoops } = findTimeLoops(context, own, candidatesOf);
  for (const { inline } of timeLoops.briefNests.values()) worklist.addBody(inline!);
  for (const loop of timeLoops.turning) worklist.addBody(loop);
  for (const callee of calledInTurns) worklist.add(callee);
  worklist.finish();
  return { ...timeLoops, described: worklist.reached };
}

function addNests(context: Context, worklist: Worklist, file: ts.SourceFile): void {
  forEachNode(context, file, node => {
    const construct = nestAt(context, node);
    if (construct?.inline) worklist.addBody(construct.inline);
    else if (construct !== undefined) worklist.call(construct.body);
    else if (context.ts.isCallExpression(node) && node.arguments.length > 1 && intrinsicOf(context, node) === "map")
      worklist.call(node.arguments[1]);
  });
}

/** Another package's loops may call any function or member of a kind that it declares. */
function addPackage(context: Context, worklist: Worklist, file: ts.SourceFile): void {
  const { ts, checker } = context;
  forEachNode(context, file, node => {
    if (ts.isClassElement(node) || ts.isTypeElement(node)) worklist.member(keyTextOf(context, node.name) ?? "");
    const isNew = ts.isConstructorTypeNode(node);
    if (!isNew && !ts.isFunctionTypeNode(node) && !ts.isCallSignatureDeclaration(node) && !ts.isMethodSignature(node))
      return;
    const signature = checker.getSignatureFromDeclaration(node);
    if (signature !== undefined) worklist.unknownCall(shapeOfSignature(context, signature, isNew));
  });
}

/** The loops of a package that imports this one may reach whatever it exports, and the closures that those make. */
function addExports(context: Context, worklist: Worklist, candidates: () => Candidates, file: ts.SourceFile): void {
  const { ts, checker } = context;
  function visit(node: ts.Node, isInFunction: boolean): void {
    if (
      isCallable(context, node) &&
      (!isInFunction || ts.isClassElement(node) || candidates().addressTaken().has(node))
    ) {
      const result = ts.isClassLike(node) ? undefined : checker.getSignatureFromDeclaration(node)?.getReturnType();
      if (result === undefined || !["string", "promise"].includes(coarseKindOf(context, result))) worklist.add(node);
    }
    node.forEachChild(child => visit(child, isInFunction || ts.isFunctionLike(node)));
  }
  const module = checker.getSymbolAtLocation(file);
  for (const exported of module === undefined ? [] : checker.getExportsOfModule(module)) {
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    for (const declaration of symbol.declarations ?? [])
      if (declaration.getSourceFile() === file && !ts.isSourceFile(declaration)) visit(declaration, false);
  }
}

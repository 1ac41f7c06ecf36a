// The import graph, with each cycle as one node, so that a question about all that a file imports takes linear time.
import type ts from "typescript";
import type { Context } from "./context";

/** Files that all import one another, directly or not. Most have one file. */
export interface Cluster {
  readonly files: readonly ts.SourceFile[];
  readonly imports: ReadonlySet<Cluster>;
}

export function importsOf({ checker }: Context, file: ts.SourceFile): ts.SourceFile[] {
  const specifiers = (file as ts.SourceFile & { imports?: readonly ts.StringLiteralLike[] }).imports ?? [];
  return specifiers.flatMap(
    specifier => checker.getSymbolAtLocation(specifier)?.valueDeclaration?.getSourceFile() ?? [],
  );
}

const graphs = new WeakMap<ts.TypeChecker, Map<ts.SourceFile, Cluster>>();

/** By Tarjan's algorithm. */
export function clusterOf(context: Context, start: ts.SourceFile): Cluster {
  const clusters = graphs.get(context.checker) ?? new Map<ts.SourceFile, Cluster>();
  graphs.set(context.checker, clusters);
  const open: ts.SourceFile[] = [];
  const depths = new Map<ts.SourceFile, number>();

  /** Returns the least depth of an open file that `file` reaches. */
  function visit(file: ts.SourceFile): number {
    if (clusters.has(file)) return Infinity;
    if (depths.has(file)) return depths.get(file)!;
    const depth = open.push(file) - 1;
    depths.set(file, depth);
    const least = Math.min(depth, ...importsOf(context, file).map(visit));
    if (least < depth) return least;
    const files = open.splice(depth).sort((a, b) => (a.fileName < b.fileName ? -1 : 1));
    const cluster = {
      files,
      imports: new Set(
        files.flatMap(member => importsOf(context, member).flatMap(imported => clusters.get(imported) ?? [])),
      ),
    };
    for (const member of files) clusters.set(member, cluster);
    return Infinity;
  }

  visit(start);
  return clusters.get(start)!;
}

/** Makes a function that computes a value for a cluster from those of the clusters it imports, once for each. */
export function foldImports<T>(
  combine: (files: readonly ts.SourceFile[], imported: readonly T[]) => T,
): (cluster: Cluster) => T {
  const values = new WeakMap<Cluster, T>();
  return function valueOf(cluster) {
    if (!values.has(cluster)) values.set(cluster, combine(cluster.files, [...cluster.imports].map(valueOf)));
    return values.get(cluster)!;
  };
}

// Questions about descriptions.
import type { Pattern, Source, Term } from "../../runtime/compiled/description";

/** Every node under `root` with this tag. Descriptions are nested arrays and objects, in which only a node starts with a string. */
export function nodesIn<Tag extends string>(
  root: unknown,
  tag: Tag,
  found: unknown[] = [],
): (Term & readonly [Tag, ...unknown[]])[] {
  if (Array.isArray(root) && root[0] === tag) found.push(root);
  if (typeof root === "object" && root !== null) for (const part of Object.values(root)) nodesIn(part, tag, found);
  return found as (Term & readonly [Tag, ...unknown[]])[];
}

/** The variables that a pattern gives values. */
export function localsOf(pattern: Pattern | null): number[] {
  switch (pattern?.[0]) {
    case "local":
      return [pattern[1]];
    case "items":
      return pattern[1].flatMap(localsOf);
    case "fields":
      return pattern[1].flatMap(([, inner]) => localsOf(inner));
    case "default":
    case "spread":
      return localsOf(pattern[1]);
    default:
      return [];
  }
}

const assigned = new WeakMap<object, number[]>();

/** The variables that code assigns after their declarations. */
export function assignedLocals(root: object): number[] {
  if (!assigned.has(root)) {
    assigned.set(root, [
      ...nodesIn(root, "assign").flatMap(node => localsOf(node[2] as Pattern)),
      ...nodesIn(root, "update").flatMap(node => localsOf(node[3] as Pattern)),
    ]);
  }
  return assigned.get(root)!;
}

export const mentions = (root: unknown, variable: number): boolean =>
  nodesIn(root, "local").some(node => node[1] === variable);

export const withoutClass = (privateKey: string): string => privateKey.split(" ")[0];

/** A term much as it was written, for a message. */
export function textOf(term: Term | Pattern, source: Source, depth = 0): string {
  const text = (inner: Term | Pattern): string => textOf(inner, source, depth + 1);
  if (depth > 4) return "…";
  switch (term[0]) {
    case "number":
    case "boolean":
      return `${term[1]}`;
    case "bigint":
      return `${term[1]}n`;
    case "string":
      return JSON.stringify(term[1]);
    case "undefined":
    case "null":
    case "this":
    case "super":
      return term[0];
    case "local":
      return source.names[term[1]];
    case "outer":
      return term[1];
    case "get":
      return term[3][0] === "string" ? `${text(term[2])}.${term[3][1]}` : `${text(term[2])}[${text(term[3])}]`;
    case "private":
      return `${text(term[2])}.${withoutClass(term[3])}`;
    case "chain":
    case "optional":
      return textOf(term[1], source, depth);
    case "call":
    case "new":
      return `${term[0] === "new" ? "new " : ""}${text(term[2])}(${term[3].length === 0 ? "" : "…"})`;
    case "unary":
      return `${term[1]}${term[1].length > 1 ? " " : ""}${text(term[2])}`;
    case "binary":
      return `${text(term[2])} ${term[1]} ${text(term[3])}`;
    case "assign":
      return `${text(term[2])} ${term[1]}= ${text(term[3])}`;
    case "update":
      return `${text(term[3])}${term[1]}`;
    case "array":
    case "items":
      return "[…]";
    case "object":
    case "fields":
      return "{…}";
    default:
      return "…";
  }
}

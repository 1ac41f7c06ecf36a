// What described code needs from its own scope. Descriptions hold the numbers; the emitter writes the code for each.
import type ts from "typescript";

export type Link =
  /** A name, `this`, or a member of a namespace, as the source has it. */
  | { readonly kind: "read" | "write"; readonly node: ts.Expression }
  | { readonly kind: "readPrivate" | "writePrivate"; readonly name: string }
  | { readonly kind: "privateMethod"; readonly method: ts.MethodDeclaration }
  /** The class in whose static block the links are made. */
  | { readonly kind: "class" }
  /** `uses` are the names of variables, after a first "this" if the statement needs that too. */
  | { readonly kind: "throw"; readonly statement: ts.ThrowStatement; readonly uses: readonly string[] };

export class LinkTable {
  readonly links: Link[] = [];
  private readonly numbers = new Map<string, number>();

  /** All of a table's links are evaluated in one scope, so the same `text` has the same meaning. */
  add(link: Link, text: string): number {
    const key = `${link.kind} ${text}`;
    if (!this.numbers.has(key)) this.numbers.set(key, this.links.push(link) - 1);
    return this.numbers.get(key)!;
  }
}

import type ts from "typescript";
import type { Named } from "../analyze/facts/facts";
import { DIAGNOSTICS } from "./catalogue";
import type { DiagnosticName, ValuesOf } from "./catalogue";

export const SOURCE = "hpts";

export interface Edit {
  readonly file: ts.SourceFile;
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export interface Fix {
  readonly description: string;
  readonly edits: readonly Edit[];
}

export interface Details {
  /** The ranges, arrays and grids that the message names. */
  readonly about?: readonly Named[];
  readonly fix?: Fix;
  /**
   * When the code is wrong, if not simply whenever it is reached: "as-written" needs no proof that it is,
   * "at-some-locations" needs it to be reached at all of them, and "if-distributed" cannot be proved.
   * "advice" is right on one process, and never more than a warning.
   */
  readonly wrong?: "as-written" | "at-some-locations" | "if-distributed" | "advice";
}

export interface Finding extends Details {
  readonly code: number;
  readonly message: string;
  readonly node: ts.Node;
}

export function finding<Name extends DiagnosticName>(
  name: Name,
  node: ts.Node,
  values: ValuesOf<Name>,
  details: Details = {},
): Finding {
  const [code, ...sentences] = DIAGNOSTICS[name];
  const message = sentences.join(" ").replace(/\{(\w+)\}/g, (_, key: keyof ValuesOf<Name>) => String(values[key]));
  return { code, message, node, ...details };
}

export const replace = (node: ts.Node, text: string): Edit => ({
  file: node.getSourceFile(),
  start: node.getStart(),
  end: node.end,
  text,
});

export const append = (node: ts.Node, text: string): Edit => ({
  file: node.getSourceFile(),
  start: node.end,
  end: node.end,
  text,
});

export const useIndex = (location: ts.Node): Fix => ({
  description: `Use '${location.getText()}.index'`,
  edits: [append(location, ".index")],
});

const spanOf = (node: ts.Node): Pick<ts.DiagnosticWithLocation, "file" | "start" | "length"> => ({
  file: node.getSourceFile(),
  start: node.getStart(),
  length: node.getWidth(),
});

export function toDiagnostic(
  compiler: typeof ts,
  { code, message, node, about = [] }: Finding,
  category: ts.DiagnosticCategory,
): ts.DiagnosticWithLocation {
  const links = about.filter((named, k) => about.findIndex(other => other.node === named.node) === k);
  const relatedInformation = links.map(named => ({
    ...spanOf(named.node),
    code,
    category: compiler.DiagnosticCategory.Message,
    messageText: `'${named.name}' is declared here.`,
  }));
  return {
    ...spanOf(node),
    code,
    category,
    source: SOURCE,
    messageText: message,
    ...(links.length > 0 && { relatedInformation }),
  };
}

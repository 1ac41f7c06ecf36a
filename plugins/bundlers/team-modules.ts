// Finds `Team.start(new URL("./solver.js", import.meta.url))`. It goes by syntax, as the file may be JavaScript or a component.
import { fileURLToPath, pathToFileURL } from "node:url";
import type ts from "typescript";
import { compiler } from "../../cli/compiler/typescript";
import { sourceAt } from "../sources";

export interface TeamModule {
  /** Of the `new URL(…)`. */
  readonly start: number;
  readonly end: number;
  readonly specifier: string;
  /** Undefined if there is no such file. */
  readonly source: string | undefined;
}

export function findTeamModules(text: string, file: string): TeamModule[] {
  if (!/\bTeam\b/.test(text) || !text.includes("import.meta.url")) return [];
  const ts = compiler();
  const parsed = ts.createSourceFile(file, text, ts.ScriptTarget.Latest);
  const teamNames = new Set(["Team"]);
  const variables: ts.VariableDeclaration[] = [];
  const calls: [owner: ts.Expression, module: ts.Expression][] = [];
  (function visit(node: ts.Node): void {
    if (ts.isImportSpecifier(node) && node.propertyName?.text === "Team") teamNames.add(node.name.text);
    else if (ts.isVariableDeclaration(node)) variables.push(node);
    else if (ts.isCallExpression(node) && node.arguments.length > 0) {
      const callee = node.expression;
      if (ts.isPropertyAccessExpression(callee) && callee.name.text === "start")
        calls.push([callee.expression, node.arguments[0]]);
    }
    node.forEachChild(visit);
  })(parsed);

  const isTeam = (node: ts.Node): boolean =>
    ts.isIdentifier(node) ? teamNames.has(node.text) : ts.isPropertyAccessExpression(node) && node.name.text === "Team";
  /** The expressions that an argument may come from: through a condition, or a variable whose name the file declares once. */
  function originsOf(node: ts.Expression, followsNames: boolean): ts.Expression[] {
    if (ts.isConditionalExpression(node))
      return [node.whenTrue, node.whenFalse].flatMap(branch => originsOf(branch, followsNames));
    if (!ts.isIdentifier(node) || !followsNames) return [node];
    const named = variables.filter(({ name }) => ts.isIdentifier(name) && name.text === node.text);
    return named.length === 1 && named[0].initializer ? originsOf(named[0].initializer, false) : [];
  }

  const origins = new Set(calls.flatMap(([owner, module]) => (isTeam(owner) ? originsOf(module, true) : [])));
  return [...origins].flatMap(node => {
    if (!ts.isNewExpression(node) || node.expression.getText(parsed) !== "URL") return [];
    const [name, base] = node.arguments ?? [];
    if (base?.getText(parsed) !== "import.meta.url" || !ts.isStringLiteralLike(name)) return [];
    const url = new URL(name.text, pathToFileURL(file));
    const source = url.protocol === "file:" ? sourceAt(fileURLToPath(url))?.replaceAll("\\", "/") : undefined;
    return [{ start: node.getStart(parsed), end: node.end, specifier: name.text, source }];
  });
}

// A collective that reads a replicated array after a distributed loop has written each process's own copy.
import type ts from "typescript";
import type { Context } from "../../analyze/context";
import { only } from "../../analyze/facts/facts";
import type { Frame } from "../../analyze/facts/frame";
import { headersOf } from "../../analyze/facts/intrinsics";
import { isSequential } from "../../analyze/facts/ranges";
import { companionOf, intrinsicOf, unwrap } from "../../analyze/recognize";
import { contains, referencesTo, wrapped } from "../../analyze/syntax";
import { append, finding } from "../finding";
import type { Edit, Finding, Fix } from "../finding";
import { declarationOf, guardsOf, ingredientsOf, levelsAround, mentions } from "./stores";
import type { Level } from "./stores";

/** The collectives that read every array that they get, and those that only write their first. */
const READERS =
  /^((sum|product|(max|min)(val|loc)|all|any|count)(Dim)?|dotProduct|collect|broadcast|print|sort|writeHalo|(save|encode)(Npy|Csv|Png))$/;
const MOVERS = /^(remap|c?shift|c?skew|transpose|gather|scatter|prefix)$/;
const OPERATIONS: Record<string, string | undefined> = {
  "+": "sum",
  "-": "sum",
  "*": "product",
  "Math.min": "min",
  "Math.max": "max",
};

/** `store` is `array.set(…operands)`. */
export function checkCopies(
  frame: Frame,
  store: ts.CallExpression,
  array: ts.Expression,
  operands: readonly ts.Expression[],
): Finding | undefined {
  const { context } = frame;
  const { ts } = context;
  const name = unwrap(context, array);
  const declaration = declarationOf(context, name);
  if (!ts.isIdentifier(name) || declaration === undefined) return undefined;
  const level = levelsAround(context, store).find(
    own =>
      !contains(own.construct.call, declaration) &&
      spansCopies(frame, own, operands.slice(0, -1)) &&
      differs(context, own, store, declaration),
  );
  const read = level && nextRead(context, name, level.construct.call);
  if (level === undefined || read === undefined) return undefined;
  const operation = operationOf(context, operands.at(-1)!, level.construct.call, declaration);
  return finding(
    "COPIES_DIFFER",
    read.array,
    {
      array: name.text,
      range: level.construct.headers[level.position].getText(),
      collective: read.collective,
      operation: operation ?? "sum",
    },
    {
      wrong: "advice",
      fix: operation === undefined ? undefined : joinAfter(context, level.construct.call, read.array, operation),
    },
  );
}

/** Loops never share a process dimension, so the array has copies along this one unless a subscript runs over it. */
function spansCopies(
  frame: Frame,
  { construct, position, parameter }: Level,
  subscripts: readonly ts.Expression[],
): boolean {
  const { ts, checker } = frame.context;
  const range = headersOf(frame, construct)[position]?.range;
  return (
    range !== undefined &&
    !isSequential(range) &&
    subscripts.every(subscript => {
      const location = only("location", frame.factOf(subscript));
      return location
        ? location.parameter !== parameter
        : checker.getTypeAtLocation(subscript).flags & ts.TypeFlags.NumberLike;
    })
  );
}

/** Whether the store depends on which locations a process has, or on how many. */
function differs(context: Context, { construct, parameter }: Level, store: ts.CallExpression, array: ts.Node): boolean {
  const conditions = guardsOf(context, store, construct.call).map(guard => guard.condition);
  const used = ingredientsOf(context, [...store.arguments, ...conditions], construct.call);
  return construct.name === "at" || mentions(context, used, parameter) || mentions(context, used, array);
}

/** The first collective after the loop that reads the array, unless something before it may have made the copies equal. */
function nextRead(
  context: Context,
  name: ts.Identifier,
  loop: ts.Node,
): { array: ts.Identifier; collective: string } | undefined {
  const { ts } = context;
  const functionAround = (node: ts.Node): ts.Node | undefined => ts.findAncestor(node, ts.isFunctionLike);
  for (const array of referencesTo(context, name)) {
    if (array.pos < loop.end) continue;
    const { parent } = wrapped(context, array);
    if (ts.isPropertyAccessExpression(parent) && !["fill", "local", "section"].includes(parent.name.text)) continue;
    if (!ts.isCallExpression(parent) || functionAround(parent) !== functionAround(loop)) return undefined;
    const collective = intrinsicOf(context, parent) ?? companionOf(context, parent) ?? "";
    const isFirst = parent.arguments[0] === wrapped(context, array);
    if (READERS.test(collective) || (MOVERS.test(collective) && !isFirst)) return { array, collective };
    if (collective !== "zerosLike") return undefined;
  }
  return undefined;
}

/** How the stored value joins something to what the array held. */
function operationOf(context: Context, value: ts.Expression, loop: ts.Node, array: ts.Node): string | undefined {
  const { ts } = context;
  const node = unwrap(context, value);
  const operator = ts.isBinaryExpression(node)
    ? node.operatorToken
    : ts.isCallExpression(node)
      ? node.expression
      : undefined;
  return operator && mentions(context, ingredientsOf(context, [node], loop), array)
    ? OPERATIONS[operator.getText()]
    : undefined;
}

/** The call goes after any `for` around the loop that the read is not in, as joining twice would count twice. */
function joinAfter(context: Context, loop: ts.Node, read: ts.Identifier, operation: string): Fix | undefined {
  const { ts } = context;
  const statement = ts.findAncestor(loop, node => contains(node.parent, read));
  const callee = nameOfReduceCopies(context, read.getSourceFile());
  if (
    statement === undefined ||
    callee === undefined ||
    !(ts.isBlock(statement.parent) || ts.isSourceFile(statement.parent))
  )
    return undefined;
  const [indent] = /^\s*/.exec(statement.getSourceFile().text.slice(0, statement.getStart()).split("\n").at(-1)!)!;
  const call = `${callee.name}(${read.text}, "${operation}")`;
  return {
    description: `Add ${call} after the loop`,
    edits: [...callee.edits, append(statement, `\n${indent}${call};`)],
  };
}

function nameOfReduceCopies(
  { ts, checker }: Context,
  file: ts.SourceFile,
): { name: string; edits: Edit[] } | undefined {
  const name = "reduceCopies";
  for (const { importClause, moduleSpecifier } of file.statements.filter(ts.isImportDeclaration)) {
    const bindings = importClause?.isTypeOnly ? undefined : importClause?.namedBindings;
    const module = bindings && checker.getSymbolAtLocation(moduleSpecifier);
    if (!bindings || !module || !checker.tryGetMemberInModuleExports(name, module)) continue;
    if (ts.isNamespaceImport(bindings)) return { name: `${bindings.name.text}.${name}`, edits: [] };
    const imported = bindings.elements.find(element => (element.propertyName ?? element.name).text === name);
    if (imported !== undefined) return { name: imported.name.text, edits: [] };
    const isFree = checker.resolveName(name, file, ts.SymbolFlags.Value | ts.SymbolFlags.Alias, false) === undefined;
    if (isFree && bindings.elements.length > 0)
      return { name, edits: [append(bindings.elements.at(-1)!, `, ${name}`)] };
  }
  return undefined;
}

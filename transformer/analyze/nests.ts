// Which constructs become nests, and which of those get JavaScript loops.
import type ts from "typescript";
import type { Context } from "./context";
import { isResumable } from "./functions";
import { INQUIRIES } from "./invariant";
import { intrinsicOf, kindOf, symbolOf, unwrap } from "./recognize";
import { constructAround, constructOf, functionOf, someNode, wrapped } from "./syntax";
import type { Construct } from "./syntax";
import { standardName, writesTo } from "./variables";

/** The construct at `node`, if it is a loop, or an `at` with enough in it to be worth compiling. */
export function loopAt(context: Context, node: ts.Node): Construct | undefined {
  const construct = constructOf(context, node);
  if (construct === undefined || construct.name === "on") return undefined;
  if (construct.name === "overall") return construct;
  return !isValueUsed(context, construct) && doesWork(context, construct) ? construct : undefined;
}

/** The construct at `node`, if the runtime is to choose how it runs. */
export function nestAt(context: Context, node: ts.Node): Construct | undefined {
  const construct = loopAt(context, node);
  return construct && obstacleInCall(context, construct) === undefined ? construct : undefined;
}

/** An `at` that could be a nest, but does too little to gain by it. */
export function briefNestAt(context: Context, node: ts.Node): Construct | undefined {
  const construct = constructOf(context, node);
  if (construct?.name !== "at" || isValueUsed(context, construct) || doesWork(context, construct)) return undefined;
  return obstacleInCall(context, construct) === undefined ? construct : undefined;
}

/** Why nothing can stand in for this call. */
export function obstacleInCall(context: Context, { name, call, operands }: Construct): string | undefined {
  const { ts } = context;
  if (ts.isOptionalChain(call)) return "it is an optional call";
  const isMethod = isMethodCall(context, call);
  const isRightCount = isMethod ? call.arguments.length === 1 : name !== "at" || operands.length === 2;
  if (operands.length === 0 || !isRightCount) return "it has the wrong number of arguments";
  const isPath = (node: ts.Expression): boolean =>
    ts.isIdentifier(node) || (ts.isPropertyAccessExpression(node) && isPath(unwrap(context, node.expression)));
  return isMethod || isPath(unwrap(context, call.expression)) ? undefined : "its function is computed";
}

export const isMethodCall = (context: Context, call: ts.CallExpression): boolean =>
  intrinsicOf(context, call) === "Range.overall";

function isValueUsed(context: Context, { call, body }: Construct): boolean {
  const { ts, checker } = context;
  const { parent } = wrapped(context, call);
  if (ts.isExpressionStatement(parent) || constructAround(context, parent)?.name === "overall") return false;
  const declaration = functionOf(context, body);
  const result = declaration && checker.getSignatureFromDeclaration(declaration)!.getReturnType();
  const results = result?.isUnion() ? result.types : [result];
  return !results.every(type => type !== undefined && type.flags & (ts.TypeFlags.Void | ts.TypeFlags.Undefined));
}

function doesWork(context: Context, { inline }: Construct): boolean {
  const { ts } = context;
  const isOwnCall = (node: ts.Node): boolean =>
    (ts.isCallExpression(node) || ts.isNewExpression(node)) &&
    symbolOf(context, node.expression)?.valueDeclaration?.getSourceFile().isDeclarationFile !== true;
  const isWork = (node: ts.Node): boolean =>
    ts.isIterationStatement(node, false) || constructOf(context, node)?.name === "overall" || isOwnCall(node);
  return inline === undefined || someNode(inline, isWork);
}

/** Why a body would mean something else as a block than as a function. */
export function obstacleToSplicing(context: Context, construct: Construct): string | undefined {
  const { ts } = context;
  const body = construct.inline;
  if (body === undefined) return "its body is not written in the call";
  if (isResumable(context, body)) return "its body is async or a generator";
  if (body.parameters.length > construct.headers.length) return "its body has more parameters than there are ranges";
  const isPlain = ({ name, initializer, dotDotDotToken }: ts.ParameterDeclaration): boolean =>
    ts.isIdentifier(name) && name.text !== "this" && !initializer && !dotDotDotToken;
  if (!body.parameters.every(isPlain)) return "its body's parameters are not plain names";
  const declaresVar = (node: ts.Node): boolean =>
    ts.isVariableDeclarationList(node) && !(node.flags & ts.NodeFlags.BlockScoped);
  if (someNode(body.body, declaresVar, ts.isFunctionLike)) return "its body declares a var";
  if (body.parameters.some(({ name }) => writesTo(context, symbolOf(context, name as ts.Identifier)!).length > 0))
    return "its body assigns to a location";
  if (ts.isArrowFunction(body)) return undefined;
  const isOwn = (node: ts.Node): boolean =>
    node.kind === ts.SyntaxKind.ThisKeyword ||
    ts.isMetaProperty(node) ||
    (ts.isIdentifier(node) && (node.text === "arguments" || node.text === body.name?.text));
  return someNode(body.body, isOwn) ? "its body is a function that uses this, arguments or its own name" : undefined;
}

const NUMERIC_LIBRARY =
  /^(?:Math|Number|BigInt|Boolean|(?:Readonly)?Array|Object|(?:Callable)?Function|\w+\d+(?:Clamped)?Array|RelativeIndexable)(?:Constructor)?$|^is(?:NaN|Finite)$/;

/** False only where no kernel can run the body, whatever values it meets. A branch may turn out never to be taken. */
export function mayBeKernel(context: Context, body: ts.FunctionLikeDeclaration): boolean {
  const { ts } = context;
  const callsHost = (node: ts.Node): boolean => {
    if (!ts.isCallExpression(node) && !ts.isNewExpression(node)) return false;
    const declaration = symbolOf(context, unwrap(context, node.expression))?.valueDeclaration;
    if (declaration === undefined || !isHostFile(context, declaration.getSourceFile())) return false;
    const owner = ts.isInterfaceDeclaration(declaration.parent) ? declaration.parent : declaration;
    return !NUMERIC_LIBRARY.test(ts.getNameOfDeclaration(owner)?.getText() ?? "");
  };
  const isUnknown = (node: ts.Node): boolean =>
    ts.isTryStatement(node) ||
    ts.isForInStatement(node) ||
    ts.isRegularExpressionLiteral(node) ||
    ts.isDeleteExpression(node);
  const mayNotRun = (node: ts.Node): boolean =>
    ts.isThrowStatement(node) ||
    (ts.isFunctionLike(node) && constructAround(context, node) === undefined) ||
    (ts.isIfStatement(node.parent) && node !== node.parent.expression);
  return !someNode(body.body!, node => isUnknown(node) || callsHost(node), mayNotRun);
}

/** Whether a file declares what the engine or its host provides, which has no descriptions. */
const isHostFile = ({ ts }: Context, file: ts.SourceFile): boolean =>
  file.isDeclarationFile && (!ts.isExternalModule(file) || file.fileName.includes("/@types/node/"));

const PURE_INTRINSIC = /^(?:DistArray\.(?:at|set)|Location\.(?:plus|minus)|processId|processCount)$/;

/** Whether a body calls nothing but `Math`, accesses and inquiries, and reads no accessor, as far as its types tell. */
export function isClosed(context: Context, body: ts.FunctionLikeDeclaration): boolean {
  const { ts, checker } = context;
  function opens(node: ts.Node): boolean {
    if (ts.isCallExpression(node)) {
      const intrinsic = intrinsicOf(context, node);
      if (intrinsic === undefined) return !/^Math\.(?!random)/.test(standardName(context, node.expression) ?? "");
      return !PURE_INTRINSIC.test(intrinsic) && !INQUIRIES.has(intrinsic) && !constructOf(context, node)?.inline;
    }
    if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)) {
      const owner = checker.getTypeAtLocation(node.expression);
      if (kindOf(context, owner) !== undefined) return false;
      if (ts.isElementAccessExpression(node)) return owner.getNumberIndexType() === undefined;
      return ((symbolOf(context, node)?.flags ?? ts.SymbolFlags.Accessor) & ts.SymbolFlags.Accessor) !== 0;
    }
    return (
      ts.isNewExpression(node) ||
      ts.isTaggedTemplateExpression(node) ||
      ts.isTemplateExpression(node) ||
      ts.isObjectBindingPattern(node) ||
      ts.isForOfStatement(node) ||
      ts.isSpreadElement(node) ||
      ts.isSpreadAssignment(node) ||
      (ts.isVariableDeclarationList(node) && (node.flags & ts.NodeFlags.Using) !== 0)
    );
  }
  return !someNode(body.body!, opens);
}

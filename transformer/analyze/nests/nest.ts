// Which constructs become nests, and which of those get JavaScript loops.
import type ts from "typescript";
import type { Context } from "../context";
import { isResumable } from "../functions";
import { symbolOf, unwrap } from "../recognize";
import { constructAround, wrapped } from "../syntax";
import { constructOf, levelCount, obstacleInCall } from "./construct";
import type { Construct } from "./construct";
import { someNode, variableOf, writesTo } from "./symbols";

/** The construct at `node`, if it is a loop, or an `at` with enough in it to be worth compiling. */
export function loopAt(context: Context, node: ts.Node): Construct | undefined {
  const construct = constructOf(context, node);
  if (construct?.form !== "at") return construct;
  return !isValueUsed(context, construct) && doesWork(context, construct) ? construct : undefined;
}

/** The construct at `node`, if the runtime is to choose how it runs. */
export function nestAt(context: Context, node: ts.Node): Construct | undefined {
  const construct = loopAt(context, node);
  return construct && obstacleInCall(context, construct) === undefined ? construct : undefined;
}

export function isValueUsed(context: Context, { call, form, body }: Construct): boolean {
  const { ts, checker } = context;
  const { parent } = wrapped(context, call);
  if (form !== "at" || ts.isExpressionStatement(parent) || constructAround(context, parent)?.name === "overall")
    return false;
  const result = body && checker.getSignatureFromDeclaration(body)!.getReturnType();
  const results = result?.isUnion() ? result.types : [result];
  return !results.every(type => type !== undefined && type.flags & (ts.TypeFlags.Void | ts.TypeFlags.Undefined));
}

function doesWork(context: Context, { body, inline }: Construct): boolean {
  const { ts } = context;
  const isOwnCall = (node: ts.Node): boolean =>
    (ts.isCallExpression(node) || ts.isNewExpression(node)) &&
    symbolOf(context, node.expression)?.valueDeclaration?.getSourceFile().isDeclarationFile !== true;
  const isWork = (node: ts.Node): boolean =>
    ts.isIterationStatement(node, false) || (constructOf(context, node)?.form ?? "at") !== "at" || isOwnCall(node);
  return !inline || someNode(body!, isWork);
}

/** Why a body would mean something else as a block than as a function. */
export function obstacleToSplicing(context: Context, construct: Construct): string | undefined {
  const { ts } = context;
  if (!construct.inline) return "its body is not written in the call";
  const body = construct.body!;
  if (isResumable(context, body)) return "its body is async or a generator";
  if (body.parameters.length > levelCount(construct)) return "its body has more parameters than there are ranges";
  const isPlain = ({ name, initializer, dotDotDotToken }: ts.ParameterDeclaration): boolean =>
    ts.isIdentifier(name) && name.text !== "this" && !initializer && !dotDotDotToken;
  if (!body.parameters.every(isPlain)) return "its body's parameters are not plain names";
  const declaresVar = (node: ts.Node): boolean =>
    ts.isVariableDeclarationList(node) && !(node.flags & ts.NodeFlags.BlockScoped);
  if (someNode(body.body, declaresVar, ts.isFunctionLike)) return "its body declares a var";
  if (body.parameters.some(({ name }) => writesTo(context, variableOf(context, name as ts.Identifier)!).length > 0))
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

// The stand-in for an expression. What cannot be followed is made from its type.
import type ts from "typescript";
import { constantOf, fold } from "../analyze/constants";
import { Frame } from "../analyze/facts/frame";
import { valueOf } from "../analyze/facts/numbers";
import { isCallable, isResumable, nameOf } from "../analyze/functions";
import { INQUIRIES } from "../analyze/invariant";
import { declaresIntrinsics, intrinsicOf, kindOf, symbolOf, unwrap } from "../analyze/recognize";
import { argumentsOf, contains, receiverOf, someNode, textOf } from "../analyze/syntax";
import { standardName } from "../analyze/variables";
import { arrayOfType, valueOfType } from "./from-type";
import { closureOf, instanceOf, objectLiteralOf } from "./instances";
import { ABSENT, Environment, Guess, StandIn, fieldOf, guessed, listOf, orUndefined, plain } from "./stand-in";
import type { Value } from "./stand-in";
import { elementTypeOf, inquire, rangeStandIn, standardValue, typedArrayStandIn } from "./standard";
import type { World } from "./world";

const DEEPEST_CALL = 12;
const BUILTINS = ["overall", "at", "processId", "processCount", "random", "randomNormal"];

export function evaluate(world: World, expression: ts.Expression, environment: Environment): Value {
  const node = unwrap(world.context, expression);
  const value = environment.of(node).remember(node, () => {
    const followed = constantOf(world.context, node) ?? follow(world, node, environment);
    return followed === ABSENT ? fromFacts(world, node, expression) : followed;
  });
  return value === ABSENT ? world.ofType(expression) : value;
}

/** The checks know the extents of many ranges and arrays. */
function fromFacts(world: World, node: ts.Expression, expression: ts.Expression): Value {
  const { context } = world;
  const type = context.checker.getTypeAtLocation(expression);
  const kind = kindOf(context, type);
  const fact = kind === "array" || kind === "range" ? Frame.of(context).factOf(node) : undefined;
  if (fact?.kind === "range") return rangeStandIn(valueOf(fact.extent));
  if (fact?.kind !== "array") return world.ofType(expression);
  return arrayOfType(
    world,
    type,
    fact.name,
    fact.ranges.map(range => valueOf(range.extent)),
  );
}

function follow(world: World, node: ts.Expression, environment: Environment): Value | typeof ABSENT {
  const { context } = world;
  const { ts } = context;
  const part = (expression: ts.Expression): Value => evaluate(world, expression, environment);
  if (ts.isStringLiteralLike(node)) return node.text;
  if (ts.isBigIntLiteral(node)) return BigInt(node.text.slice(0, -1));
  if (node.kind === ts.SyntaxKind.ThisKeyword) return world.receiver(node, environment);
  if (isCallable(context, node)) return closureOf(world, node, environment);
  if (ts.isObjectLiteralExpression(node)) return objectLiteralOf(world, node, environment);
  if (ts.isIdentifier(node) || ts.isPropertyAccessExpression(node)) return named(world, node, environment);
  if (ts.isElementAccessExpression(node)) return subscripted(world, node, environment);
  if (ts.isArrayLiteralExpression(node)) {
    const { elements } = node;
    // An empty one is there to be filled.
    if (elements.length === 0 || elements.some(ts.isSpreadElement)) return ABSENT;
    return listOf("list", elements.length, k => part(elements[k]));
  }
  if (ts.isConditionalExpression(node)) {
    const condition = part(node.condition);
    if (!(condition instanceof Guess)) return part(condition ? node.whenTrue : node.whenFalse);
    return world.choose(Frame.of(context).named(node).name, [part(node.whenTrue), part(node.whenFalse)]);
  }
  if (ts.isBinaryExpression(node))
    return operate(ts.tokenToString(node.operatorToken.kind)!, part(node.left), () => part(node.right));
  if (ts.isNewExpression(node)) return construct(world, node, environment);
  return ts.isCallExpression(node) ? call(world, node, environment) : ABSENT;
}

function named(
  world: World,
  node: ts.Identifier | ts.PropertyAccessExpression,
  environment: Environment,
): Value | typeof ABSENT {
  const { context } = world;
  const { ts } = context;
  const standard = standardValue(standardName(context, node) ?? "");
  if (standard !== undefined) return standard;
  const symbol = symbolOf(context, node);
  if (ts.isPropertyAccessExpression(node) && (symbol === undefined || symbol.flags & ts.SymbolFlags.ClassMember))
    return property(world, evaluate(world, node.expression, environment), node.name.text, environment);
  const declaration = symbol?.declarations?.find(each => isCallable(context, each)) ?? symbol?.valueDeclaration;
  if (declaration === undefined || ts.isSourceFile(declaration)) return ABSENT;
  if (declaresIntrinsics(declaration.getSourceFile()) && BUILTINS.includes(symbol!.name))
    return new StandIn(`builtin ${symbol!.name}`);
  return world.declared(declaration, environment);
}

/** A field, or the result of its getter. */
function property(world: World, object: Value, key: string, environment: Environment): Value | typeof ABSENT {
  const value = fieldOf(object, key);
  if (value === ABSENT || (plain(value) as StandIn | undefined)?.trait !== "accessor") return value;
  return apply(world, orUndefined(fieldOf(value, "get")), [], () => object, environment);
}

function subscripted(world: World, node: ts.ElementAccessExpression, environment: Environment): Value | typeof ABSENT {
  const object = evaluate(world, node.expression, environment);
  const key = evaluate(world, node.argumentExpression, environment);
  if (!(key instanceof Guess)) return property(world, object, String(key), environment);
  const owner = plain(object);
  const keys = owner instanceof StandIn ? (owner.parts.keys?.() ?? ["0", "1"]) : [];
  const options = keys.map(each => property(world, object, each, environment)).filter(option => option !== ABSENT);
  return options.length === 0 ? ABSENT : guessed(world.choose(Frame.of(world.context).named(node).name, options));
}

function operate(operator: string, left: Value, right: () => Value): Value | typeof ABSENT {
  if (operator === "??") return plain(left) === undefined || plain(left) === null ? right() : left;
  if (left instanceof Guess || right() instanceof Guess) return ABSENT;
  if (operator === "===" || operator === "!==") return (left === right()) === (operator === "===");
  if (operator === "&&" || operator === "||") return Boolean(left) === (operator === "||") ? left : right();
  const other = right();
  return typeof left === "number" && typeof other === "number" ? (fold(operator, left, other) ?? ABSENT) : ABSENT;
}

/** Undefined if a spread hides which is which. */
export const operandsOf = (
  world: World,
  node: ts.CallExpression | ts.NewExpression,
  environment: Environment,
): (() => Value)[] | undefined =>
  argumentsOf(world.context, node)?.map(operand => () => evaluate(world, operand, environment));

function construct(world: World, node: ts.NewExpression, environment: Environment): Value | typeof ABSENT {
  const operands = operandsOf(world, node, environment);
  const type = elementTypeOf(standardName(world.context, node.expression));
  if (type !== undefined) {
    const size = operands?.[0]?.();
    return typedArrayStandIn(type, typeof plain(size) === "number" ? size : orUndefined(fieldOf(size, "length")));
  }
  const callee = evaluate(world, node.expression, environment);
  const owner = plain(callee);
  if (!(owner instanceof StandIn) || owner.parts.closure === undefined || environment.depth > DEEPEST_CALL)
    return ABSENT;
  const instance = world.context.ts.isClassLike(owner.parts.closure.node)
    ? instanceOf(world, owner, operands, environment)
    : ABSENT;
  return callee instanceof Guess && instance !== ABSENT ? guessed(instance, callee.note) : instance;
}

function call(world: World, node: ts.CallExpression, environment: Environment): Value | typeof ABSENT {
  const { context } = world;
  const operands = operandsOf(world, node, environment);
  if (operands === undefined) return ABSENT;
  const object = receiverOf(context, node);
  const receiver = (): Value => object && evaluate(world, object, environment);
  const intrinsic = intrinsicOf(context, node);
  if (intrinsic !== undefined) {
    const owner = INQUIRIES.has(intrinsic) && intrinsic !== "DistArray.section" ? plain(receiver()) : undefined;
    return owner instanceof StandIn
      ? inquire(
          owner,
          intrinsic.split(".")[1],
          operands.map(operand => operand()),
        )
      : ABSENT;
  }
  const callee = evaluate(world, node.expression, environment);
  const { trait } = (plain(callee) ?? {}) as Partial<StandIn>;
  if (trait !== "builtin Array.from" && trait !== "builtin Array.prototype.map")
    return apply(world, callee, operands, receiver, environment);

  const [source, mapper] = trait === "builtin Array.from" ? operands : [receiver, operands[0]];
  const length = fieldOf(source(), "length");
  const itemType = context.checker.getTypeAtLocation(node).getNumberIndexType();
  if (
    length === ABSENT ||
    itemType === undefined ||
    !context.checker.isArrayType(context.checker.getTypeAtLocation(node))
  )
    return ABSENT;
  return listOf("list", length, k => {
    const item = (): Value => orUndefined(fieldOf(source(), String(k)));
    const value = mapper === undefined ? item() : apply(world, mapper(), [item, () => k], () => undefined, environment);
    return value === ABSENT ? valueOfType(world, itemType, textOf(node)) : value;
  });
}

/** The result of a function of the program's, from its `return`s. */
function apply(
  world: World,
  callee: Value,
  operands: readonly (() => Value)[],
  receiver: () => Value,
  caller: Environment,
): Value | typeof ABSENT {
  const { context } = world;
  const { ts } = context;
  const closure = (plain(callee) as StandIn | undefined)?.parts?.closure;
  if (closure === undefined || ts.isClassLike(closure.node) || isResumable(context, closure.node)) return ABSENT;
  const { node } = closure;
  const body = node.body!;
  const results = ts.isBlock(body) ? [] : [body];
  const collect = (part: ts.Node): boolean =>
    ts.isReturnStatement(part) && part.expression !== undefined && results.push(part.expression) < 0;
  if (ts.isBlock(body)) someNode(body, collect, ts.isFunctionLike);
  // Following each branch of a recursion would take exponential time.
  if (
    results.length === 0 ||
    caller.depth > DEEPEST_CALL ||
    (caller.scope !== undefined && contains(node, caller.scope))
  )
    return ABSENT;
  const self = ts.isArrowFunction(node) ? closure.environment.receiver : receiver;
  const environment = new Environment(node, closure.environment, operands, self, caller);
  const value = world.choose(
    `${nameOf(context, node)}(…)`,
    results.map(result => evaluate(world, result, environment)),
  );
  return callee instanceof Guess ? guessed(value, callee.note) : value;
}

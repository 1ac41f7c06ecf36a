// a.at(i.minus(1), k)  →  data[cursor - stride + k * stride], with k checked
import type ts from "typescript";
import type { DType } from "../../../../runtime/memory/dtype";
import { constantOf } from "../../../analyze/constants";
import { dtypesOf, intrinsicOf, kindOf, symbolOf, unwrap } from "../../../analyze/recognize";
import { receiverOf } from "../../../analyze/syntax";
import type { Place, SpliceState } from "./splice-state";

export type Rewrite = (expression: ts.Expression) => ts.Expression;

/** Whether `placeOf` can follow this expression. */
export function isPlace(state: SpliceState, expression: ts.Expression): boolean {
  const { context } = state;
  const node = unwrap(context, expression);
  if (kindOf(context, context.checker.getTypeAtLocation(node)) !== "location") return false;
  const shifted = shiftOf(state, node);
  return shifted === undefined
    ? namedPlace(state, node) !== undefined || state.invariant(node) !== undefined
    : isPlace(state, shifted.location);
}

function namedPlace({ context, places }: SpliceState, node: ts.Expression): Place | undefined {
  return context.ts.isIdentifier(node) ? places.get(symbolOf(context, node)!)?.place : undefined;
}

function shiftOf(
  { context }: SpliceState,
  node: ts.Expression,
): { location: ts.Expression; distance: ts.Expression; sign: "+" | "-" } | undefined {
  const { ts } = context;
  if (
    !ts.isCallExpression(node) ||
    ts.isOptionalChain(node) ||
    node.arguments.length !== 1 ||
    ts.isSpreadElement(node.arguments[0])
  )
    return undefined;
  const sign = ({ "Location.plus": "+", "Location.minus": "-" } as const)[intrinsicOf(context, node) ?? ""];
  return sign && { location: receiverOf(context, node)!, distance: node.arguments[0], sign };
}

export function placeOf(state: SpliceState, expression: ts.Expression, rewrite: Rewrite): Place {
  const { syntax, context } = state;
  const node = unwrap(context, expression);
  const shifted = shiftOf(state, node);
  if (shifted === undefined)
    return (
      namedPlace(state, node) ?? {
        origin: { location: state.signature.input(state.invariant(node)!) },
        shift: 0,
        before: [],
      }
    );
  const { origin, shift, before } = placeOf(state, shifted.location, rewrite);
  const known = constantOf(context, shifted.distance);
  if (typeof shift === "number" && Number.isSafeInteger(known))
    return { origin, shift: shifted.sign === "+" ? shift + known! : shift - known!, before };
  const total = state.temporary();
  const distance = syntax.at(node, syntax.method(syntax.runtime, "checkShift", rewrite(shifted.distance)));
  return {
    origin,
    shift: total,
    before: [...before, syntax.binary(total, "=", syntax.binary(shift, shifted.sign, distance))],
  };
}

/** `location.index`, for the location of one of the nest's levels. */
export function rewriteIndex(state: SpliceState, node: ts.PropertyAccessExpression): ts.Expression | undefined {
  const place = node.name.text === "index" ? namedPlace(state, unwrap(state.context, node.expression)) : undefined;
  const loop = state.loops.open.find(open => open.level === place?.origin.level);
  return loop && (place!.shift === 0 ? loop.index : state.syntax.binary(loop.index, "+", place!.shift));
}

/** Undefined for an access that must stay a call. */
export function rewriteAccess(
  state: SpliceState,
  call: ts.CallExpression,
  rewrite: Rewrite,
): ts.Expression | undefined {
  const { context, syntax } = state;
  const { ts, checker } = context;
  const intrinsic = intrinsicOf(context, call);
  const storing = intrinsic === "DistArray.set";
  if (
    (!storing && intrinsic !== "DistArray.at") ||
    ts.isOptionalChain(call) ||
    call.arguments.some(ts.isSpreadElement) ||
    (storing && call.arguments.length === 0)
  )
    return undefined;
  const receiver = receiverOf(context, call)!;
  const proved = state.invariant(receiver);
  const array = proved ?? state.guess(receiver);
  const subscripts = storing ? call.arguments.slice(0, -1) : call.arguments;
  const isNumber = (node: ts.Node): boolean =>
    (checker.getBaseTypeOfLiteralType(checker.getTypeAtLocation(node)).flags & ts.TypeFlags.NumberLike) !== 0;
  if (array === undefined || !subscripts.every(subscript => isNumber(subscript) || isPlace(state, subscript)))
    return undefined;

  // As in a call, all the operands are evaluated before any is checked.
  const before: ts.Expression[] = [];
  const keep = (expression: ts.Expression): ts.Expression => {
    const name = state.temporary();
    before.push(syntax.binary(name, "=", rewrite(expression)));
    return name;
  };
  const found = proved === undefined ? keep(receiver) : undefined;
  const places = subscripts.map((subscript): Place => {
    const place = isNumber(subscript)
      ? { origin: {}, shift: keep(subscript), before: [] }
      : placeOf(state, subscript, rewrite);
    before.push(...place.before);
    return place;
  });
  const value = storing ? keep(call.arguments[subscripts.length]) : undefined;

  const dtypes = dtypesOf(context, checker.getTypeAtLocation(receiver)) as DType[];
  const shifts = places.map(({ shift }) => (typeof shift === "number" ? shift : undefined));
  const reference = state.signature.access({
    array,
    guessed: found !== undefined,
    dtypes,
    origins: places.map(place => place.origin),
    shifts,
    within: state.level,
    written: storing,
  });
  let result = directAccess(state, call, reference, places, value);
  if (found !== undefined) {
    state.loops.observable = true;
    const isRight = syntax.binary(found, "===", state.loops.fromFrame("guess", "references", reference, "array"));
    const operands = [...places.map(place => realSubscript(state, place)), ...(value ? [value] : [])];
    result = syntax.choose(isRight, result, syntax.at(call, syntax.method(found, storing ? "set" : "at", ...operands)));
  }
  const whole = syntax.factory.createParenthesizedExpression(syntax.sequence([...before, result]));
  return syntax.at(call, storing ? syntax.factory.createVoidExpression(whole) : before.length > 0 ? whole : result);
}

/** A load, or with a `value` a store. */
function directAccess(
  state: SpliceState,
  call: ts.Node,
  reference: number,
  places: readonly Place[],
  value: ts.Expression | undefined,
): ts.Expression {
  const { syntax, loops } = state;
  const { dtypes } = state.signature.references[reference];
  const checked = places.map(({ shift }, d) => {
    if (typeof shift === "number") return shift;
    const [valid, fail] = loops.check(reference, d, shift, call);
    return syntax.choose(valid, shift, fail);
  });
  const frame = (): ts.Expression => loops.fromFrame("array", "references", reference);
  const data = state.isClosed
    ? loops.fromFrame("data", "references", reference, "data")
    : syntax.at(call, syntax.method(frame(), "live"));
  const element = syntax.path(data, loops.offset(reference, checked));
  const isBool = dtypes.join() === "bool";
  if (value === undefined) {
    if (!dtypes.includes("bool")) return element;
    const asBool = syntax.binary(element, "!==", 0);
    return isBool ? asBool : syntax.choose(syntax.path(frame(), "isBool"), asBool, element);
  }
  if (isBool) return syntax.binary(element, "=", syntax.choose(value, 1, 0));
  const stored = syntax.at(call, syntax.method(frame(), "stored", value));
  const takesNumbers = !dtypes.includes("bool") && !dtypes.includes("int64");
  return syntax.binary(element, "=", takesNumbers ? syntax.choose(syntax.isNumber(value), value, stored) : stored);
}

/** The subscript as the library takes it. */
function realSubscript({ syntax, loops, signature }: SpliceState, { origin, shift }: Place): ts.Expression {
  const { level, location } = origin;
  const loop = loops.open.find(open => open.level === level);
  const unshifted =
    loop !== undefined
      ? syntax.method(loops.fromFrame("level", "levels", loop.level), "locationAt", loop.index)
      : location !== undefined
        ? loops.hoisted(`input ${location}`, "location", syntax.invariant(signature.capturedAt(location)))
        : undefined;
  if (unshifted === undefined) return syntax.value(shift);
  return shift === 0 ? unshifted : syntax.method(unshifted, "plus", shift);
}

// What hpts's constructors, functions and methods return.
import type ts from "typescript";
import { unwrap } from "../recognize";
import { receiverOf, textOf } from "../syntax";
import type { Construct } from "../syntax";
import { only } from "./facts";
import type { ArrayFact, Fact, GridFact, HeaderFact, LocationFact, Named, RangeFact } from "./facts";
import type { Frame } from "./frame";
import { constant, valueOf } from "./numbers";
import { headerOf, indicesOf, subrange, knownTriplet, wholeRange } from "./ranges";

const FORMATS: Record<string, string | undefined> = {
  BlockRange: "block",
  ExtBlockRange: "block",
  CyclicRange: "cyclic",
  BlockCyclicRange: "block-cyclic",
  IrregRange: "irregular",
  CollapsedRange: "collapsed",
};

/** Which argument of each function is the list of dimensions. */
export const DIMS_ARGUMENT: Record<string, number | undefined> = { zeros: 0, full: 0, fromArray: 1 };

export function intrinsicResult(
  frame: Frame,
  intrinsic: string,
  call: ts.CallExpression | ts.NewExpression,
  operands: readonly ts.Expression[],
): Fact | undefined {
  const named = frame.named(call);
  const facts = (): (Fact | undefined)[] => operands.map(operand => frame.factOf(operand));
  if (intrinsic.includes("."))
    return methodResult(frame, intrinsic, named, frame.factOf(receiverOf(frame.context, call)!), operands);
  if (FORMATS[intrinsic] !== undefined) return newRange(intrinsic, named, facts());
  if (/^Procs\d?$/.test(intrinsic)) {
    const rank = intrinsic === "Procs" ? only("list", facts()[0])?.items.length : Number(intrinsic.at(-1));
    return { kind: "grid", ...named, constructed: true, rank, dimensions: new Map() };
  }
  const dims = operands[DIMS_ARGUMENT[intrinsic] ?? -1];
  if (dims !== undefined) return newArray(frame, named, dims);
  if (["fillRandom", "map", "reduceCopies"].includes(intrinsic)) {
    const array = operands.length > 0 ? only("array", frame.factOf(operands[0])) : undefined;
    return array && { ...array, ...named };
  }
  if (intrinsic !== "zerosLike" && !/(?<!loc)Dim$/.test(intrinsic)) return undefined;
  const [model, dim] = facts();
  const ranges = only("array", model)?.ranges;
  const dropped = intrinsic === "zerosLike" ? -1 : valueOf(dim);
  return ranges && dropped !== undefined
    ? { kind: "array", ...named, ranges: ranges.filter((_, d) => d !== dropped) }
    : undefined;
}

function newRange(constructor: string, named: Named, facts: readonly (Fact | undefined)[]): RangeFact {
  const [size, dimension, third, fourth] = facts;
  const sizes = only("list", size)?.items.map(item => only("number", item));
  const lo = constructor !== "ExtBlockRange" ? 0 : facts.length < 3 ? 1 : valueOf(third);
  const total = sizes?.reduce((sum, item) => sum + (valueOf(item) ?? NaN), 0) ?? NaN;
  return wholeRange(
    named,
    {
      format: FORMATS[constructor],
      dimension: only("range", dimension)?.distribution.dimension ?? {},
      extent: Number.isNaN(total) ? only("number", size) : constant(total),
      blocks: constructor === "BlockCyclicRange" ? [only("number", third)] : sizes,
    },
    lo,
    facts.length < 4 ? lo : valueOf(fourth),
  );
}

function newArray(frame: Frame, named: Named, dims: ts.Expression): ArrayFact | undefined {
  const { ts, checker } = frame.context;
  const list = unwrap(frame.context, dims);
  const ranges = only("list", frame.factOf(dims))?.items.map((item, d) => {
    const node = ts.isArrayLiteralExpression(list) ? list.elements[d] : undefined;
    const isExtent =
      item?.kind === "number" ||
      (node !== undefined && checker.getTypeAtLocation(node).flags & ts.TypeFlags.NumberLike);
    if (!isExtent) return only("range", item);
    return wholeRange(
      { name: `${named.name}.rng(${d})`, node: node ?? dims },
      { format: "collapsed", dimension: {}, extent: only("number", item) },
      0,
      0,
    );
  });
  return ranges?.every(range => range !== undefined) ? { kind: "array", ...named, ranges } : undefined;
}

function methodResult(
  frame: Frame,
  method: string,
  named: Named,
  receiver: Fact | undefined,
  operands: readonly ts.Expression[],
): Fact | undefined {
  if (method === "DistArray.at" || method === "DistArray.set" || method === "Range.overall") return undefined;
  const facts = operands.map(operand => frame.factOf(operand));
  const number = valueOf(facts[0]);
  switch (receiver?.kind) {
    case "grid":
      return method === "Procs.dim" && number !== undefined ? dimensionOf(receiver, number, named.node) : undefined;
    case "range":
      if (method === "Range.size") return receiver.extent;
      if (method === "Range.dim")
        return wholeRange(named, { format: "coordinate", dimension: receiver.distribution.dimension }, 0, 0);
      if (method === "Range.for") return { kind: "header", range: receiver, indices: indicesOf(knownTriplet(facts)) };
      return method === "Range.sub" ? subrange(named, receiver, knownTriplet(facts)) : undefined;
    case "location": {
      const shift =
        receiver.shift === undefined || number === undefined
          ? undefined
          : receiver.shift + (method === "Location.plus" ? number : -number);
      return { ...receiver, shift };
    }
    case "array":
      if (method === "DistArray.rng") return receiver.ranges[number ?? -1];
      if (method === "DistArray.section") return sectionOf(frame, named, receiver, operands);
      return method === "DistArray.fill" || method === "DistArray.restrict" ? { ...receiver, ...named } : undefined;
    default:
      return undefined;
  }
}

function dimensionOf(grid: GridFact, axis: number, node: ts.Node): RangeFact {
  if (!grid.dimensions.has(axis))
    grid.dimensions.set(
      axis,
      wholeRange(
        { name: `${grid.name}.dim(${axis})`, node },
        { format: "coordinate", dimension: { grid, axis } },
        0,
        0,
      ),
    );
  return grid.dimensions.get(axis)!;
}

function sectionOf(
  frame: Frame,
  named: Named,
  array: ArrayFact,
  subscripts: readonly ts.Expression[],
): ArrayFact | undefined {
  const { ts, checker } = frame.context;
  const ranges: RangeFact[] = [];
  if (subscripts.length !== array.ranges.length) return undefined;
  for (const [d, subscript] of subscripts.entries()) {
    const range = array.ranges[d];
    const fact = frame.factOf(subscript);
    const type = checker.getTypeAtLocation(subscript);
    if (type.isStringLiteral()) ranges.push(range);
    else if (fact?.kind === "list")
      ranges.push(
        subrange(
          { name: `${range.name}.sub(${textOf(subscript).replace(/^\[|\]$/g, "")})`, node: subscript },
          range,
          knownTriplet(fact.items),
        ),
      );
    else if (fact?.kind !== "location" && !(type.flags & ts.TypeFlags.NumberLike)) return undefined;
  }
  return { kind: "array", ...named, ranges };
}

/** What each of a construct's locations runs over. */
export function headersOf(frame: Frame, { name, call, headers }: Construct): (HeaderFact | undefined)[] {
  const { ts, checker } = frame.context;
  return headers.map(expression => {
    const fact = frame.factOf(expression);
    const isExtent = name === "overall" && checker.getTypeAtLocation(expression).flags & ts.TypeFlags.NumberLike;
    const distribution = { format: "collapsed", dimension: {}, extent: only("number", fact) };
    const header = headerOf(isExtent ? wholeRange(frame.named(expression), distribution, 0, 0) : fact);
    if (name !== "at" || header === undefined) return header;
    const first = valueOf(frame.factOf(call.arguments[1] ?? expression));
    return { ...header, indices: first === undefined ? undefined : { first, step: 1, count: 1 } };
  });
}

export function boundLocation(
  frame: Frame,
  construct: Construct,
  parameter: ts.ParameterDeclaration,
): LocationFact | undefined {
  const header = headersOf(frame, construct)[
    parameter.parent.parameters.filter(({ name }) => name.getText() !== "this").indexOf(parameter)
  ];
  return header && { ...header, kind: "location", parameter, shift: 0 };
}

// `overall` and `at`, and the nest as a whole.
import type ts from "typescript";
import type { Context } from "../../analyze/context";
import { levelCount, obstacleInCall } from "../../nests/construct";
import type { Construct } from "../../nests/construct";
import { innerHeaderOf } from "../../nests/header";
import { SignatureBuilder } from "../../nests/signature";
import { constant, numberIn, read } from "../build";
import { Program } from "../nodes";
import type { Triplet } from "../nodes";
import { lowerNumbers } from "./expression";
import { lowerFunction } from "./function";
import { AssignsCaptured, Lowering, unsupported } from "./lowering";
import type { Place } from "./lowering";

interface Header {
  readonly level: number;
  readonly triplet?: Triplet;
}

/** Throws Unsupported if the nest is not all numeric. */
export function lowerNest(context: Context, nest: Construct): Program {
  const assigned = new Set<ts.Symbol>();
  for (;;) {
    const program = new Program(new SignatureBuilder(context, nest));
    const lowering = new Lowering(context, program, nest.call, assigned);
    try {
      [program.body] = lowering.capture(() =>
        lowerLevels(
          lowering,
          nest,
          program.signature.levels.map((_, level) => ({ level })),
          [],
        ),
      );
      return program;
    } catch (thrown) {
      if (!(thrown instanceof AssignsCaptured)) throw thrown;
      assigned.add(thrown.symbol);
    }
  }
}

export function lowerInnerConstruct(lowering: Lowering, construct: Construct): void {
  const obstacle = obstacleInCall(lowering.context, construct);
  if (obstacle !== undefined) throw unsupported(construct.call, `cannot become a loop: ${obstacle}`);
  const headers: Header[] = [];
  for (let position = 0; position < levelCount(construct); position++) {
    headers.push(
      lowerHeader(lowering, construct, construct.operands[position], headers.at(-1)?.level ?? lowering.level),
    );
  }
  // All the headers of one call are checked before its first loop starts.
  for (const { level, triplet } of headers.slice(1)) {
    if (triplet !== undefined)
      lowering.emit({
        kind: "overall",
        level,
        triplet,
        counter: lowering.program.variable("unused", "number"),
        body: [],
      });
  }
  lowerLevels(lowering, construct, headers, []);
}

function lowerHeader(lowering: Lowering, construct: Construct, operand: ts.Expression, parent: number): Header {
  const { signature } = lowering.program;
  const isAt = construct.form === "at";
  const header = innerHeaderOf(lowering.context, lowering, construct, operand);
  if (header === undefined)
    throw unsupported(operand, "is a range that changes within the loop; x.for(…) may, x.sub(…) may not");
  if ("fixed" in header) return { level: signature.fixedLevel(signature.input(header.fixed), parent, operand) };

  const [first, last = first, step = constant(1)] = lowerNumbers(lowering, header.bounds).map(bound =>
    lowering.keep(bound),
  );
  const level = signature.movingLevel(signature.input(header.range), parent, (numberIn(step) ?? 1) < 0 ? -1 : 1);
  return {
    level,
    triplet: {
      first,
      last,
      step,
      fault: lowering.fault(
        { kind: isAt ? "at" : "triplet", target: level, dimension: 0 },
        isAt ? construct.call : operand,
      ),
    },
  };
}

function lowerLevels(
  lowering: Lowering,
  construct: Construct,
  headers: readonly Header[],
  places: readonly Place[],
): void {
  if (places.length === headers.length) return void lowerFunction(lowering, construct.body!, places, false);
  const { level, triplet } = headers[places.length];
  const outer = lowering.level;
  const counter = lowering.program.variable(
    construct.body!.parameters[places.length]?.name.getText() ?? "index",
    "number",
  );
  const place: Place = { kind: "location", origin: { level }, index: () => read(counter), shift: constant(0) };
  lowering.level = level;
  const [body] = lowering.capture(() => lowerLevels(lowering, construct, headers, [...places, place]));
  lowering.level = outer;
  lowering.emit({ kind: "overall", level, triplet, counter, body });
}

import { modelErrors } from "../errors/model";
import { UNTRANSFORMED, startsNest, timeLoop } from "../observe/time-loop";
import { isWorthTiming, timeUncompiled } from "../observe/uncompiled-time";
import { badArgument } from "./arguments";
import { FREE, checkWithinActive } from "./group";
import type { Group } from "./group";
import { Scope } from "./location";
import type { Location } from "./location";
import { Header, Range } from "./range";
import type { Dimension } from "./ranges";
import { world } from "./world";

export type Body = (...locations: Location[]) => unknown;

export function on<T>(group: Group, body: () => T): T | undefined {
  checkWithinActive("on()", group);
  checkBody("on()", body);
  if (!group.member()) return undefined;
  const { active, atLocation } = world;
  world.active = group;
  world.atLocation = false;
  try {
    return checkFinished("on()", body());
  } finally {
    world.active = active;
    world.atLocation = atLocation;
  }
}

export function at(range: Range, index: number, body: Body): unknown {
  if (!(range instanceof Range)) throw badArgument("The first argument of at()", range, "a range");
  index = range.checkIndex(index);
  checkBody("at()", body);
  let result: unknown;
  visit(new Header(range, index, 1, 1), location => (result = checkFinished("at()", body(location))));
  return result;
}

/** `operands` are the headers, then the body. */
export function overallOf(operands: unknown[]): void {
  const body = operands.pop() as Body;
  if (operands.length === 1) return overallOne(operands[0] as Range, body);
  checkBody("overall()", body);
  if (operands.length === 0)
    throw badArgument("The first argument of overall()", body, "a range, x.for(…) or an extent, then the body");
  const headers = operands.map(checkHeader);
  checkNesting(headers.map(rangeOf));
  if (startsNest()) timeLoop(UNTRANSFORMED, () => visitNest(headers, body));
  else if (isWorthTiming(headers.reduce((total, header) => total * lengthOf(header), 1)))
    timeUncompiled(() => visitNest(headers, body));
  else visitNest(headers, body);
}

function visitNest(headers: readonly (Range | Header)[], body: Body): void {
  const [x, y, z] = headers;
  if (headers.length === 2) visit(x, i => visit(y, body, i));
  else if (headers.length === 3) visit(x, i => visit(y, j => visit(z, body, i, j)));
  else visitAll(headers, [], body);
}

export function overallOne(header: Range | Header, body: Body): void {
  checkBody("overall()", body);
  checkHeader(header);
  if (startsNest()) timeLoop(UNTRANSFORMED, () => visit(header, body));
  else if (isWorthTiming(lengthOf(header))) timeUncompiled(() => visit(header, body));
  else visit(header, body);
}

function visitAll(headers: readonly (Range | Header)[], bound: readonly Location[], body: Body): unknown {
  if (bound.length === headers.length) return body(...bound);
  return visit(headers[bound.length], location => visitAll(headers, [...bound, location], body));
}

/** The body takes any outer locations `i` and `j` first; a closure that passed them would cost a call for each element. */
function visit(header: Range | Header, body: Body, i?: Location, j?: Location): void {
  const range = rangeOf(header);
  const { dimension } = range;
  const { active, atLocation } = world;
  if (dimension !== undefined) {
    const holders = holdersOf(range, dimension, active, atLocation);
    if (holders === undefined) return;
    world.active = holders;
    world.atLocation = dimension.bound = true;
  }
  const scope = new Scope(range);
  try {
    for (const { count, index, indexStep, slot, slotStep } of header.localRuns()) {
      for (let k = 0; k < count; k++) {
        const own = scope.bind(index + k * indexStep, slot + k * slotStep);
        const result = i === undefined ? body(own) : j === undefined ? body(i, own) : body(i, j, own);
        if (result !== undefined) checkFinished("overall()", result);
      }
    }
  } finally {
    scope.close();
    world.active = active;
    world.atLocation = atLocation;
    if (dimension !== undefined) dimension.bound = false;
  }
}

/** The group that is active inside a construct over `range`; undefined where this process is outside its grid. */
export function holdersOf(range: Range, dimension: Dimension, active: Group, atLocation: boolean): Group | undefined {
  if (dimension.bound) throw modelErrors.NESTED_DIMENSION({ range, dimension });
  const { grid, ownCoordinate } = dimension;
  if (active.grid === grid)
    return active.fixed[dimension.axis] === FREE ? active.slice(dimension, ownCoordinate) : active;
  if (atLocation && grid.parent !== active)
    throw modelErrors.WRONG_GRID({
      what: range,
      actual: grid,
      expected: `the enclosing construct's grid, ${active.grid},`,
    });
  if (!active.contains(grid))
    throw modelErrors.GROUP_NOT_ACTIVE({ what: `A construct over ${range}`, group: grid, active });
  return ownCoordinate < 0 ? undefined : grid.slice(dimension, ownCoordinate);
}

export const rangeOf = (header: Range | Header): Range => (header instanceof Header ? header.range : header);

const lengthOf = (header: Range | Header): number => (header instanceof Header ? header.count : header.extent);

function checkHeader(header: unknown): Range | Header {
  if (header instanceof Range || header instanceof Header) return header;
  throw badArgument("A header of overall()", header, "a range, x.for(…) or an extent");
}

/** Finds the mistake on every process, also those that hold no location of the outer range. */
function checkNesting(ranges: readonly Range[]): void {
  ranges.forEach((range, depth) => {
    const { dimension } = range;
    if (dimension !== undefined && ranges.findIndex(outer => outer.dimension === dimension) < depth)
      throw modelErrors.NESTED_DIMENSION({ range, dimension });
  });
}

export function checkBody(construct: string, body: unknown): void {
  if (typeof body !== "function") throw badArgument(`The body of ${construct}`, body, "a function");
  if ((body as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] !== undefined)
    throw modelErrors.ASYNC_BODY({ construct });
}

/** A body compiled for an older target, or one that wraps an async function, shows itself only by its result. */
export function checkFinished<T>(construct: string, result: T): T {
  if (!(result instanceof Promise)) return result;
  result.catch(() => undefined); // The error below is the cause of whatever the rest of the body throws.
  throw modelErrors.ASYNC_BODY({ construct });
}

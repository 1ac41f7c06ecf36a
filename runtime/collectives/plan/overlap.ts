// Which indices two coordinates of two equally long ranges have in common, without visiting the indices.
import { ceilDivide, floorDivide, gcd, leaveInterval, solveCongruence } from "../../model/arithmetic";
import { BlockCyclicFormat, ContiguousFormat } from "../../model/format";
import type { Run } from "../../model/format";
import type { Range } from "../../model/range";
import type { Box } from "./box";

const lcm = (a: number, b: number): number => (a / gcd(a, b)) * b;
const lastIndex = (run: Run): number => run.index + (run.count - 1) * run.indexStep;
const isDealt = ({ format }: Range): boolean => format.processes > 1 && !(format instanceof ContiguousFormat);
const dealSize = ({ format }: Range): number => (format instanceof BlockCyclicFormat ? format.blockSize : 1);
const hasManyRuns = (range: Range): boolean => isDealt(range) && range.format instanceof BlockCyclicFormat;

/** After how many of its indices a range comes back to the same coordinate and the same place in a block. */
function periodOf(range: Range, step = 1): number {
  const round = isDealt(range) ? dealSize(range) * range.format.processes : 1;
  return round / gcd(range.step * step, round);
}

/** What a coordinate holds of `count` indices from `first`; the runs count their indices from there. */
function runsWithin(range: Range, coordinate: number, first: number, count: number): Run[] {
  return range.format.runs(coordinate, range.base + first * range.step, range.step, count);
}

/** The common indices, as boxes whose two tracks are the slots of `from` and of `to`. */
export function overlap(from: Range, fromCoordinate: number, to: Range, toCoordinate: number): Box[] {
  const within = (first: number, count: number): Box[] =>
    intersectAll(runsWithin(from, fromCoordinate, first, count), runsWithin(to, toCoordinate, first, count));
  if (!hasManyRuns(from) && !hasManyRuns(to)) return within(0, from.extent);

  // Block-cyclic runs repeat, so one period and what is left over describe them all.
  const block = !isDealt(from)
    ? from.runsAt(fromCoordinate)
    : !isDealt(to)
      ? to.runsAt(toCoordinate)
      : [{ index: 0, count: from.extent }];
  if (block.length === 0) return [];
  const { index, count } = block[0];
  const period = lcm(periodOf(from), periodOf(to));
  const repeats = floorDivide(count, period);
  if (repeats < 2) return within(index, count);
  const repeat = {
    count: repeats,
    steps: [from, to].map(range => (period * range.step) / (isDealt(range) ? range.format.processes : 1)),
  };
  const repeated = within(index, period).map(({ starts, loops }) => ({ starts, loops: [repeat, ...loops] }));
  return [...repeated, ...within(index + repeats * period, count - repeats * period)];
}

function intersectAll(from: readonly Run[], to: readonly Run[]): Box[] {
  const boxes: Box[] = [];
  for (let f = 0, t = 0; f < from.length && t < to.length;) {
    const box = intersect(from[f], to[t]);
    if (box !== undefined) boxes.push(box);
    if (lastIndex(from[f]) < lastIndex(to[t])) f++;
    else t++;
  }
  return boxes;
}

function intersect(from: Run, to: Run): Box | undefined {
  const meeting = to.indexStep === 1 ? 0 : solveCongruence(from.index, from.indexStep, to.index, to.indexStep);
  if (meeting < 0) return undefined;
  const step = lcm(from.indexStep, to.indexStep);
  let first = from.index + meeting * from.indexStep;
  if (first < to.index) first += ceilDivide(to.index - first, step) * step;
  const count = floorDivide(Math.min(lastIndex(from), lastIndex(to)) - first, step) + 1;
  if (count <= 0) return undefined;
  const slotOf = (run: Run): number => run.slot + ((first - run.index) / run.indexStep) * run.slotStep;
  return {
    starts: [slotOf(from), slotOf(to)],
    loops: [{ count, steps: [(step / from.indexStep) * from.slotStep, (step / to.indexStep) * to.slotStep] }],
  };
}

/** Adds the coordinates of `other` that may hold an index which this process holds of `own`. */
export function addPartners(own: Range, other: Range, partners: Set<number>): void {
  const { processes } = other.format;
  const window =
    isDealt(own) && isDealt(other) ? Math.min(own.extent, lcm(periodOf(own), periodOf(other))) : own.extent;
  if (hasManyRuns(own) && window / periodOf(own) > processes) {
    for (let coordinate = 0; coordinate < processes; coordinate++) partners.add(coordinate);
    return;
  }
  for (const run of runsWithin(own, own.coordinate, 0, window))
    addOwners(other, run.index, run.indexStep, run.count, partners);
}

/** Adds the owners of the `count` indices `first, first + step, …`, jumping from block to block. */
export function addOwners(range: Range, first: number, step: number, count: number, owners: Set<number>): void {
  const { format } = range;
  const start = range.base + first * range.step;
  const stride = step * range.step;
  const limit = format instanceof ContiguousFormat ? count : Math.min(count, periodOf(range, step));
  const size = dealSize(range);
  for (let k = 0; k < limit && owners.size < format.processes;) {
    const index = start + k * stride;
    const owner = format.owner(index);
    owners.add(owner);
    const low = format instanceof ContiguousFormat ? format.start(owner) : index - (index % size);
    const next = format instanceof ContiguousFormat ? format.start(owner + 1) : low + size;
    k = leaveInterval(start, stride, low, next - 1) + 1;
  }
}

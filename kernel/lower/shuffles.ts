// Sorts lanes between the order of memory, where the components of cells take turns, and a vector for each component.
// The steps are ones that processors have instructions for: blends, zips, and taking every second lane.
import type { Value } from "./code";
import type { FunctionBuilder } from "./function-builder";
import { upTo } from "./values";

/** Adjacent elements. Where memory ends too soon it was loaded `early` by some elements, and lacks as many at its end. */
export interface Piece {
  readonly vector: Value;
  readonly early: number;
}

const shuffle = (low: Value, high: Value, lanes: readonly number[]): Value => ({
  kind: "shuffle",
  type: low.type,
  low,
  high,
  lanes,
});

/** Lane k of the result is lane `lanes[k]` of `vector`. */
export function permuted(vector: Value, lanes: readonly number[]): Value {
  if (lanes.every((lane, position) => lane === position)) return vector;
  if (vector.kind !== "shuffle") return shuffle(vector, vector, lanes);
  return { ...vector, lanes: lanes.map(lane => vector.lanes[lane]) };
}

export const inverseOf = (lanes: readonly number[]): number[] => lanes.map((_, lane) => lanes.indexOf(lane));

const whole = (vector: Value): Piece => ({ vector, early: 0 });

/** Elements of two pieces, by their positions in both. */
function fromPieces(low: Piece, high: Piece, positions: readonly number[]): Value {
  const count = positions.length;
  const laneOf = (position: number): number =>
    position < count ? Math.min(position + low.early, count - 1) : Math.min(position + high.early, 2 * count - 1);
  return shuffle(low.vector, high.vector, positions.map(laneOf));
}

/** Lane k is that of the piece `sources[k]`. */
function blend(fn: FunctionBuilder, pieces: readonly Piece[], sources: readonly number[]): Value {
  const next = (blended: Piece, piece: Piece, source: number): Piece => {
    const positions = sources.map((own, lane) => (own === source ? lane + sources.length : lane));
    return whole(fn.hold(fromPieces(blended, piece, positions)));
  };
  return pieces.reduce(next).vector;
}

/** One component of cells that have as many as there are pieces, each of `count` lanes. */
export function componentOf(fn: FunctionBuilder, pieces: readonly Piece[], component: number, count: number): Value {
  if (pieces.length === 1) return pieces[0].vector;
  const elements = upTo(count).map(cell => cell * pieces.length + component);
  if (pieces.length === 2) return fromPieces(pieces[0], pieces[1], elements);
  if (pieces.length === 4) {
    const halves = [0, 2].map(k => whole(fn.hold(componentOf(fn, pieces.slice(k, k + 2), component & 1, count))));
    return componentOf(fn, halves, component >> 1, count);
  }
  // With an odd number of components, no two of these elements are in the same lane of their pieces.
  const lanes = elements.map(element => element % count);
  const sources = inverseOf(lanes).map(cell => Math.floor(elements[cell] / count));
  return permuted(blend(fn, pieces, sources), lanes);
}

/** The vectors, in the order of memory, of the cells that have these components. Cell k is in lane `lanes[k]` of each. */
export function cellsOf(fn: FunctionBuilder, components: readonly Value[], lanes: readonly number[]): Value[] {
  const count = lanes.length;
  if (components.length === 1) return [permuted(components[0], lanes)];
  if (components.length === 2) {
    const zipped = lanes.flatMap(lane => [lane, lane + count]);
    return [zipped.slice(0, count), zipped.slice(count)].map(half => shuffle(components[0], components[1], half));
  }
  if (components.length === 4) {
    const [even, odd] = [0, 1].map(c => cellsOf(fn, [components[c], components[c + 2]], lanes));
    return [0, 1].flatMap(half => cellsOf(fn, [fn.hold(even[half]), fn.hold(odd[half])], upTo(count)));
  }
  const placed = components.map((vector, component) => {
    const cells = inverseOf(upTo(count).map(cell => (cell * components.length + component) % count));
    const sources = cells.map(cell => lanes[cell]);
    return whole(fn.hold(permuted(vector, sources)));
  });
  const sourcesOf = (piece: number): number[] => upTo(count).map(lane => (piece * count + lane) % components.length);
  return components.map((_, piece) => blend(fn, placed, sourcesOf(piece)));
}

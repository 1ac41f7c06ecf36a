// From the tiles' states to results, or to the states that processes merge.
import { Storage } from "../../memory/storage";
import { REDUCERS } from "./cells";
import type { Results } from "./cells";
import { EXACT_SUM, addExactly, roundExact } from "./exact-sum";
import { reduceKernels } from "./kernels";
import type { Source } from "./reducer";
import { Line } from "./scan";
import type { LineReader } from "./scan";
import { addTerm, settle } from "./sum";
import { listSums } from "./sum-lists";
import type { Tile, Tiles } from "./tiles";

/** Results by cell, in storage that the caller takes over. They are float64s, but the indices may be int32s. */
export class StoredResults implements Results {
  constructor(
    readonly values: Storage,
    readonly indices: Storage | undefined,
  ) {}

  value(cell: number): number {
    return this.values.data[cell] as number;
  }

  index(cell: number): number {
    return this.indices!.data[cell] as number;
  }
}

const locates = ({ kind }: Tiles): boolean => kind === "maxloc" || kind === "minloc";
const sumState = new Float64Array(3);
const exactState = new Float64Array(EXACT_SUM.empty.length);

/** For lines that are all on this process. Undefined if the heap has no room. `padded` is whether some cells are ghost cells. */
export function finishTiles(tiles: Tiles, cells: number, padded: boolean): StoredResults | undefined {
  const values = new Storage("float64", cells, padded);
  const storeAtOnce = tiles.extremesAtOnce();
  const indices = locates(tiles) ? new Storage(storeAtOnce ? "int32" : "float64", cells, padded) : undefined;
  if (values.address < 0 || indices?.address === -1) return undefined;
  if (storeAtOnce === undefined) storeByTiles(tiles, values, indices);
  else storeAtOnce(values.address, indices?.address);
  return new StoredResults(values, indices);
}

function storeByTiles(tiles: Tiles, values: Storage, indices: Storage | undefined): void {
  const { results } = reduceKernels();
  const adds = tiles.kind === "sum" ? 1 : 0;
  tiles.forEachPlace(tile => {
    if (tiles.sumInto(values.address)) return;
    tiles.reduceTile();
    const { cell, cellStep, count, state } = tile;
    results(values.address + 8 * cell, 8 * cellStep, state.address, count, adds, NaN);
    const unplaced = indices && results(indices.address + 8 * cell, 8 * cellStep, state.address + 16, count, 0, -1);
    for (let k = 0; (unplaced || tile.flagged) && k < count; k++) {
      if (indices !== undefined) indices.data[cell + k * cellStep] = indexIn(tiles, tile, k);
      else if (tile.stateOf(k, 2) !== 0) values.data[cell + k * cellStep] = roundedSum(tiles, tile, k);
    }
  });
}

/** The elements of `scan`, for lines that several processes share. */
export function tiledSource(tiles: Tiles, scan: Source): Source {
  return {
    run: read => scan.run(read),
    accumulate(reducer, state) {
      if (reducer === REDUCERS[tiles.kind]) tileStates(tiles, state, reducer.empty.length);
      return reducer === REDUCERS[tiles.kind];
    },
    only: wanted => ({ run: read => readCells(tiles, wanted, read) }),
  };
}

/** Hands over the elements one at a time, for sums. */
function readCells(tiles: Tiles, wanted: (cell: number) => boolean, read: LineReader): void {
  const values = new Float64Array(1);
  const line = Object.assign(new Line(), { values, count: 1 });
  tiles.forEachPlace(tile => {
    for (let k = 0; k < tile.count; k++) {
      line.cell = tile.cell + k * tile.cellStep;
      if (!wanted(line.cell)) continue;
      tiles.readLine(k, value => {
        values[0] = value;
        read(line);
      });
    }
  });
}

/** Leaves in `state`, which is empty, what the kind's reducer would. */
function tileStates(tiles: Tiles, state: Float64Array, width: number): void {
  tiles.forEach(tile => {
    const { cell, count, along } = tile;
    const isList = tiles.kind === "sum" && tile.cellStep === 1;
    if (isList && listSums(state.subarray(cell * width, (cell + count) * width), tile.state.address, along.count))
      return;
    for (let k = 0; k < tile.count; k++) {
      const at = (tile.cell + k * tile.cellStep) * width;
      state[at] = tile.stateOf(k, 0);
      if (width > 1) state[at + 1] = locates(tiles) ? indexIn(tiles, tile, k) : tile.stateOf(k, 1);
      if (width > 2) state[at + 2] = boundOf(tile, k);
    }
  });
}

/** Where every element is the least possible, the first is the extreme. */
function indexIn(tiles: Tiles, tile: Tile, k: number): number {
  let first = tile.stateOf(k, 1);
  if (first < 0) tiles.readLine(k, (_, index) => (first = first < 0 ? index : first));
  return first;
}

/** On the error of a sum's two parts. */
const boundOf = (tile: Tile, k: number): number => tile.stateOf(k, 2) * tile.along.count * 2 ** -53;

/** By the cheapest of three ways that settles the last bit. */
function roundedSum(tiles: Tiles, tile: Tile, k: number): number {
  sumState[0] = tile.stateOf(k, 0);
  sumState[1] = tile.stateOf(k, 1);
  sumState[2] = boundOf(tile, k);
  const quick = settle(sumState, 0);
  if (!Number.isNaN(quick)) return quick;
  sumState.fill(0);
  tiles.readLine(k, value => addTerm(sumState, 0, value));
  const sum = settle(sumState, 0);
  if (!Number.isNaN(sum)) return sum;
  exactState.fill(0);
  tiles.readLine(k, value => addExactly(exactState, 0, value));
  return roundExact(exactState, 0);
}

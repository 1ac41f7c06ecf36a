// Runs all the tiles of a chain in one call of C, the twin of `runCores` and of a chained kernel's `select`. It takes a table of
// 32-bit integers: a head, and for each core its own head, a cut for each direction, and its kernel's arguments.
import { DIRECTIONS } from "../chain/geometry";
import type { TileRunner } from "../chain/run";
import type { Core } from "../chain/schedule";
import type { ChainedKernel } from "../compiled/chained-kernel";
import { RUN } from "../compiled/kernel-area";
import type { Native } from "../compiled/toolchain";

const HEAD_WORDS = 1 + 3 * DIRECTIONS;
const CUT_WORDS = 10;
const CORE_WORDS = 3 + DIRECTIONS * CUT_WORDS;

/** `int run(char *heap)` finds the table's address in the first cell. It returns the status of a kernel that fails. */
const SOURCE = `typedef long long int64;
typedef struct { int cores, low[${DIRECTIONS}], high[${DIRECTIONS}], size[${DIRECTIONS}]; } Head;
typedef struct { int low, high, lag, record, origin, step, index, index_step, unit, unit_step; } Cut;
typedef struct { int length; unsigned entry[2]; Cut cuts[${DIRECTIONS}]; int words[]; } Core;

static inline int narrow(Core *core, int direction, int64 start, int size) {
  const Cut *cut = core->cuts + direction;
  int64 low = start - cut->lag, high = low + size - 1;
  if (low < cut->low) low = cut->low;
  if (high > cut->high) high = cut->high;
  if (cut->record < 0 || low > high) return low <= high;
  int first = (low - cut->origin + cut->step - 1) / cut->step, last = (high - cut->origin) / cut->step;
  int *record = core->words + cut->record;
  record[${RUN.count}] = last - first + 1;
  record[${RUN.index}] = cut->index + first * cut->index_step;
  record[${RUN.unit}] = cut->unit + first * cut->unit_step;
  return first <= last;
}

int run(char *heap) {
  const Head *head = (Head *)(int64)*(double *)heap;
  const int *size = head->size;
  for (int64 z = head->low[2]; z <= head->high[2]; z += size[2])
    for (int64 y = head->low[1]; y <= head->high[1]; y += size[1])
      for (int64 x = head->low[0]; x <= head->high[0]; x += size[0]) {
        Core *core = (Core *)(head + 1);
        for (int left = head->cores; left > 0; left--, core = (Core *)(core->words + core->length)) {
          if (!narrow(core, 0, x, size[0]) || !narrow(core, 1, y, size[1]) || !narrow(core, 2, z, size[2])) continue;
          __builtin_memcpy(heap, core->words, 4 * core->length);
          int status = ((int (*)(char *))((int64)core->entry[1] << 32 | core->entry[0]))(heap);
          if (status != 0) return status;
        }
      }
  return 0;
}
`;

/** `cells` start the heap. `onRun` is told of each chain that it takes. */
export function tileRunnerOf(native: Native, cells: Float64Array, waits: boolean, onRun: () => void): TileRunner {
  const pending = native.request(SOURCE, waits);
  const origin = native.addressOf(cells);
  let table = new Int32Array(0);
  let address = 0;
  return (cores, { low, high, size }) => {
    const run = pending.poll();
    const kernels = cores.map(core => core.loop as ChainedKernel);
    if (typeof run !== "function" || kernels.some(({ call }) => call.entry.address === undefined)) return false;
    const length = kernels.reduce((total, { call }) => total + CORE_WORDS + call.words.length, HEAD_WORDS);
    if (length > table.length) address = native.addressOf((table = new Int32Array(new ArrayBuffer(8 * length))));
    table.set([cores.length].concat(low, high, size));
    for (let c = 0, at = HEAD_WORDS; c < cores.length; c++) at = writeCore(table, at, cores[c], kernels[c]);
    cells[0] = address;
    onRun();
    if (run(origin) !== 0) throw new Error("hpts: a chained kernel failed");
    return true;
  };
}

/** Returns where the next goes. */
function writeCore(table: Int32Array, at: number, core: Core, { call, extent, runs }: ChainedKernel): number {
  const { words, records, entry } = call;
  table[at++] = words.length;
  table[at++] = entry.address!;
  table[at++] = entry.address! / 2 ** 32;
  for (let d = 0; d < DIRECTIONS; d++, at += CUT_WORDS) {
    const level = extent.levels[d];
    table[at] = core.low[d];
    table[at + 1] = core.high[d];
    table[at + 2] = core.lag[d];
    table[at + 3] = level < 0 ? -1 : records[level];
    if (level < 0) continue;
    const { index, indexStep, unit, unitStep } = runs[level][0];
    table.set([extent.low[d], extent.steps[d], index, indexStep, unit, unitStep], at + 4);
  }
  table.set(words, at);
  return at + words.length;
}

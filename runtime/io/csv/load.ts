import { show } from "../../errors/catalogue";
import type { TypedArray } from "../../memory/dtype";
import type { DistArray } from "../../model/array";
import { world } from "../../model/world";
import type { Call } from "../../transport/transport";
import { checkLoad, layOut } from "../arrays";
import type { Layout } from "../arrays";
import { copyStrided } from "../convert";
import { checkPath } from "../files";
import { RunCursor } from "../runs";
import { fileCall, fromOne } from "../together";
import { CSV_OPTIONS, checkCsvOptions } from "./options";
import type { CsvOptions } from "./options";
import { readTable } from "./table";
import type { Columns } from "./table";

/** The first process parses the file once. Until its end shows the shape, the processes take turns to keep a batch. */
export function loadCsv(path: string | URL, layout: Layout, options: CsvOptions = {}): DistArray {
  const file = checkPath("loadCsv()", path);
  const dtype = checkLoad("loadCsv()", layout, options, CSV_OPTIONS);
  checkCsvOptions(options);
  const call = fileCall("loadCsv", show(file), dtype);
  const { kept, cells, columns } = dealBatches(call, readTable(file, dtype, options));
  const array = layOut(call, file, [cells / columns.width, columns.count], layout, options);

  const cursor = new RunCursor(array);
  const data = array.elements() as TypedArray;
  let start = 0;
  kept.forEach((own, batch) => {
    const values = fromOne(call, () => withoutMargins(own!, columns), batch % world.active.size());
    kept[batch] = undefined;
    for (const run of cursor.takeWindow(start + values.length, Infinity))
      copyStrided(values, run.index - start, run.indexStep, data, run.offset, run.offsetStep, run.count);
    start += values.length;
  });
  return array;
}

function dealBatches(
  call: Call,
  batches: Iterator<TypedArray, Columns>,
): { kept: (TypedArray | undefined)[]; cells: number; columns: Columns } {
  const kept: (TypedArray | undefined)[] = [];
  const { active } = world;
  for (let cells = 0; ;) {
    const next = fromOne(call, () => batches.next());
    if (next.done) return { kept, cells, columns: next.value };
    kept.push(kept.length % active.size() === active.ownRank ? next.value : undefined);
    cells += next.value.length;
  }
}

function withoutMargins(values: TypedArray, { width, first, count }: Columns): TypedArray {
  if (count === width) return values;
  const rows = values.length / width;
  for (let row = 0; row < rows; row++) values.copyWithin(row * count, row * width + first, row * width + first + count);
  return values.subarray(0, rows * count);
}

import { show } from "../../errors/catalogue";
import { ioErrors } from "../../errors/io";
import type { TypedArray } from "../../memory/dtype";
import { rowMajorStrides, volume } from "../../model/arithmetic";
import type { DistArray } from "../../model/array";
import type { ArrayOptions } from "../../model/create";
import { world } from "../../model/world";
import { checkLoad, layOut } from "../arrays";
import type { Layout, NumericArray } from "../arrays";
import { storeFrom } from "../convert";
import { checkPath } from "../files";
import { checkName, usingNpy } from "../npz/member";
import type { NpyInput } from "../npz/member";
import { RunCursor, isDense, lastIndex } from "../runs";
import { fileCall, fromOne, onAll } from "../together";
import { decode, isStoredAs } from "./elements";
import { readHeader } from "./header";
import type { NpyHeader } from "./header";
import { SMALL_TRANSFER, WINDOW_BYTES } from "./sizes";

export function loadNpy(path: string | URL, layout: Layout, options?: ArrayOptions & { name?: string }): DistArray {
  const file = checkPath("loadNpy()", path);
  const dtype = checkLoad("loadNpy()", layout, options, ["name"]);
  const name = checkName(options?.name);
  const call = fileCall("loadNpy", show(file), dtype, name);
  const { header, size } = fromOne(call, () =>
    usingNpy(file, name, input => ({ header: readHeader(input), size: input.size })),
  );
  const array = layOut(call, file, header.shape, layout, options);
  onAll(call, () => {
    const cursor = new RunCursor(array, header.columnMajor);
    const verifies = world.active.ownRank === 0;
    if (cursor.next === undefined && !verifies) return;
    usingNpy(file, name, input => {
      if (input.size !== size) throw ioErrors.FILE_NOT_SHARED({ file, process: world.transport.id });
      readOwnPart(input, header, array, cursor);
      if (verifies) input.verify?.();
    });
  });
  return array;
}

/** Long runs go straight into the array. The rest is picked from a window, which also spans the small gaps between runs. */
function readOwnPart(input: NpyInput, header: NpyHeader, array: NumericArray, cursor: RunCursor): void {
  const { type, start } = header;
  const { bytes } = type;
  const data = array.elements() as TypedArray;
  const windowLength = Math.min(Math.floor(WINDOW_BYTES / bytes), volume(header.shape));
  const window = new ArrayBuffer(windowLength * bytes);
  const verbatim = isStoredAs(type, array.dtype);
  const loss = (index: number, value: unknown): Error =>
    ioErrors.LOSSY_CONVERSION({
      file: input.name,
      value,
      place: `index ${show(indicesOf(index, header))}`,
      dtype: array.dtype,
    });
  for (let next = cursor.next; next !== undefined; next = cursor.next) {
    const first = next.index;
    if (verbatim && isDense(next) && next.count * bytes >= SMALL_TRANSFER) {
      cursor.take(Infinity);
      input.read(start + first * bytes, data.buffer, data.byteOffset + next.offset * bytes, next.count * bytes);
      continue;
    }
    const runs = cursor.takeWindow(first + windowLength, SMALL_TRANSFER / bytes);
    const count = lastIndex(runs[runs.length - 1]) - first + 1;
    input.read(start + first * bytes, window, 0, count * bytes);
    const values = decode(type, window, count, array.dtype, (k, value) => loss(first + k, value));
    const store = storeFrom(values, first, data, array.dtype);
    for (const run of runs) {
      const lost = store(run);
      if (lost >= 0) throw loss(lost, values[lost - first]);
    }
  }
}

function indicesOf(fileIndex: number, { shape, columnMajor }: NpyHeader): number[] {
  const strides = columnMajor ? rowMajorStrides(shape.toReversed()).reverse() : rowMajorStrides(shape);
  return shape.map((extent, d) => Math.floor(fileIndex / strides[d]) % extent);
}

import { show } from "../../errors/catalogue";
import { TYPED_ARRAYS } from "../../memory/dtype";
import type { TypedArray } from "../../memory/dtype";
import { world } from "../../model/world";
import { checkSaved, firstCopy, signatureOf } from "../arrays";
import type { NumericArray } from "../arrays";
import { saveAtomically } from "../atomic-save";
import { copyStrided } from "../convert";
import { checkPath } from "../files";
import { PAGE_BYTES } from "../pages";
import { RunCursor, isDense, lastIndex } from "../runs";
import { forEachStripe } from "../stripes";
import { fileCall, fromEach, onAll } from "../together";
import { descrOf } from "./elements";
import { formatHeader } from "./header";
import { SMALL_TRANSFER, WINDOW_BYTES } from "./sizes";

type WriteElements = (values: TypedArray, index: number) => void;

/** The ends of a stretch wait in memory for the rest of their pages: of one this long, a sixteenth on average. */
const LONG_STRETCH = 16 * PAGE_BYTES;

export function saveNpy(path: string | URL, value: unknown): void {
  const file = checkPath("saveNpy()", path);
  const array = firstCopy(checkSaved("saveNpy()", value));
  const call = fileCall("saveNpy", `${show(file)}, ${array}`, signatureOf(array));
  const header = formatHeader(descrOf(array.dtype), array.shape);
  const bytes = TYPED_ARRAYS[array.dtype].BYTES_PER_ELEMENT;
  saveAtomically(call, file, (write, settle) => {
    const writeElements: WriteElements = (values, index) =>
      void (values.length > 0 && write(header.length + index * bytes, values));
    const interleaved = fromEach(call, () => {
      if (world.active.ownRank === 0) write(0, header);
      return isInterleaved(array, LONG_STRETCH / bytes);
    });
    // No process may write over a gap, as another's elements lie there; so finely mixed elements are first put in order.
    if (interleaved.includes(true))
      forEachStripe(call, array, WINDOW_BYTES / bytes, world.active.size(), (values, start) => {
        onAll(call, () => writeElements(values, start));
        settle();
      });
    else onAll(call, () => writeOwnPart(array, WINDOW_BYTES / bytes, SMALL_TRANSFER / bytes, writeElements));
  });
}

/** Whether this process's elements fall into several stretches of the file, shorter than `short` on average. */
function isInterleaved(array: NumericArray, short: number): boolean {
  if (!array.group.member()) return false;
  let held = 1;
  let stretches = 1;
  let whole = true;
  for (const axis of array.axes.toReversed()) {
    const spans = axis.spans();
    const count = spans.reduce((total, span) => total + span.count, 0);
    stretches *= whole ? spans.reduce((total, span) => total + (span.indexStep === 1 ? 1 : span.count), 0) : count;
    held *= count;
    whole &&= count === axis.range.extent;
  }
  return stretches > 1 && held < stretches * short;
}

function writeOwnPart(array: NumericArray, windowLength: number, short: number, write: WriteElements): void {
  const cursor = new RunCursor(array);
  const data = array.elements() as TypedArray;
  const window = new TYPED_ARRAYS[array.dtype](Math.min(windowLength, data.length));
  for (let next = cursor.next; next !== undefined; next = cursor.next) {
    const first = next.index;
    if (isDense(next) && next.count >= short) {
      cursor.take(Infinity);
      write(data.subarray(next.offset, next.offset + next.count), first);
      continue;
    }
    const runs = cursor.takeWindow(first + windowLength, 0);
    for (const run of runs) copyStrided(data, run.offset, run.offsetStep, window, run.index - first, 1, run.count);
    write(window.subarray(0, lastIndex(runs[runs.length - 1]) - first + 1), first);
  }
}

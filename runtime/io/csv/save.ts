import { show } from "../../errors/catalogue";
import type { TypedArray } from "../../memory/dtype";
import { world } from "../../model/world";
import { checkTable, signatureOf } from "../arrays";
import { saveAtomically } from "../atomic-save";
import { checkPath } from "../files";
import { forEachStripe } from "../stripes";
import { fileCall, fromEach, onAll } from "../together";
import { spell } from "./numbers";

const STRIPE_LENGTH = 1 << 15;

/** Each process spells a stripe, and writes it after the stripes of those before it. */
export function saveCsv(path: string | URL, value: unknown): void {
  const file = checkPath("saveCsv()", path);
  const array = checkTable("saveCsv()", value);
  const { active } = world;
  const call = fileCall("saveCsv", `${show(file)}, ${array}`, signatureOf(array));
  saveAtomically(call, file, (write, settle) => {
    let end = 0;
    forEachStripe(call, array, STRIPE_LENGTH, active.size(), (values, start) => {
      const text = spellStripe(values, start, array.shape[1]);
      const starts = fromEach(call, () => text.length).map(length => (end += length) - length);
      onAll(call, () => write(starts[active.ownRank], text));
      settle();
    });
  });
}

function spellStripe(values: TypedArray, start: number, width: number): Buffer {
  const single = values instanceof Float32Array;
  let text = "";
  for (let k = 0; k < values.length; k++)
    text += spell(values[k], single) + ((start + k + 1) % width === 0 ? "\n" : ",");
  return Buffer.from(text, "latin1");
}

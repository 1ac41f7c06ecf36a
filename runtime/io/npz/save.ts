// The first process writes the archive, a stripe at a time, as a checksum has to see the bytes in order.
import type * as fflate from "fflate";
import { bytesOf, elementSize } from "../../collectives/move/memory";
import { show } from "../../errors/catalogue";
import { badArgument } from "../../model/arguments";
import { DistArray } from "../../model/array";
import { full } from "../../model/create";
import { world } from "../../model/world";
import { checkSaved, signatureOf } from "../arrays";
import type { NumericArray } from "../arrays";
import { saveAtomically } from "../atomic-save";
import type { Write } from "../atomic-save";
import { checkPath } from "../files";
import { descrOf } from "../npy/elements";
import { formatHeader } from "../npy/header";
import { forEachStripe } from "../stripes";
import { fileCall, onAll } from "../together";
import { checksum, zipLibrary } from "./libraries";

const STRIPE_BYTES = 1 << 23;
const LONGEST_NAME = 1000;

export function saveNpz(path: string | URL, named: unknown): void {
  const file = checkPath("saveNpz()", path);
  const members = checkMembers(named);
  const shown = `${show(file)}, { ${members.map(([name]) => name).join(", ")} }`;
  const call = fileCall("saveNpz", shown, ...members.map(([, array]) => signatureOf(array)));
  saveAtomically(call, file, (write, settle) => {
    const archive = world.active.ownRank === 0 ? new Archive(write) : undefined;
    for (const [name, array] of members) {
      onAll(call, () => archive?.open(`${name}.npy`, formatHeader(descrOf(array.dtype), array.shape)));
      forEachStripe(call, array, STRIPE_BYTES / elementSize(array.dtype), 1, values => {
        onAll(call, () => archive?.append(bytesOf(values)));
        settle();
      });
    }
    onAll(call, () => archive?.end());
  });
}

function checkMembers(named: unknown): [name: string, array: NumericArray][] {
  const isPlain = typeof named === "object" && named !== null && !Array.isArray(named) && !(named instanceof DistArray);
  const entries = isPlain ? Object.entries(named) : [];
  if (entries.length === 0)
    throw badArgument("The second argument of saveNpz()", named, "an object of arrays by name, such as { u, v }");
  return entries.map(([name, value]) => {
    if (name === "" || name.length > LONGEST_NAME || /[\0/\\]/.test(name))
      throw badArgument("A name in saveNpz()", name, "one that can name a file");
    if (typeof value !== "number" && !(value instanceof DistArray))
      throw badArgument(`The entry ${show(name)} of saveNpz()`, value, "a distributed array or a number");
    return [name, checkSaved("saveNpz()", typeof value === "number" ? full([], value) : value)];
  });
}

/** The earliest time that the format has, so that equal arrays give equal files. */
const EPOCH = new Date(1980, 0, 1);

class Archive {
  private readonly zip: fflate.Zip = new (zipLibrary().Zip)((error, bytes) => {
    if (error) throw error;
    if (bytes.length > 0) this.write(this.position, bytes);
    this.position += bytes.length;
  });
  private position = 0;
  private member: fflate.ZipInputFile | undefined;

  constructor(private readonly write: Write) {}

  open(filename: string, header: Uint8Array): void {
    this.closeMember();
    this.zip.add((this.member = { filename, size: 0, crc: 0, compression: 0, mtime: EPOCH }));
    this.append(header);
  }

  append(bytes: Uint8Array, last = false): void {
    const member = this.member!;
    member.size += bytes.length;
    member.crc = checksum(bytes, member.crc);
    member.ondata!(null, bytes as Uint8Array<ArrayBuffer>, last);
  }

  end(): void {
    this.closeMember();
    this.zip.end();
  }

  private closeMember(): void {
    if (this.member !== undefined) this.append(new Uint8Array(0), true);
  }
}

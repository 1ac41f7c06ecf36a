import { hashText } from "../hash";
import { world } from "../model/world";
import type { Call, Incoming } from "../transport/transport";
import { withoutFolder, withoutLine } from "./places";
import { formatProfile } from "./table";
import type { Row } from "./table";

const TEXT = "the report of --profile, at the end of the program,";
const CALL: Call = { text: TEXT, hash: hashText(TEXT) };

/** A collective of all processes: the first shows everyone's rows on the standard error. */
export function reportProfile(rows: readonly Row[]): void {
  const { transport, all } = world;
  transport.begin(CALL, all);
  if (transport.id !== 0) return transport.exchange([{ peer: 0, bytes: Buffer.from(JSON.stringify(rows)) }], []);
  const receives = Array.from({ length: transport.count - 1 }, (_, k): Incoming => ({ peer: k + 1, bytes: undefined }));
  transport.exchange([], receives);
  const others = receives.map(({ bytes }) => JSON.parse(Buffer.from(bytes!).toString()) as Row[]);
  const processes = [rows, ...others];
  process.stderr.write(formatProfile(processes, shortenerFor(processes.flat())));
}

/** A file goes by its name, as in the notes, unless another in the table has that too. */
function shortenerFor(rows: readonly Row[]): (place: string) => string {
  const { isAbsolute, relative } = process.getBuiltinModule("node:path");
  const files = [...new Set(rows.map(({ place }) => withoutLine(place)))].filter(isAbsolute);
  const names = files.map(withoutFolder);
  return place => {
    const name = withoutFolder(withoutLine(place));
    const isAmbiguous = isAbsolute(place) && names.indexOf(name) !== names.lastIndexOf(name);
    return isAmbiguous ? relative(process.cwd(), place) : withoutFolder(place);
  };
}

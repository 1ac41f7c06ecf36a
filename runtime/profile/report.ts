import { hashText } from "../hash";
import { world } from "../model/world";
import type { Call, Incoming } from "../transport/transport";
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
  process.stderr.write(formatProfile([rows, ...others], shorten));
}

function shorten(place: string): string {
  const { isAbsolute, relative } = process.getBuiltinModule("node:path");
  return isAbsolute(place) ? relative(process.cwd(), place) : place;
}

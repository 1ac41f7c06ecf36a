// One array of a .npz archive, read as if it were a .npy file.
import type * as fflate from "fflate";
import { show } from "../../errors/catalogue";
import { ioErrors } from "../../errors/io";
import { badArgument } from "../../model/arguments";
import { InputFile } from "../files";
import { dataStart, isZip, readDirectory } from "./directory";
import type { ZipEntry } from "./directory";
import { checksum, zipLibrary } from "./libraries";

export interface NpyInput extends Pick<InputFile, "name" | "size" | "read" | "bytesAt"> {
  /** Checks an archive's member against its checksum. It may read it to the end. */
  verify?(): void;
}

const STORED = 0;
const DEFLATED = 8;
const ENCRYPTED = 1;
/** No deflated stream expands by more than this. */
export const BEST_DEFLATION = 1032;
const PACKED_CHUNK = 1 << 14;
const STORED_CHUNK = 1 << 20;

export function checkName(name: unknown): string | undefined {
  if (name === undefined || typeof name === "string") return name;
  throw badArgument("The name option of loadNpy()", name, "the name of an array in the archive");
}

/** Opens a .npy file, or the named array of a .npz archive, for the length of `use`. */
export function usingNpy<T>(file: string, name: string | undefined, use: (input: NpyInput) => T): T {
  return InputFile.using(file, input => {
    if (isZip(input)) return use(openMember(input, name));
    if (name !== undefined && input.size > 0) throw ioErrors.NOT_AN_ARCHIVE({ file, name: show(name) });
    return use(input);
  });
}

function openMember(archive: InputFile, name: string | undefined): Member {
  const file = archive.name;
  // macOS adds a hidden twin of each file that it zips.
  const arrays = readDirectory(archive).filter(
    entry => entry.name.endsWith(".npy") && !entry.name.startsWith("__MACOSX/"),
  );
  const entry =
    name === undefined
      ? arrays[arrays.length === 1 ? 0 : -1]
      : (arrays.findLast(own => own.name === `${name}.npy`) ?? arrays.findLast(own => own.name === name));
  if (arrays.length === 0) throw ioErrors.BAD_ARCHIVE({ file, problem: "it has no .npy file in it" });
  if (entry === undefined)
    throw ioErrors.ARRAY_NAME({
      file,
      problem: name === undefined ? `has ${arrays.length} arrays` : `has no array named ${show(name)}`,
      names: arrays
        .slice(0, 40)
        .map(own => show(own.name.slice(0, -".npy".length)))
        .join(", "),
    });
  const refuse = (problem: string): Error => ioErrors.BAD_ARCHIVE({ file, problem: `${entry.name} ${problem}` });
  const { method, flags, size, packedSize } = entry;
  if (flags & ENCRYPTED) throw refuse("is encrypted");
  if (method !== STORED && method !== DEFLATED) throw refuse(`is packed by method ${method}, not stored or deflated`);
  if (size > packedSize * (method === STORED ? 1 : BEST_DEFLATION))
    throw refuse(`claims ${size} bytes, which its ${packedSize} packed ones cannot hold`);
  return new (method === STORED ? StoredMember : DeflatedMember)(archive, entry);
}

abstract class Member implements NpyInput {
  readonly name: string;
  readonly size: number;
  protected readonly start: number;

  constructor(
    protected readonly archive: InputFile,
    protected readonly entry: ZipEntry,
  ) {
    this.name = `${entry.name} in ${archive.name}`;
    this.size = entry.size;
    this.start = dataStart(archive, entry);
  }

  abstract read(position: number, buffer: ArrayBufferLike, offset: number, length: number): void;
  protected abstract wholeChecksum(): number;

  bytesAt(position: number, length: number): Buffer {
    const bytes = Buffer.alloc(length);
    this.read(position, bytes.buffer, bytes.byteOffset, length);
    return bytes;
  }

  verify(): void {
    if (this.wholeChecksum() !== this.entry.crc) throw this.damaged("does not match its checksum");
  }

  protected damaged(problem: string, cause?: unknown): Error {
    return ioErrors.BAD_ARCHIVE({ file: this.archive.name, problem: `${this.entry.name} ${problem}` }, { cause });
  }
}

class StoredMember extends Member {
  read(position: number, buffer: ArrayBufferLike, offset: number, length: number): void {
    this.archive.read(this.start + position, buffer, offset, length);
  }

  protected wholeChecksum(): number {
    const chunk = new Uint8Array(Math.min(STORED_CHUNK, this.size));
    let crc = 0;
    for (let position = 0; position < this.size; position += chunk.length) {
      const length = Math.min(chunk.length, this.size - position);
      this.read(position, chunk.buffer, 0, length);
      crc = checksum(chunk.subarray(0, length), crc);
    }
    return crc;
  }
}

/** Holds one piece at a time. Reading backwards starts it again. */
class DeflatedMember extends Member {
  private inflater: fflate.Inflate | undefined;
  private piece: Uint8Array = new Uint8Array(0);
  private pieceStart = 0;
  private consumed = 0;
  private crc = 0;

  read(position: number, buffer: ArrayBufferLike, offset: number, length: number): void {
    if (position < this.pieceStart) this.rewind();
    for (let done = 0; done < length;) {
      const from = position + done - this.pieceStart;
      const part = this.piece.subarray(from, from + length - done);
      if (part.length === 0) this.advance();
      else new Uint8Array(buffer, offset + done, part.length).set(part);
      done += part.length;
    }
  }

  protected wholeChecksum(): number {
    while (this.pieceStart + this.piece.length < this.size) this.advance();
    return this.crc;
  }

  private rewind(): void {
    this.inflater = undefined;
    this.piece = new Uint8Array(0);
    this.pieceStart = this.consumed = this.crc = 0;
  }

  private advance(): void {
    const { packedSize } = this.entry;
    if (this.consumed === packedSize) throw this.damaged(`ends before the ${this.size} bytes that it claims`);
    const packed = this.archive.bytesAt(this.start + this.consumed, Math.min(PACKED_CHUNK, packedSize - this.consumed));
    const pieces: Uint8Array[] = [];
    this.consumed += packed.length;
    this.inflater ??= new (zipLibrary().Inflate)();
    this.inflater.ondata = piece => pieces.push(piece);
    try {
      this.inflater.push(packed, this.consumed === packedSize);
    } catch (cause) {
      throw this.damaged(`cannot be unpacked (${(cause as Error).message})`, cause);
    }
    this.pieceStart += this.piece.length;
    this.piece = pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
    this.crc = checksum(this.piece, this.crc);
  }
}

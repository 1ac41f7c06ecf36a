// The few MPI calls that hpts makes, all on MPI_COMM_WORLD.
import { runErrors } from "../../errors/run";
import { loadKoffi } from "../../koffi";
import type { NativeFunction, NativeLibrary } from "../../koffi";
import { pause } from "../pause";
import { abiOf } from "./abi";
import type { Abi } from "./abi";
import { leaveLauncher, riskyLauncher } from "./hydra";

/** How long a launcher has to end an aborted job. */
const LAUNCHER_MS = 5000;

/** Room for an MPI_Request. */
export type Request = Int32Array;
export const newRequest = (): Request => new Int32Array(new ArrayBuffer(8));

/** Each function's parameters: i for int, p for a pointer, h for a handle. */
const SIGNATURES = {
  MPI_Init_thread: "ppip",
  MPI_Finalize: "",
  MPI_Abort: "hi",
  MPI_Comm_rank: "hp",
  MPI_Comm_size: "hp",
  MPI_Isend: "pihiihp",
  MPI_Issend: "pihiihp",
  MPI_Irecv: "pihiihp",
  MPI_Test: "ppp",
  MPI_Iprobe: "iihpp",
  MPI_Get_count: "php",
  MPI_Iallreduce: "ppihhhp",
  MPI_Ibarrier: "hp",
  MPI_Get_library_version: "pp",
  sched_yield: "",
};
const MAX_VERSION_BYTES = 8192;

/** An initialised MPI. Its errors are fatal by default, so no call here returns one. Buffers must outlive their requests. */
export class Mpi {
  readonly rank: number;
  readonly size: number;
  readonly abi: Abi;
  private readonly c: Record<keyof typeof SIGNATURES, NativeFunction>;
  private readonly answer = new Int32Array(new ArrayBuffer(4));
  private readonly status = new Int32Array(new ArrayBuffer(64));

  /** Initialises the first of these libraries that loads. */
  static open(paths: readonly string[]): Mpi {
    // UCX, which both MPIs may use, tests its memory hooks by growing the C heap and shrinking it again. When V8's
    // code happens to lie just above that heap only the shrinking works, and a page of live memory is lost.
    process.env.UCX_MEM_EVENTS ??= "no";
    // V8 catches a WebAssembly access that is out of bounds through SIGSEGV, whose handler UCX would take over.
    process.env.UCX_ERROR_SIGNALS ??= "";
    const koffi = loadKoffi();
    if (koffi instanceof Error)
      throw runErrors.MPI_UNAVAILABLE(
        {
          what: "the optional package koffi",
          problem: koffi.message.split("\n")[0],
          needed: "it (`npm install koffi`) and an MPI",
        },
        { cause: koffi },
      );
    const problems: string[] = [];
    for (const path of paths) {
      try {
        // Open MPI's plugins look for its symbols in the global scope.
        return new Mpi(path, koffi.load(path, { global: true }));
      } catch (error) {
        problems.push(`${path} (${(error as Error).message})`);
      }
    }
    throw runErrors.MPI_UNAVAILABLE({
      what: "the MPI library",
      problem: problems.join("; "),
      needed: "Open MPI or MPICH",
    });
  }

  private constructor(
    readonly path: string,
    readonly library: NativeLibrary,
  ) {
    const { handle, world, threadFunneled } = (this.abi = abiOf(path, library));
    const types: Record<string, string> = { i: "int", p: "void *", h: handle };
    const bound = Object.entries(SIGNATURES).map(([name, letters]) => [
      name,
      library.func(
        name,
        "int",
        [...letters].map(letter => types[letter]),
      ),
    ]);
    this.c = Object.fromEntries(bound);
    this.c.MPI_Init_thread(null, null, threadFunneled, this.answer);
    this.c.MPI_Comm_rank(world, this.answer);
    this.rank = this.answer[0];
    this.c.MPI_Comm_size(world, this.answer);
    this.size = this.answer[0];
  }

  send(bytes: Uint8Array, length: number, peer: number, tag: number, request: Request): void {
    this.c.MPI_Isend(bytes, length, this.abi.byte, peer, tag, this.abi.world, request);
  }

  /** Completes only once the peer has begun to receive. */
  sendConfirmed(bytes: Uint8Array, peer: number, tag: number, request: Request): void {
    this.c.MPI_Issend(bytes, bytes.length, this.abi.byte, peer, tag, this.abi.world, request);
  }

  receive(bytes: Uint8Array, length: number, peer: number, tag: number, request: Request): void {
    this.c.MPI_Irecv(bytes, length, this.abi.byte, peer, tag, this.abi.world, request);
  }

  /** Makes progress, and says whether the request is complete. */
  test(request: Request): boolean {
    this.c.MPI_Test(request, this.answer, this.status);
    return this.answer[0] !== 0;
  }

  /** A message with this tag that has arrived and not been received. */
  probe(tag: number): { peer: number; length: number } | undefined {
    this.c.MPI_Iprobe(this.abi.anySource, tag, this.abi.world, this.answer, this.status);
    if (this.answer[0] === 0) return undefined;
    this.c.MPI_Get_count(this.status, this.abi.byte, this.answer);
    return { peer: this.status[this.abi.sourceWord], length: this.answer[0] };
  }

  sum(values: Int32Array, totals: Int32Array, request: Request): void {
    this.c.MPI_Iallreduce(values, totals, values.length, this.abi.int, this.abi.sum, this.abi.world, request);
  }

  barrier(request: Request): void {
    this.c.MPI_Ibarrier(this.abi.world, request);
  }

  /** Lets another process have this core, if one wants it. */
  yieldCore(): void {
    this.c.sched_yield();
  }

  finalize(): void {
    const version = Buffer.alloc(MAX_VERSION_BYTES);
    this.c.MPI_Get_library_version(version, this.answer);
    const launcher = riskyLauncher(version.toString(), this.size);
    if (launcher === undefined) this.c.MPI_Finalize();
    else leaveLauncher(launcher);
  }

  /** MPICH returns from it if its launcher has gone, and the process must still end. */
  abort(status: number): never {
    this.c.MPI_Abort(this.abi.world, status);
    pause(LAUNCHER_MS);
    // A launcher also ends the job when a process dies.
    for (;;) process.kill(process.pid, "SIGKILL");
  }
}

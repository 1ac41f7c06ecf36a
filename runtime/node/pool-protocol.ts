import type { MessagePort } from "node:worker_threads";
import type { Snapshot } from "../transport/snapshot";
import type { ThreadOptions } from "../transport/threads/thread-transport";
import type { Failure } from "./failure";

/** What a pool gives each worker, as `workerData.hptsSeat`. */
export interface Seat extends ThreadOptions {
  readonly program: string | undefined;
  readonly outputLock: SharedArrayBuffer;
  readonly port: MessagePort;
}

/** What a worker tells its pool. */
export interface Notice {
  readonly snapshot?: Snapshot;
  readonly failure?: Failure;
  /** The reader of the standard output or error has gone. */
  readonly pipeClosed?: true;
}

// A pool's worker thread: joins the run, and reports how it ends.
import { ThreadTransport } from "../transport/threads/thread-transport";
import type { Transport } from "../transport/transport";
import { watchEnding } from "./ending";
import { runAsMain } from "./main-module";
import { connectInput, redirectOutput, writeFully } from "./output";
import { OutputLock } from "./output-lock";
import type { Notice, Seat } from "./pool-protocol";
import { callerPosition } from "./stacks";

/** Undefined on a thread that no pool started. */
export function findSeat(): Seat | undefined {
  const { workerData } = process.getBuiltinModule("node:worker_threads");
  return (workerData as { hptsSeat?: Seat } | null)?.hptsSeat;
}

export function joinPool(seat: Seat): Transport {
  const { id, program } = seat;
  const tell = (notice: Notice): void => seat.port.postMessage(notice);
  const transport = new ThreadTransport(seat, { report: snapshot => tell({ snapshot }), place: callerPosition });

  const lock = new OutputLock(seat.outputLock);
  redirectOutput((fd, bytes) => lock.hold(id, () => writeFully(fd, bytes) || tell({ pipeClosed: true })), true);
  if (id === 0 && program !== undefined) connectInput();
  watchEnding(id, {
    ended: () => tell({ snapshot: transport.stopped("ended") }),
    failed: failure => tell({ snapshot: transport.stopped("failed"), failure }),
  });
  // The runtime is still loading, and the program will ask for it.
  if (program !== undefined) process.nextTick(runAsMain, program);
  return transport;
}

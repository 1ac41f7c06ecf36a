// A process that an MPI launcher started: joins the job, and ends it if the program fails.
import { show } from "../errors/catalogue";
import { runErrors } from "../errors/run";
import { Mpi } from "../transport/mpi/library";
import { MpiTransport } from "../transport/mpi/mpi-transport";
import type { Transport } from "../transport/transport";
import { watchEnding } from "./ending";
import { faultOf, formatFailure } from "./failure";
import type { Failure } from "./failure";
import { checkConnection } from "./launcher";
import type { Launcher } from "./launcher";
import { librariesFor } from "./mpi-libraries";
import { PIPE_CLOSED, STDERR, redirectOutput, writeFully } from "./output";
import { callerPosition } from "./stacks";

const MAX_CHUNK_BYTES = 2 ** 30;
/** How long a process that calls `process.exit` waits for the others to end as well. */
const EXIT_MS = 250;
const CLEAN_EXIT_MS = 700;

export function joinMpi(launcher: Launcher): Transport {
  const chunkBytes = readChunkBytes();
  const mpi = openMpi(launcher);
  // This process's children inherit the launcher's variables, but are no part of the job.
  process.env.HPTS_MPI = "off";

  const explain = (failure: Failure): void => void writeFully(STDERR, Buffer.from(formatFailure(failure)));
  const transport = new MpiTransport(mpi, {
    chunkBytes,
    place: callerPosition,
    explain: fault => explain(faultOf(fault)),
  });
  // Open MPI gives each process a terminal, wherever the job's output goes.
  redirectOutput((fd, bytes) => writeFully(fd, bytes) || mpi.abort(PIPE_CLOSED), false);
  watchEnding(mpi.rank, {
    ended: () => transport.finish(),
    failed(failure) {
      if (failure.code !== "HPTS_EXITED" || !transport.finish(failure.status === 0 ? CLEAN_EXIT_MS : EXIT_MS))
        transport.abort(failure.status || 1, () => explain(failure));
    },
  });
  return transport;
}

/** A library that does not understand the launcher makes each process a job of its own, and reports no error. */
function openMpi(launcher: Launcher): Mpi {
  const { size, leastSize, families, stale } = launcher;
  checkConnection(launcher);
  for (const name of stale) delete process.env[name];
  const mpi = Mpi.open(librariesFor(families, process.env));
  if (mpi.size < leastSize || mpi.size !== (size ?? mpi.size))
    throw runErrors.MPI_MISMATCH({ expected: size ?? `at least ${leastSize}`, actual: mpi.size, library: mpi.path });
  return mpi;
}

function readChunkBytes(): number {
  const value = process.env.HPTS_MPI_CHUNK_BYTES;
  const bytes = Number(value || MAX_CHUNK_BYTES);
  if (Number.isInteger(bytes) && bytes >= 1 && bytes <= MAX_CHUNK_BYTES) return bytes;
  throw runErrors.BAD_SETTING({
    name: "HPTS_MPI_CHUNK_BYTES",
    value: show(value),
    expected: `a whole number from 1 to ${MAX_CHUNK_BYTES}`,
  });
}

// Between hosts, MPI_Finalize of MPICH before 4.2 on UCX often never returns: one process enters the launcher's barrier
// while another still needs its answer to disconnect. There hpts takes leave of the launcher itself, in PMI-1.

/** The descriptor of MPICH's launcher, if this job can meet that fault. */
export function riskyLauncher(libraryVersion: string, size: number): number | undefined {
  const { PMI_FD, MPI_LOCALNRANKS } = process.env;
  const faulty = /MPICH Version:\s*(3\.|4\.[01]\b)/.test(libraryVersion) && libraryVersion.includes("ch4:ucx");
  return faulty && PMI_FD !== undefined && Number(MPI_LOCALNRANKS) < size ? Number(PMI_FD) : undefined;
}

/** Call it on every process, once no message is under way. */
export function leaveLauncher(fd: number): void {
  const { readSync, writeSync } = process.getBuiltinModule("node:fs");
  for (const command of ["barrier_in", "finalize"]) {
    writeSync(fd, `cmd=${command}\n`);
    const byte = Buffer.alloc(1);
    while (readSync(fd, byte) === 1 && byte.toString() !== "\n");
  }
}

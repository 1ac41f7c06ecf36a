// dist/rank.js: what the package's entries load first, where a launcher may have started the process.
import { findLauncher } from "../runtime/node/launcher";
import { saveBytecode } from "./cache/bytecode";
import { isRuntimeLoaded, loadRuntime, prepareRuntimeBytecode } from "./cache/runtime";

const { env } = process;
/** One process of a host writes, as a large job would swamp a shared disk. */
const writes = (env.OMPI_COMM_WORLD_LOCAL_RANK ?? env.MPI_LOCALRANKID ?? env.SLURM_LOCALID) === "0";

if (!isRuntimeLoaded() && findLauncher() !== undefined) {
  if (writes) prepareRuntimeBytecode();
  loadRuntime();
  if (writes) saveBytecode();
}

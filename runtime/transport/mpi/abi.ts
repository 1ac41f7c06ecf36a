// The three binary interfaces of MPI, as far as hpts uses them.
import type { NativeLibrary } from "../../koffi";

export interface Abi {
  /** The C type of a handle. */
  readonly handle: string;
  readonly world: unknown;
  readonly byte: unknown;
  readonly int: unknown;
  readonly sum: unknown;
  readonly anySource: number;
  readonly threadFunneled: number;
  /** The word of MPI_Status that holds MPI_SOURCE. */
  readonly sourceWord: number;
}

/** Shared by Intel MPI, MVAPICH and Cray MPICH. */
const MPICH: Abi = {
  handle: "int",
  world: 0x44000000,
  byte: 0x4c00010d,
  int: 0x4c000405,
  sum: 0x58000003,
  anySource: -2,
  threadFunneled: 1,
  sourceWord: 2,
};

/** Version 1 of the standard ABI, from MPI 5.0. Its handles are pointers, and the predefined ones small integers. */
const STANDARD: Abi = {
  handle: "uintptr_t",
  world: 0x101,
  byte: 0x247,
  int: 0x209,
  sum: 0x21,
  anySource: -1,
  threadFunneled: 1024,
  sourceWord: 0,
};

/** Throws for an interface that is not known, as a wrong handle would crash the library. */
export function abiOf(path: string, library: NativeLibrary): Abi {
  const name = realName(path);
  // A library with an interface of its own may have MPI_Abi_get_version too, so its name speaks first.
  const version = /\.(?:12|40)(?:\.|$)/.test(name) && !name.includes("_abi") ? undefined : standardVersion(library);
  if (version === 1) return STANDARD;
  if (version !== undefined) throw new Error(`it has version ${version} of the standard ABI, and hpts knows version 1`);
  if (name.includes("libmpi_abi")) throw new Error("it has a draft of the standard ABI, from before MPI 5.0");
  return openMpiAbi(library) ?? MPICH;
}

function realName(path: string): string {
  const { existsSync, realpathSync } = process.getBuiltinModule("node:fs");
  return (path.includes("/") && existsSync(path) ? realpathSync(path) : path).replace(/.*\//, "");
}

/** The call is legal before MPI_Init, and gives -1 where the library does not have the standard ABI. */
function standardVersion(library: NativeLibrary): number | undefined {
  const [major, minor] = [0, 1].map(() => new Int32Array(new ArrayBuffer(4)));
  try {
    library.func("MPI_Abi_get_version", "int", ["void *", "void *"])(major, minor);
  } catch {
    return undefined;
  }
  return major[0] > 0 ? major[0] : undefined;
}

function openMpiAbi(library: NativeLibrary): Abi | undefined {
  try {
    const [world, byte, int, sum] = ["comm_world", "byte", "int", "op_sum"].map(name =>
      library.symbol(`ompi_mpi_${name}`),
    );
    return { handle: "void *", world, byte, int, sum, anySource: -1, threadFunneled: 1, sourceWord: 0 };
  } catch {
    return undefined;
  }
}

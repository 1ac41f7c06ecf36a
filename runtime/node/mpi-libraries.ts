// Where the MPI library that belongs to a launcher may be.

export type Family = "Open MPI" | "MPICH";

const MAC = process.platform === "darwin";
const STANDARD = MAC ? "libmpi_abi.1.dylib" : "libmpi_abi.so.1";
const NAMES: Record<Family, string[]> = MAC
  ? { "Open MPI": ["libmpi.40.dylib"], "MPICH": ["libmpi.12.dylib"] }
  : { "Open MPI": ["libmpi.so.40"], "MPICH": ["libmpich.so.12", "libmpi.so.12", "libmpi_cray.so.12"] };
/** Cray names its MPICH after a compiler and its version, as in libmpi_gnu_123.so.12. */
const CRAY_NAME = /^libmpi_(?:cray|gnu|intel|nvidia|amd|aocc)(?:_?\d+)?\.so\.12$/;
/** Folders that the system's loader may not search. */
const LAST_FOLDERS = MAC ? ["/opt/homebrew/lib"] : ["/opt/cray/pe/lib64"];

/**
 * Likeliest first. The loader would try one name in every folder before the next name, and so prefer the system's
 * library to that of a loaded module; so the folders that the environment names are searched here, in their order.
 */
export function librariesFor(families: readonly Family[], env: NodeJS.ProcessEnv): string[] {
  if (env.HPTS_MPI_LIBRARY) return [env.HPTS_MPI_LIBRARY];
  const folders = [MAC ? env.DYLD_LIBRARY_PATH : env.LD_LIBRARY_PATH, env.CRAY_LD_LIBRARY_PATH]
    .flatMap(list => list?.split(":") ?? [])
    .filter(folder => folder !== "");
  return [
    ...folders.flatMap(folder => librariesIn(folder, families)),
    ...families.flatMap(family => NAMES[family]),
    ...LAST_FOLDERS.flatMap(folder => librariesIn(folder, families)),
    STANDARD,
  ];
}

function librariesIn(folder: string, families: readonly Family[]): string[] {
  const files = filesIn(folder);
  const ofFamily = (family: Family): string[] => [
    ...new Set([
      ...NAMES[family].filter(name => files.includes(name)),
      ...(family === "MPICH" ? files.filter(name => CRAY_NAME.test(name)) : []),
    ]),
  ];
  const own = families.flatMap(ofFamily);
  // The standard library beside another family's is that family's too, and would not understand this launcher.
  const foreign = own.length === 0 && [...ofFamily("Open MPI"), ...ofFamily("MPICH")].length > 0;
  return [...own, ...(files.includes(STANDARD) && !foreign ? [STANDARD] : [])].map(name => `${folder}/${name}`);
}

function filesIn(folder: string): string[] {
  try {
    return process.getBuiltinModule("node:fs").readdirSync(folder);
  } catch {
    return [];
  }
}

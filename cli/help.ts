export const HELP = `hpts: data-parallel TypeScript

Usage:
  hpts init [folder]                  Set up a new or existing project, with a starter program
  hpts run [options] file [args…]     Run a .ts or .js program on worker threads, or as one rank under mpirun
    -n N                              The number of processes (default: the cores available)
    --no-transform                    Compile as plain tsc would: library mode, with every check at run time
    --profile                         Report the time of each loop and collective
  hpts check [-p project | file…]     Report type errors and misaligned subscripts
  hpts build [-p project]             Check a project and write its JavaScript, with the loops compiled
  hpts explain [--json] file…         Show each loop nest's tier, and what kept it from a faster one
  hpts --help, --version

Environment:
  HPTS_TIER=js|library                Cap the tier at run time
  HPTS_CACHE_DIR                      Where hpts run keeps compiled programs (default: ~/.cache/hpts)`;

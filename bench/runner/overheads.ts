// The two costs that are not a kernel's time: memory per array, and start-up.
import { CLI, execute } from "./commands";
import { builtProgram } from "./build";
import { median } from "./results";

export interface Overhead {
  readonly id: string;
  readonly title: string;
  readonly program: string;
  readonly measure: () => number;
}

const onTwoThreads = (program: string, ...args: number[]): string[] => [
  process.execPath,
  CLI,
  "run",
  "-n",
  "2",
  builtProgram(program),
  ...args.map(String),
];

function duration(command: string[]): number {
  const start = performance.now();
  execute(command);
  return performance.now() - start;
}

function startUp(): number {
  const rounds = Array.from({ length: 15 }, () => [
    duration(onTwoThreads("barrier", 1, 1)),
    duration([process.execPath, "-e", "0"]),
  ]);
  return median(rounds.map(([hpts]) => hpts)) / median(rounds.map(([, node]) => node));
}

export const OVERHEADS: readonly Overhead[] = [
  {
    id: "memory",
    title: "Resident memory of a 1026² array on 2 processes ÷ its elements and ghost cells",
    program: "memory",
    measure: () => Number(execute(onTwoThreads("memory", 1026, 24))),
  },
  {
    id: "start",
    title: "`hpts run -n 2` of a compiled program ÷ `node -e 0`",
    program: "barrier",
    measure: startUp,
  },
];

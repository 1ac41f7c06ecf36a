import { statSync } from "node:fs";
import { resolve } from "node:path";
import { runErrors } from "../runtime/errors/run";
import { launch } from "../runtime/node/launch";
import { findLauncher } from "../runtime/node/launcher";
import { prepareRuntimeBytecode } from "./cache/runtime";
import { runnable } from "./runnable";

interface RunOptions {
  readonly file: string;
  readonly args: string[];
  readonly count: number | undefined;
  readonly transform: boolean;
  readonly profile: boolean;
}

/** `hpts run [-n N] [--no-transform] [--profile] file args…` */
export async function run(words: readonly string[]): Promise<void> {
  const { file, args, count, transform, profile } = parse(words);
  const program = resolve(file);
  if (!statSync(program, { throwIfNoEntry: false })?.isFile()) throw runErrors.NO_PROGRAM({ file });
  const misplaced = count === undefined ? /(?:^| )(-n[ =]?\d+)(?: |$)/.exec(args.join(" "))?.[1] : undefined;
  if (misplaced !== undefined && findLauncher() === undefined)
    console.error(
      `hpts: ${misplaced} comes after the file, so it goes to the program, which runs on all cores. ` +
        `For that many processes, use: hpts run ${misplaced} ${file}`,
    );
  const built = runnable(program, transform);
  if (findLauncher() === undefined) prepareRuntimeBytecode();
  await launch({ program: built, args, count, profile });
}

/** Options end at the file: what follows it belongs to the program. */
function parse(words: readonly string[]): RunOptions {
  const rest = [...words];
  let count: number | undefined;
  let transform = true;
  let profile = false;
  while (rest[0]?.startsWith("-")) {
    const option = rest.shift()!;
    if (option === "--") break;
    if (option === "--no-transform") transform = false;
    else if (option === "--profile") profile = true;
    else if (/^-n(?![a-z])/.test(option))
      count = parseCount(option === "-n" ? rest.shift() : option.replace(/^-n=?/, ""));
    else throw runErrors.BAD_RUN_OPTION({ problem: `There is no option ${option}` });
  }
  const [file, ...args] = rest;
  if (file === undefined) throw runErrors.BAD_RUN_OPTION({ problem: "No program was named" });
  return { file, args, count, transform, profile };
}

function parseCount(word: string | undefined): number {
  if (word !== undefined && /^\d+$/.test(word)) return Number(word);
  throw runErrors.BAD_RUN_OPTION({
    problem: `-n takes a number of processes${word === undefined ? "" : `, not "${word}"`}`,
  });
}

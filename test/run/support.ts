import { spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { MPI_ENV } from "../support/launchers";
import { project } from "../support/programs";

const PROGRAMS = path.join(__dirname, "programs");
const source = (name: string) => fs.readFileSync(path.join(PROGRAMS, name), "utf8");

/** A project that holds every file of programs/, and these. */
export const programs = (more: Record<string, string> = {}) =>
  project({ ...Object.fromEntries(fs.readdirSync(PROGRAMS).map(name => [name, source(name)])), ...more });

/** `name:line` of the first line of a program that contains `text`. */
export const placeOf = (name: string, text: string) =>
  `${name}:${
    source(name)
      .split("\n")
      .findIndex(line => line.includes(text)) + 1
  }`;

export const occurrences = (text: string, part: string) => text.split(part).length - 1;

/** Starts a command, which is killed if it outlives the deadline. */
export function start([command, args]: [string, string[]], cwd: string) {
  const child = spawn(command, args, {
    cwd,
    env: { ...process.env, ...MPI_ENV },
    timeout: 60_000,
    killSignal: "SIGKILL",
  });
  let stderr = "";
  child.stderr.on("data", text => (stderr += text));
  const closed = new Promise<{ status: number | null; stderr: string }>(resolve =>
    child.on("close", status => resolve({ status, stderr })),
  );
  return { child, closed };
}

function isRunning(pid: number) {
  try {
    process.kill(pid, 0);
    return !/\) Z/.test(fs.existsSync("/proc/self") ? fs.readFileSync(`/proc/${pid}/stat`, "utf8") : "");
  } catch {
    return false;
  }
}

/** Of the processes that printed "pid N", those still running once a launcher's signals have had time to land. */
export async function survivors(stdout: string) {
  const pids = [...stdout.matchAll(/^pid (\d+)/gm)].map(match => Number(match[1]));
  expect(pids.length).toBeGreaterThan(0);
  for (let tries = 0; tries < 200 && pids.some(isRunning); tries++)
    await new Promise(resolve => setTimeout(resolve, 25));
  return pids.filter(isRunning);
}

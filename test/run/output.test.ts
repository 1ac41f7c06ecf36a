import { once } from "node:events";
import { LAUNCHERS, threads } from "../support/launchers";
import { outputOf, run } from "../support/programs";
import { programs, start, survivors } from "./support";

const cwd = programs({
  "kernel.ts": `import { BlockRange, Procs1, print, zeros } from "hpts";
    const x = new BlockRange(2, new Procs1().dim(0)), a = zeros([x]);
    print("entering");
    x.overall(i => {
      let root = 0;
      while (root >= 0) root = Math.sqrt(root + 2);
      a.set(i, root);
    });`,
});
const talk = (way: string, launcher = threads) => launcher.command(3, ["talking.js", way]);
/** Runs a command as "$@" in a shell script. */
const shell = (script: string, [command, args]: [string, string[]]) =>
  run("bash", ["-c", script, "bash", command, ...args], { cwd, seconds: 60 });

test("lines from any thread, on both streams, keep the order of barriers", () => {
  expect(outputOf(shell('"$@" 2>&1', talk("turns")))).toBe(
    Array.from({ length: 60 }, (_, turn) => `turn ${turn}\n`).join(""),
  );
});

test("long lines stay whole, and survive a full pipe and a crash", () => {
  const { stdout, stderr } = shell('"$@" | (sleep 1; cat)', talk("flood"));
  const summaries = stdout
    .trimEnd()
    .split("\n")
    .map(line => `${[...new Set(line)].join("")}×${line.length}`);
  expect(summaries.sort()).toEqual([0, 1, 2].flatMap(id => Array(8).fill(`${id}×200000`)));
  expect(stderr).toContain("Error: crash");
});

test("a closed pipe ends the run quietly", () => {
  expect(shell('set -o pipefail; "$@" | head -n 2', talk("endless"))).toEqual({
    status: 141,
    stdout: "more\nmore\n",
    stderr: "",
  });
});

test("Ctrl-C ends a run inside a kernel", async () => {
  const { child, closed } = start(threads.command(2, ["kernel.ts"]), cwd);
  await once(child.stdout, "data");
  setTimeout(() => child.kill("SIGINT"), 300);
  expect(await closed).toEqual({ status: 130, stderr: "" });
});

describe.each(LAUNCHERS)("on $name", launcher => {
  launcher.test("a line appears while its process computes, and Ctrl-C ends the run", async () => {
    const { child, closed } = start(talk("busy", launcher), cwd);
    const [text] = await once(child.stdout, "data");
    child.kill("SIGINT");
    const { status, stderr } = await closed;
    if (launcher === threads) expect({ status, stderr }).toEqual({ status: 130, stderr: "" });
    else expect(child.signalCode).not.toBe("SIGKILL");
    expect(await survivors(String(text))).toEqual([]);
  });
});

import { spawnSync } from "node:child_process";
import { CLI, outputOf, project, run, testWith } from "../support/programs";

// The program moves the clock itself, so that nothing here depends on the machine's speed.
const cwd = project({
  "slow.js": `
import { BlockRange, Procs1, overall, print } from "hpts";
const [length, loops, msEach] = process.argv.slice(2).map(Number);
const x = new BlockRange(length, new Procs1().dim(0));
let now = 0;
let readings = 0;
process.uptime = () => (readings++, now / 1000);
for (let k = 0; k < loops; k++) {
  const end = now + msEach;
  if (k % 2 === 0) overall(x, () => overall(length, () => void (now = end)));
  else overall(x, length, () => void (now = end));
  now += 5000;
}
print("readings", readings);`,
});

const command = (...args) => [CLI, "run", "-n", "2", "slow.js", ...args.map(String)];
const ON_TERMINAL = "import pty, sys; sys.exit(pty.spawn(sys.argv[1:]) != 0)";
const onTerminal = (args, env = {}) =>
  outputOf(
    run("python3", ["-c", ON_TERMINAL, process.execPath, ...command(...args)], {
      cwd,
      env: { HPTS_TIER: undefined, ...env },
    }),
  );
const withTerminal = testWith("python3", spawnSync("python3", ["-c", "import pty"]).status === 0);

withTerminal("seconds in uncompiled loops are pointed out once, with the fix", () => {
  expect(onTerminal([200, 10, 600]).match(/^hpts: .*/gm)).toEqual([
    expect.stringMatching(/uncompiled loops.*plugin.*`hpts run app\.ts`/),
  ]);
});

withTerminal("time between loops does not count, and nested loops count once", () => {
  expect(onTerminal([200, 3, 600])).toMatch(/^readings/);
});

withTerminal("short loops never read the clock", () => {
  expect(onTerminal([10, 10, 600]).trim()).toBe("readings 0");
});

withTerminal("nothing is said to someone who asked for library mode", () => {
  expect(onTerminal([200, 10, 600], { HPTS_TIER: "library" })).toMatch(/^readings/);
});

test("nothing is said in a pipe", () => {
  expect(run(process.execPath, command(200, 10, 600), { cwd })).toMatchObject({ status: 0, stderr: "" });
});

import { spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { PLUGIN } from "../support/packed";
import { outputOf, run } from "../support/programs";

/** A small library and no ambient types keep each build short. */
export const tsconfig = (options = {}, rest = {}) => ({
  compilerOptions: {
    target: "es2022",
    lib: ["es2022"],
    module: "nodenext",
    types: [],
    strict: true,
    skipLibCheck: true,
    plugins: [PLUGIN],
    ...options,
  },
  ...rest,
});

export const read = (...parts) => fs.readFileSync(path.join(...parts), "utf8");

/** A program that reaches hpts by every kind of import, beside look-alikes of its own. */
export const PROGRAM = Object.fromEntries(
  ["app.ts", "parallel.ts"].map(name => [name, read(__dirname, "fixtures", name)]),
);
export const PROGRAM_OUTPUT = "0,1,4,9,16,25 0,4,10,20,34,0 mine 3\n";

/** The body of `extent.ts` decides whether `main.ts` is aligned, while its declarations stay the same. The imports form a cycle. */
export const withExtent = extent => ({
  "extent.ts": `import { BlockRange, Procs1, zeros } from "hpts";
    export const p = new Procs1();
    export const a = zeros([new BlockRange(${extent}, p.dim(0))]);`,
});
export const ALIGNED_IF_8 = {
  "barrel.ts": 'export * from "./extent.js";\nimport type {} from "./main.js";',
  "main.ts": `import { BlockRange, overall } from "hpts";
    import { a, p } from "./barrel.js";
    overall(new BlockRange(8, p.dim(0)), i => a.set(i, i.index));`,
};
export const MISALIGNED = { ...ALIGNED_IF_8, ...withExtent(9) };
export const THE_ERROR = ["main.ts(3,53): error TS990001"];

export const errorsIn = output => output.match(/[\w.]+\(\d+,\d+\): error TS\d+|error TS\d+.*/g) ?? [];

export const isRewritten = code => code.includes("hpts/compiled");

export const node = (cwd, ...args) => outputOf(run(process.execPath, args, { cwd }));

/** A long-running child. `until` waits for output that matches, and returns what came up to the match's end. */
export function converse(command, args, cwd) {
  const child = spawn(command, args, { cwd, stdio: ["pipe", "pipe", "inherit"] });
  let pending = "",
    ended = false,
    wake = () => {};
  child.stdout.setEncoding("utf8").on("data", chunk => {
    pending += chunk;
    wake();
  });
  const closed = new Promise(resolve =>
    child.on("close", () => {
      ended = true;
      wake();
      resolve(undefined);
    }),
  );
  const deadline = setTimeout(() => child.kill("SIGKILL"), 170_000);
  return {
    send: text => child.stdin.write(text),
    async until(pattern) {
      for (let match = pattern.exec(pending); ; match = pattern.exec(pending)) {
        if (match) {
          const seen = pending.slice(0, match.index + match[0].length);
          pending = pending.slice(seen.length);
          return seen;
        }
        if (ended) throw new Error(`${command} ended before it printed ${pattern}:\n${pending}`);
        await new Promise(resolve => (wake = resolve));
      }
    },
    stop() {
      clearTimeout(deadline);
      child.kill("SIGKILL");
      return closed;
    },
  };
}

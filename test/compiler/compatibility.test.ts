import fs from "node:fs";
import path from "node:path";
import { hpts, outputOf, project, run } from "../support/programs";
import { ON_WEB_BUILD } from "./support/tiers";

const emitted = fs.readFileSync(path.join(__dirname, "emitted-v1/emitted.txt"), "utf8");
const EXPECTED = "HPTS_INDEX_OUT_OF_RANGE\n4520 4 45\n";

function profile(program: string, env = {}) {
  const { status, stdout, stderr } = hpts(["run", "-n", "4", "--profile", "main.js"], {
    cwd: project({ "main.js": program }),
    env,
  });
  const tiers = [...stderr.matchAll(/:(\d+) +loop +(\w+)/g)]
    .sort((a, b) => Number(a[1]) - Number(b[1]))
    .map(match => match[2]);
  return { status, stdout, tiers };
}

test.each([
  ["simd", ["js", "js", "js", "js"]],
  ["js", ["js", "js", "js", "js"]],
  ["library", ["library", "library", "library", "library"]],
])("output of version 1 of the interface runs, capped at %s", (cap, tiers) => {
  expect(profile(emitted, { HPTS_TIER: cap })).toEqual({ status: 0, stdout: EXPECTED, tiers });
});

test("it also runs on the build for browsers, whose own properties have short names", () => {
  const counting = `let loops = 0;
    require("hpts/compiled").observers.loop = ({ tier }) => (loops += tier === "js");
    process.on("exit", () => console.log(loops));`;
  const cwd = project({ "main.js": emitted, "count.cjs": counting });
  const output = outputOf(run(process.execPath, [...ON_WEB_BUILD, "--require", "./count.cjs", "main.js"], { cwd }));
  expect(output).toBe(`${EXPECTED}4\n`);
});

test("output of a later version runs as the loops were written", () => {
  expect(profile(emitted.replaceAll("version: 1,", "version: 999,"))).toEqual({
    status: 0,
    stdout: EXPECTED,
    tiers: Array(4).fill("library"),
  });
});

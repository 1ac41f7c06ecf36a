// The packed package beside other versions of TypeScript and ts-patch.
import fs from "node:fs";
import path from "node:path";
import { TYPESCRIPT_7, installed, write } from "../support/packed";
import { outputOf } from "../support/programs";
import {
  MISALIGNED,
  PROGRAM,
  PROGRAM_OUTPUT,
  THE_ERROR,
  errorsIn,
  isRewritten,
  node,
  read,
  tsconfig,
  withExtent,
} from "./support";

test.each([
  ["typescript@5.9.3", "ts-patch@3.3.0"],
  ["typescript@6.0.3", "ts-patch@4.0.1"],
])("tspc of %s and %s checks and rewrites", (...packages) => {
  const tools = installed(packages),
    cwd = tools.project({ ...PROGRAM, ...MISALIGNED, "tsconfig.json": tsconfig({ incremental: true }) });
  const { status, stdout } = tools.run("tspc", ["--pretty", "false"], { cwd });
  expect(errorsIn(stdout)).toEqual(THE_ERROR);
  expect(status).not.toBe(0);
  expect(isRewritten(read(cwd, "app.js"))).toBe(true);
  expect(node(cwd, "app.js")).toBe(PROGRAM_OUTPUT);
});

test("hpts build gives a TypeScript 5.9 project that version's defaults", () => {
  const tools = installed(["typescript@5.9.3", "ts-patch@3.3.0"]);
  const cwd = tools.project({
    "package.json": {},
    "src/app.ts": "const loose = value => value; console.log(loose(typeof process.pid));",
    "tsconfig.json": {
      compilerOptions: {
        target: "es2022",
        lib: ["es2022"],
        module: "commonjs",
        moduleResolution: "node",
        outDir: "out",
        skipLibCheck: true,
      },
    },
  });
  outputOf(tools.run("hpts", ["build"], { cwd }));
  expect(node(cwd, "out/app.js")).toBe("number\n");
});

describe("beside TypeScript 7", () => {
  let tools;
  beforeAll(() => (tools = installed([TYPESCRIPT_7])));
  const hpts = (cwd, ...args) => tools.run("hpts", args, { cwd });

  test("hpts check and hpts build report an error once, and write nothing", () => {
    const cwd = tools.project({ ...MISALIGNED, "tsconfig.json": tsconfig() });
    expect(outputOf(tools.run("tsc", ["--version"]))).toMatch(/^Version 7\./);
    for (const { status, stdout } of [hpts(cwd, "check"), hpts(tools.home, "build", "-p", cwd)])
      expect([status, errorsIn(stdout)]).toEqual([1, THE_ERROR]);
    expect(fs.readdirSync(cwd).filter(name => name.endsWith(".js"))).toEqual([]);
  });

  test("hpts check, build and run take a project with references", () => {
    const cwd = tools.project({
      "library/extent.ts": withExtent(8)["extent.ts"],
      "library/tsconfig.json": tsconfig({ composite: true, outDir: "." }, { files: ["extent.ts"] }),
      "app/tsconfig.json": tsconfig({}, { references: [{ path: "../library" }] }),
      "app/parallel.ts": PROGRAM["parallel.ts"],
      "app/app.ts": `import { a as given } from "../library/extent.js";\n${PROGRAM["app.ts"]}given.fill(1);`,
    });
    write(cwd, { "tsconfig.json": { files: [], references: [{ path: "app" }] } });
    expect(outputOf(hpts(cwd, "check"))).toBe("");
    expect(fs.existsSync(path.join(cwd, "library/extent.d.ts"))).toBe(false);
    expect(outputOf(hpts(cwd, "run", "-n", "2", "app/app.ts"))).toBe(PROGRAM_OUTPUT);
    outputOf(hpts(cwd, "build"));
    expect(isRewritten(read(cwd, "app/app.js"))).toBe(true);
    expect(node(cwd, "app/app.js")).toBe(PROGRAM_OUTPUT);
  });
});

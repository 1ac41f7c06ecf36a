// hpts as a new user gets it: installed outside the checkout, it builds and runs the README's program.
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { TOOLS, installed, npmInstall, tarball, write } from "./support/packed";
import { ROOT, hpts, outputOf, project, run } from "./support/programs";

const NOT_SOURCES = [".git", "node_modules", "dist", "build", "out"];

const readmeProgram = () =>
  /^```(?:ts|typescript)\n(.*?)^```/ms.exec(fs.readFileSync(path.join(ROOT, "README.md"), "utf8"))![1];

let expected: string | undefined;
/** What the checkout itself prints for the README's program. */
const expectedOutput = () =>
  (expected ??= outputOf(hpts(["run", "-n", "2", "app.ts"], { cwd: project({ "app.ts": readmeProgram() }) })));

/** `home` holds the node_modules that `cwd` finds. */
function expectFirstSteps(home: string, cwd: string) {
  const bin = (name: string, ...args: string[]) =>
    outputOf(run(path.join(home, "node_modules/.bin", name), args, { cwd }));
  write(cwd, { "app.ts": readmeProgram() });
  bin("hpts", "init");
  expect(bin("tspc")).toBe("");
  expect(fs.readFileSync(path.join(cwd, "build/heat.js"), "utf8")).toContain("hpts/compiled");
  expect(expectedOutput()).toMatch(/\d/);
  expect(bin("hpts", "run", "-n", "2", "build/app.js")).toBe(expectedOutput());
  expect(bin("hpts", "run", "-n", "2", "app.ts")).toBe(expectedOutput());
  expect(outputOf(run(process.execPath, ["build/heat.js"], { cwd }))).toMatch(/^Mean temperature 9\.8380,/);
}

test("from a tarball", () => {
  const installation = installed();
  expectFirstSteps(installation.home, installation.project({}));
});

test("from a git URL, which npm has to build", () => {
  const scratch = project(),
    repository = path.join(scratch, "repository"),
    cwd = path.join(process.env.HPTS_TEST_SCRATCH!, "from-git");
  fs.cpSync(ROOT, repository, {
    recursive: true,
    filter: source => !NOT_SOURCES.includes(path.relative(ROOT, source)),
  });
  const settings = ["user.name=test", "user.email=test@localhost", "commit.gpgsign=false"].flatMap(setting => [
    "-c",
    setting,
  ]);
  for (const command of [["init"], ["add", "-A"], ["commit", "-m", "Test"]])
    outputOf(run("git", [...settings, ...command], { cwd: repository }));

  write(cwd, { "package.json": { private: true } });
  const packages = [`git+${pathToFileURL(repository)}`, "@types/node@20", ...TOOLS];
  npmInstall(packages, { cwd, seconds: 300 });
  expectFirstSteps(cwd, cwd);
}, 400_000);

test.each([
  ["publint", ["run", "--strict"]],
  ["attw", ["--no-definitely-typed"]],
])("%s finds no fault in the package", (tool, args) => {
  const { status, stdout, stderr } = run(path.join(ROOT, "node_modules/.bin", tool), [...args, tarball()]);
  expect({ status, output: stdout + stderr }).toEqual({
    status: 0,
    output: expect.stringMatching(/All good|No problems found/),
  });
});

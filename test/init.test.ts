import fs from "node:fs";
import path from "node:path";
import { hpts, outputOf, project } from "./support/programs";

const ENTRY = '{ "name": "hpts", "transform": "hpts/transformer", "transformProgram": true }';

function init(files: Record<string, string>, ...args: string[]) {
  const cwd = project(files);
  return {
    cwd,
    ...hpts(["init", ...args], { cwd }),
    read: (file: string) => fs.readFileSync(path.join(cwd, file), "utf8"),
  };
}

test("a new project builds and runs, and a second init changes nothing", () => {
  const { cwd: parent, stdout, read } = init({}, "fresh"),
    cwd = path.join(parent, "fresh");
  expect(stdout).toContain("npm install -D typescript@6.0.3 ts-patch@3.3.0 @types/node@20\n");
  expect(JSON.parse(read("fresh/tsconfig.json")).compilerOptions.plugins).toEqual([JSON.parse(ENTRY)]);
  expect(JSON.parse(read("fresh/.vscode/settings.json"))["typescript.tsdk"]).toBe("node_modules/typescript/lib");
  expect(outputOf(hpts(["init"], { cwd })).match(/^\w+(?= +\S+$)/gm)).toEqual(["kept", "kept", "kept", "kept"]);
  outputOf(hpts(["build"], { cwd }));
  expect(outputOf(hpts(["run", "-n", "2", "build/heat.js"], { cwd }))).toMatch(
    /^Mean temperature \d\.\d{4}, processes: 2\./,
  );
  expect(read("fresh/heat.png")).toContain("PNG");
});

test("after npm init -y, and with nothing installed but hpts, a module builds and runs by the scripts", () => {
  const { cwd, stdout, read } = init({
    "package.json": '{ "name": "mine", "scripts": { "test": "true" }, "type": "commonjs" }',
    "app.ts": 'console.log(await Promise.resolve(import.meta.url.endsWith(".js")), process.argv.length);',
  });
  fs.rmSync(path.join(cwd, "node_modules/@types"));
  const { type, scripts } = JSON.parse(read("package.json"));
  expect([type, scripts]).toEqual(["module", { test: "true", start: "hpts run heat.ts", build: "hpts build" }]);
  expect(stdout).toMatch(/npm run start .*\n {2}npm run build /);
  outputOf(hpts(["build"], { cwd }));
  expect(outputOf(hpts(["run", "-n", "1", "build/app.js"], { cwd }))).toBe("true 2\n");
  expect(outputOf(hpts(["run", "-n", "1", "app.ts"], { cwd }))).toBe("false 2\n");
});

test.each([
  ["lib/old.js", 'module.exports = require("node:fs");'],
  ["app.ts", 'import "./lib/other";'],
])("a project with %s stays CommonJS, and is told so", (file, text) => {
  const { stdout, read } = init({ "package.json": "{}", [file]: text });
  expect(JSON.parse(read("package.json")).type).toBeUndefined();
  expect(stdout).toContain(`stays CommonJS, as ${file} needs`);
});

test("an existing project keeps its comments, plugins, settings and files", () => {
  const files = {
    "package.json": '{"dependencies":{"hpts":"file:hpts.tgz"},"devDependencies":{"typescript":"~5.9.3"}}',
    "pnpm-lock.yaml": "",
    "tsconfig.json":
      '\ufeff{\r\n\t// ours\r\n\t"compilerOptions": {\r\n\t\t"plugins": [\r\n\t\t\t{ "name": "other" } // needed\r\n\t\t], /* end */\r\n\t},\r\n}\r\n',
    ".vscode/settings.json": '{\n    "typescript.tsdk": "elsewhere", // mine\n}\n',
    "src/heat.ts": "// mine",
  };
  const { stdout, read } = init(files);
  expect(read("tsconfig.json")).toBe(files["tsconfig.json"].replace("} // needed", `}, // needed\r\n\t\t\t${ENTRY}`));
  expect(read(".vscode/settings.json")).toBe(
    '{\n    "typescript.tsdk": "elsewhere", // mine\n    "typescript.enablePromptUseWorkspaceTsdk": true,\n}\n',
  );
  expect([read("package.json"), read("src/heat.ts")]).toEqual([files["package.json"], "// mine"]);
  expect(stdout).toContain("Next:\n  pnpm add -D ts-patch@3.3.0 @types/node@20\n  npx hpts run src/heat.ts");
});

test("plugins from an extended file stay in force", () => {
  const { read } = init({
    "base.json": '{ "compilerOptions": { "plugins": [{ "name": "other" }] } }',
    "tsconfig.json": '{ "extends": "./base.json" }',
  });
  expect(JSON.parse(read("tsconfig.json"))).toEqual({
    extends: "./base.json",
    compilerOptions: { plugins: [{ name: "other" }, JSON.parse(ENTRY)] },
  });
});

test("a partial entry is completed, and a project on TypeScript 7 is not told to go back", () => {
  const { cwd, stdout, read } = init({
    "package.json": '{ "devDependencies": { "typescript": "^7.0.0" } }',
    "tsconfig.json": '{ "compilerOptions": { "verbatimModuleSyntax": true, "plugins": [{ "name": "hpts" }] } }',
  });
  expect(read("tsconfig.json")).toContain(`"plugins": [${ENTRY}]`);
  expect(stdout).toMatch(/npm install -D @types\/node@20\n {2}npx hpts run heat\.mts.*\n {2}npx hpts build/);
  expect(fs.existsSync(path.join(cwd, ".vscode"))).toBe(false);
});

test.each([
  [{ ".vscode/settings.json": '{\n  "a": \n}' }, [], /settings\.json cannot be extended: line 3/],
  [{ "tsconfig.json": '{ "compilerOptions": { "plugins": {} } }' }, [], /compilerOptions\.plugins is not a list/],
  [{}, ["--force"], /not --force/],
])("bad input gets one line and changes nothing: %j %j", (files, args, message) => {
  const { cwd, status, stderr } = init(files, ...args);
  expect([status, stderr.trim().split("\n")]).toEqual([2, [expect.stringMatching(message)]]);
  expect(fs.readdirSync(cwd).sort()).toEqual(
    [...Object.keys(files).map(file => file.split("/")[0]), "node_modules", "package.json"].sort(),
  );
});

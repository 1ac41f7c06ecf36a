import fs from "node:fs";
import path from "node:path";
import { TOOLS, TYPESCRIPT_7, installed } from "../support/packed";
import { ROOT, outputOf, run } from "../support/programs";

const read = name => fs.readFileSync(path.join(__dirname, "fixtures", name), "utf8");

test.each([[["typescript@5.9.3", "ts-patch@3.3.0"]], [TOOLS], [[TYPESCRIPT_7]]])(
  "stock tsc of %j rejects exactly the marked lines",
  packages => {
    const tools = installed(packages);
    // The declarations themselves are checked too, with nothing but the oldest library that they claim to need.
    const compilerOptions = {
      target: "es2022",
      lib: ["es2020"],
      module: "nodenext",
      types: [],
      strict: true,
      exactOptionalPropertyTypes: true,
      declaration: true,
      noEmit: true,
    };
    const cwd = tools.project({
      "accepted.ts": read("accepted.ts"),
      "rejected.ts": read("rejected.ts"),
      "tsconfig.json": { compilerOptions },
    });
    const reported = tools.run("tsc", ["--pretty", "false"], { cwd }).stdout.match(/^\S+\(\d+(?=,\d+\): error)/gm);
    const marked = read("rejected.ts")
      .split("\n")
      .flatMap((line, k) => (line.includes("// error") ? `rejected.ts(${k + 1}` : []));
    expect(reported).toEqual(marked);
  },
);

test("the declarations name exactly the values that the runtime exports", () => {
  const script = `
    const ts = require("typescript"), file = require.resolve("./types/index.d.ts");
    const program = ts.createProgram([file], { noLib: true, types: [] }), checker = program.getTypeChecker();
    const declared = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file))).filter(symbol => symbol.flags & ts.SymbolFlags.Value);
    console.log(JSON.stringify([declared.map(symbol => symbol.name).sort(), Object.keys(require("hpts")).sort()]));`;
  const [declared, exported] = JSON.parse(outputOf(run(process.execPath, ["-e", script], { cwd: ROOT })));
  expect(declared).toContain("overall");
  expect(declared).toEqual(exported);
});

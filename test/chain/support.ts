import fs from "node:fs";
import path from "node:path";
import { ROOT, hpts, outputOf, project } from "../support/programs";

/** A project with these files of programs/, built. */
export function built(names: string[], others: Record<string, string> = {}) {
  const compilerOptions = {
    target: "es2022",
    lib: ["es2023", "esnext.disposable"],
    module: "nodenext",
    strict: true,
    sourceMap: true,
    skipLibCheck: true,
    types: ["node"],
  };
  const cwd = project({
    ...Object.fromEntries(names.map(name => [name, fs.readFileSync(path.join(__dirname, "programs", name))])),
    "properties.mjs": fs.readFileSync(path.join(ROOT, "test/support/properties.mjs")),
    "tsconfig.json": JSON.stringify({ compilerOptions }),
    ...others,
  });
  outputOf(hpts(["build"], { cwd }));
  return cwd;
}

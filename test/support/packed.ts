// The package as users get it: packed once per jest run, and installed outside the checkout.
import fs from "node:fs";
import path from "node:path";
import { ROOT, outputOf, run } from "./programs";
import type { RunOptions } from "./programs";

const SCRATCH = process.env.HPTS_TEST_SCRATCH!;

export const PLUGIN = { name: "hpts", transform: "hpts/transformer", transformProgram: true };

/** The versions that the docs recommend. */
export const TOOLS = ["typescript@6.0.3", "ts-patch@3.3.0"];

export const TYPESCRIPT_7 = "typescript@7.1.2";

/** The newest of each that runs on Node 20, and what the tests' pages import. */
export const BUNDLERS = [
  ...["vite@8.4.5", "vitest@4.1.12", "esbuild@0.28.2", "rollup@4.71.1", "@rollup/plugin-node-resolve@16"],
  ...["webpack@5.114.1", "fast-check@4", "deep-eql@5"],
];

export function npmInstall(packages: string[], options: RunOptions): void {
  const env = { NODE_EXTRA_CA_CERTS: process.env.HPTS_TEST_CA_CERTS };
  outputOf(run("npm", ["install", "--prefer-offline", "--no-audit", "--no-fund", ...packages], { ...options, env }));
}

/** A folder that `fill` makes once per run. If two test files race, the first to finish wins. */
function shared(name: string, fill: (dir: string) => void): string {
  const dir = path.join(SCRATCH, name.replace(/[^\w.]+/g, "-").slice(0, 80));
  if (fs.existsSync(dir)) return dir;
  const draft = fs.mkdtempSync(`${dir}-`);
  fill(draft);
  try {
    fs.renameSync(draft, dir);
  } catch (error) {
    if (!fs.existsSync(dir)) throw error;
  }
  return dir;
}

/** The path of the tarball. It is packed from a copy without `prepare`, which would rebuild dist/ under other tests. */
export function tarball(): string {
  const dir = shared("packed", draft => {
    const manifest = JSON.parse(fs.readFileSync(path.join(ROOT, "package.json"), "utf8")),
      copy = path.join(draft, "copy");
    const names = [...manifest.files, "README.md", "LICENSE"].filter(name => fs.existsSync(path.join(ROOT, name)));
    for (const name of names) fs.cpSync(path.join(ROOT, name), path.join(copy, name), { recursive: true });
    delete manifest.scripts.prepare;
    fs.writeFileSync(path.join(copy, "package.json"), JSON.stringify(manifest, undefined, 2));
    outputOf(run("npm", ["pack", "--pack-destination", draft], { cwd: copy }));
  });
  return path.join(
    dir,
    fs.readdirSync(dir).find(name => name.endsWith(".tgz"))!,
  );
}

export type Files = Record<string, string | object>;

/** Writes files under `dir`; an object becomes JSON. */
export function write(dir: string, files: Files): void {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(dir, name)), { recursive: true });
    fs.writeFileSync(path.join(dir, name), typeof content === "string" ? content : JSON.stringify(content));
  }
}

/** An installation of the tarball, @types/node and `packages`, which all tests that ask for the same share. */
export function installed(packages: string[] = TOOLS) {
  const home = shared(`with ${packages.join(" ")}`, draft => {
    write(draft, { "package.json": { private: true } });
    npmInstall([tarball(), "@types/node@20", ...packages], { cwd: draft, seconds: 170 });
  });
  return {
    home,
    /** A new ES-module project that finds the installed packages. */
    project(files: Files): string {
      const dir = fs.mkdtempSync(path.join(home, "project-"));
      write(dir, { "package.json": { type: "module" }, ...files });
      return dir;
    },
    bin: (name: string) => path.join(home, "node_modules/.bin", name),
    run(name: string, args: string[], options?: RunOptions) {
      return run(this.bin(name), args, options);
    },
  };
}

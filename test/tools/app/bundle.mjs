// Bundles main.ts into a folder for each argument, TOOL-PLATFORM[-FORMAT], and prints the errors of each as a line.
// With WATCH set it does so again after each edit, and copies the first good build after a failed one to mended-JOB.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";

const watch = Boolean(process.env.WATCH);
const failing = new Set();

function report(job, errors) {
  if (errors.length > 0) failing.add(job);
  // Two edits may bring two builds, and a watcher that is stopped during the second leaves its files half written.
  else if (watch && failing.delete(job)) fs.cpSync(job, `mended-${job}`, { recursive: true });
  console.log(job, JSON.stringify(errors));
}

const TOOLS = {
  async esbuild(hpts, platform, outdir, format) {
    const esbuild = await import("esbuild");
    const options = { entryPoints: ["main.ts"], bundle: true, sourcemap: true, target: "es2022", logLevel: "silent" };
    const tell = {
      name: "tell",
      setup: build =>
        build.onEnd(({ errors }) =>
          report(
            outdir,
            errors.map(({ text }) => text),
          ),
        ),
    };
    const context = await esbuild.context({ ...options, platform, format, outdir, plugins: [hpts(), tell] });
    if (watch) await context.watch();
    else await context.rebuild().then(context.dispose, context.dispose);
  },

  async rollup(hpts, platform, dir, format) {
    const rollup = await import("rollup");
    const { nodeResolve } = await import("@rollup/plugin-node-resolve");
    const options = {
      input: "main.ts",
      output: { dir, format, sourcemap: true },
      plugins: [hpts(), nodeResolve({ browser: platform === "browser" })],
      onLog: (_level, { message }) => report(dir, [message]),
    };
    if (watch)
      rollup.watch(options).on("event", ({ code, error }) => {
        if (code === "BUNDLE_END" || code === "ERROR") report(dir, error ? [error.message] : []);
      });
    else
      await settle(
        dir,
        rollup.rollup(options).then(build => build.write(options.output)),
      );
  },

  async webpack(hpts, platform, out, format) {
    const { default: webpack } = await import("webpack");
    const options = {
      entry: "./main.ts",
      mode: format === "min" ? "production" : "development",
      devtool: "source-map",
      watch,
      plugins: [hpts()],
    };
    await new Promise(resolve =>
      webpack(
        { ...options, target: platform === "node" ? "node" : "web", output: { path: path.resolve(out) } },
        (error, stats) =>
          resolve(
            report(
              out,
              (error ? [error] : stats.compilation.errors).map(({ message }) => message),
            ),
          ),
      ),
    );
  },

  async vite(hpts, platform, outDir) {
    const { build } = await import("vite");
    const ssr = platform === "node" && "main.ts";
    await settle(
      outDir,
      build({ configFile: false, logLevel: "silent", plugins: [hpts()], build: { ssr, outDir, sourcemap: true } }),
    );
  },
};

const settle = (job, building) =>
  building.then(
    () => report(job, []),
    error => report(job, [error.message]),
  );

// One process does them all, so that they share the compiler's start.
for (const job of process.argv.slice(2)) {
  const [tool, platform, format = "esm"] = job.split("-");
  const name = `hpts/${tool}`;
  const hpts = format === "cjs" ? createRequire(import.meta.url)(name) : (await import(name)).default;
  await TOOLS[tool](hpts, platform, job, format);
}

// Solves −∇²u = f on the unit square, with u = 0 on the boundary. The method is in lib/v-cycle.ts.
import { parseArgs } from "node:util";
import { HptsError, overall, print, zeros, zerosLike } from "hpts";
import { loadNpy, saveNpy, savePng } from "hpts/io";
import { fail, outputPath } from "./lib/terminal.js";
import { largestResidual, layout, vCycle } from "./lib/v-cycle.js";
import type { Grid } from "./lib/v-cycle.js";

const USAGE = "Usage: multigrid [f.npy [u.npy]] [--tolerance 1e-8] [--picture u.png]";

function readArguments() {
  try {
    const { values, positionals } = parseArgs({
      allowPositionals: true,
      options: { tolerance: { type: "string" }, picture: { type: "string" } },
    });
    const tolerance = Number(values.tolerance ?? 1e-8);
    if (!(tolerance > 0)) throw new Error(`The tolerance is "${values.tolerance}", not a positive number.`);
    if (positionals.length > 2) throw new Error(`There are ${positionals.length} files, not at most two.`);
    return { input: positionals.at(0), output: positionals.at(1), picture: values.picture, tolerance };
  } catch (error) {
    return fail(`${error instanceof Error ? error.message : error}\n${USAGE}`);
  }
}

/** Sources and sinks in a ring, on 1025² points. */
function defaultSource(): Grid {
  const n = 1024,
    f = zeros(layout(n + 1));
  overall(f.rng(0), f.rng(1), (i, j) => {
    const s = (2 * i.index) / n - 1,
      t = (2 * j.index) / n - 1;
    const fromRing = s * s + t * t - 0.4;
    f.set(i, j, (t * (t * t - 3 * s * s)) / (0.01 + fromRing * fromRing));
  });
  return f;
}

function loadSource(file: string): Grid {
  return loadNpy(file, shape => {
    const [points] = shape,
      fits = shape.length === 2 && shape[1] === points && points >= 3 && Number.isInteger(Math.log2(points - 1));
    return fits
      ? layout(points)
      : fail(
          `${file} has the shape (${shape.join(", ")}). Give a square of 2^k + 1 points each way, such as (1025, 1025).`,
        );
  });
}

function main(): void {
  const { input, output, picture, tolerance } = readArguments();
  const f = input === undefined ? defaultSource() : loadSource(input),
    u = zerosLike(f);
  const n = f.shape[0] - 1,
    h = 1 / n;
  overall(f.rng(0), f.rng(1), (i, j) => f.set(i, j, h * h * f.at(i, j)));

  const initial = largestResidual(u, f);
  if (!Number.isFinite(initial)) fail(`${input} holds NaN or an infinity. Give finite values.`);
  print(`Solving on ${n + 1} × ${n + 1} points, to a relative residual of ${tolerance}`);

  // Rounding puts a floor under the residual, so the cycles also end once it stops falling.
  let residual = initial > 0 ? 1 : 0,
    previous = Infinity;
  for (let cycle = 1; residual > tolerance && (residual < previous || cycle <= 3); cycle++) {
    vCycle(u, f);
    [previous, residual] = [residual, largestResidual(u, f) / initial];
    print(`cycle ${cycle}: residual ${residual.toExponential(2)}`);
  }

  const solutionPath = outputPath(output, "multigrid.npy"),
    picturePath = outputPath(picture, "multigrid.png");
  saveNpy(solutionPath, u);
  savePng(picturePath, u);
  print(`Saved ${solutionPath} and ${picturePath}`);
  if (!(residual <= tolerance))
    fail(
      `The residual stopped falling at ${residual.toExponential(2)}, the limit of float64 on this grid. Give a larger --tolerance.`,
    );
}

try {
  main();
} catch (error) {
  if (error instanceof HptsError) fail(error.message);
  throw error;
}

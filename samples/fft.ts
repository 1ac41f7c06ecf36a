// The diffraction pattern of a triangular hole, by a 2-D FFT: transform the rows, remap, transform the columns.
// Arguments: [points each way, a power of two] [picture.png]
import { BlockRange, Procs1, collect, copy, overall, print, remap, zeros, zerosLike } from "hpts";
import type { CollapsedRange, DistArray, Range } from "hpts";
import { savePng } from "hpts/io";
import { fail, outputPath, wholeArgument } from "./lib/terminal.js";

const n = wholeArgument(0, 512, 4),
  RE = 0,
  IM = 1;
if (!Number.isInteger(Math.log2(n))) fail(`${n} is not a power of two.`);
const x = new BlockRange(n, new Procs1().dim(0));

/** Element k of each of the lines being transformed, as complex numbers. */
type Elements = DistArray<[Range, CollapsedRange]>;

/** a, b ← a + w b, a − w b, where w = exp(i angle) */
function butterfly(a: Elements, b: Elements, angle: number): void {
  const cos = Math.cos(angle),
    sin = Math.sin(angle);
  overall(x, i => {
    const re = cos * b.at(i, RE) - sin * b.at(i, IM),
      im = sin * b.at(i, RE) + cos * b.at(i, IM);
    b.set(i, RE, a.at(i, RE) - re);
    b.set(i, IM, a.at(i, IM) - im);
    a.set(i, RE, a.at(i, RE) + re);
    a.set(i, IM, a.at(i, IM) + im);
  });
}

/** Cooley and Tukey's recursion, on all lines at once and with no communication. */
function fft(output: Elements[], input: Elements[]): void {
  const half = input.length / 2;
  if (input.length === 1) return copy(output[0], input[0]);
  fft(
    output.slice(0, half),
    input.filter((_, k) => k % 2 === 0),
  );
  fft(
    output.slice(half),
    input.filter((_, k) => k % 2 === 1),
  );
  for (let k = 0; k < half; k++) butterfly(output[k], output[k + half], (-Math.PI * k) / half);
}

const byRows = zeros([x, n, 2]),
  rowsDone = zerosLike(byRows);
const byColumns = zeros([n, x, 2]),
  spectrum = zerosLike(byColumns);
overall(x, byRows.rng(1), (i, j) => {
  const down = i.index - n / 2,
    across = Math.abs(j.index - n / 2);
  // Alternating signs bring frequency zero to the centre.
  if (down <= n / 32 && Math.sqrt(3) * across <= down + n / 16)
    byRows.set(i, j, RE, (i.index + j.index) % 2 === 0 ? 1 : -1);
});

const indices = Array.from({ length: n }, (_, k) => k);
fft(
  indices.map(k => rowsDone.section(":", k, ":")),
  indices.map(k => byRows.section(":", k, ":")),
);
remap(byColumns, rowsDone);
fft(
  indices.map(k => spectrum.section(k, ":", ":")),
  indices.map(k => byColumns.section(k, ":", ":")),
);

const brightness = zeros([n, x]);
overall(spectrum.rng(0), x, (i, j) => {
  const re = spectrum.at(i, j, RE),
    im = spectrum.at(i, j, IM);
  brightness.set(i.index, j, Math.log(1 + Math.sqrt(re * re + im * im)));
});
const picture = outputPath(process.argv[3], "fft.png");
savePng(picture, brightness, { colormap: "inferno" });
const [re, im] = collect(spectrum.section(n / 2 - 1, n / 2 + 1, ":"));
print(`Next to the centre, the transform has the real part ${re} and the imaginary part ${im}\nSaved ${picture}`);

// The Mandelbrot set. Neighbouring points cost about the same, so cyclic ranges share the work evenly.
// Arguments: [points each way] [picture.png]
import { CyclicRange, Procs2, allReduce, overall, print, zeros } from "hpts";
import { savePng } from "hpts/io";
import { outputPath, wholeArgument } from "./lib/terminal.js";

const n = wholeArgument(0, 1024),
  LIMIT = 500;
const p = new Procs2();
const x = new CyclicRange(n, p.dim(0)),
  y = new CyclicRange(n, p.dim(1));

const shade = zeros([x, y]);
let inside = 0;
overall(x, y, (i, j) => {
  // z ← z² + c, until |z| > 2
  const cRe = (2.5 * j.index) / n - 2,
    cIm = (2.5 * i.index) / n - 1.25;
  let re = 0,
    im = 0,
    steps = 0;
  for (; steps < LIMIT && re * re + im * im <= 4; steps++) {
    const nextRe = re * re - im * im + cRe;
    im = 2 * re * im + cIm;
    re = nextRe;
  }
  if (steps === LIMIT) inside++;
  else shade.set(i, j, steps / (steps + 20));
});

const picture = outputPath(process.argv[3], "mandelbrot.png");
savePng(picture, shade, { colormap: "magma" });
print(`${allReduce(inside, "sum")} points are inside\nSaved ${picture}`);

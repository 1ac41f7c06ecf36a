// Sharpens a PNG or JPEG: each sample moves away from a blur of its neighbourhood.
// Arguments: photo [sharpened.png]
import { ExtBlockRange, Procs2, overall, print, writeHalo, zerosLike } from "hpts";
import { loadImage, savePng } from "hpts/io";
import { fail, outputPath } from "./lib/terminal.js";

const source = process.argv[2] ?? fail("Give the path of a PNG or JPEG.");
const p = new Procs2();
const photo = loadImage(source, ([height, width, channels]) => [
  new ExtBlockRange(height, p.dim(0)),
  new ExtBlockRange(width, p.dim(1)),
  channels,
]);
const [height, width, channels] = photo.shape;
const ALPHA = 3;

const sharp = zerosLike(photo);
writeHalo(photo, { mode: "mirror" });
overall(photo.rng(0), photo.rng(1), channels, (i, j, c) => {
  const own = photo.at(i, j, c);
  const around =
    photo.at(i.minus(1), j, c) + photo.at(i.plus(1), j, c) + photo.at(i, j.minus(1), c) + photo.at(i, j.plus(1), c);
  sharp.set(i, j, c, c.index === ALPHA ? own : Math.max(0, Math.min(255, Math.round(2 * own - around / 4))));
});

const target = outputPath(process.argv[3], "sharpened.png");
savePng(target, sharp);
print(`Saved ${target}, ${width} × ${height}`);

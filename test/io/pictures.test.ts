import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { findPython, hpts, outputOf, project, run, testWith } from "../support/programs";
import { loadAll, programSource, spelt } from "./support";

const python = findPython();
const present = python !== undefined && spawnSync(python, ["-c", "import PIL"]).status === 0;
const withPillow = testWith("Pillow", present);
const cwd = project({ "pictures.py": programSource("pictures.py") });
const written = present ? JSON.parse(outputOf(run(python!, ["pictures.py"], { cwd }))) : [];
const read = (file: string) => fs.readFileSync(path.join(cwd, file));
const write = (file: string, bytes: Uint8Array) => (fs.writeFileSync(path.join(cwd, file), bytes), { file });

withPillow("loads every kind of PNG and the usual JPEGs with Pillow's samples, upright", () => {
  const outcomes = loadAll(cwd, written);
  expect(written.length).toBeGreaterThan(70);
  written.forEach(({ file, shape, values }, k) =>
    expect({ file, ...outcomes[k] }).toEqual({ file, shape, values: spelt(values) }),
  );
});

withPillow("refuses a file that is cut off anywhere", () => {
  const loads = ["palette-alpha.png", "photo-True-2.jpg", "turned-6-60.jpg"].flatMap(file => {
    const bytes = read(file);
    const lengths = [1, 2, 3, 9, 20, 33, bytes.length >> 1, bytes.length - 13, bytes.length - 2, bytes.length - 1];
    return lengths.map(length => write(`${length}-of-${file}`, bytes.subarray(0, length)));
  });
  expect(loadAll(cwd, loads)).toEqual(
    loads.map(({ file }) => ({ code: "HPTS_PICTURE_TRUNCATED", message: expect.stringContaining(file) })),
  );
});

withPillow("refuses absurd sizes, damage and other formats by name, and goes on", () => {
  const jpeg = read("photo-False-0.jpg"),
    frame = jpeg.indexOf("\xff\xc0", 0, "latin1"),
    claiming = (side: number) => Buffer.from(jpeg).fill(Buffer.of(side >> 8, side & 255), frame + 5, frame + 9),
    png = read("colour-key.png");
  const refusals = [
    [{ file: "huge.png" }, "100000 × 100000"],
    [{ file: "large.png" }, "10000 × 10000"],
    [{ file: "short.png" }, "before its last row"],
    [{ file: "cmyk.jpg" }, "CMYK"],
    [{ file: "gif.png" }, "GIF"],
    [write("empty.png", new Uint8Array(0)), "empty"],
    [write("huge.jpg", claiming(65000)), "65000 × 65000"],
    [write("large.jpg", claiming(9000)), "9000 × 9000"],
    [write("short.jpg", claiming(200)), "damaged"],
    [write("flipped.png", Buffer.from(png).fill(7, png.length - 30, png.length - 29)), "damaged"],
  ] as const;
  const outcomes = loadAll(cwd, [
    ...refusals.map(([load]) => load),
    { file: "grey.jpg", options: { dtype: "int8" } },
    { file: "grey.jpg" },
  ]);
  expect(outcomes.pop()!.shape).toEqual([11, 19, 1]);
  expect(outcomes.pop()!.code).toBe("HPTS_LOSSY_CONVERSION");
  expect(outcomes).toEqual(
    refusals.map(([{ file }, cause]) => ({
      code: "HPTS_BAD_PICTURE",
      message: expect.stringMatching(new RegExp(`${file}.*${cause}`)),
    })),
  );
});

withPillow("Pillow reads the pictures that savePng writes", () => {
  const sources = ["grey.jpg", "photo-False-0.jpg", "palette-alpha.png"];
  write(
    "copy.js",
    Buffer.from(`
      import { BlockRange, CyclicRange, Procs2 } from "hpts";
      import { loadImage, savePng } from "hpts/io";
      const p = new Procs2();
      for (const file of ${JSON.stringify(sources)})
        savePng(file + ".png", loadImage(file, ([h, w, c]) => [new BlockRange(h, p.dim(0)), new CyclicRange(w, p.dim(1)), c]));`),
  );
  outputOf(hpts(["run", "-n", "4", "copy.js"], { cwd }));
  const script = `
import sys
from PIL import Image
for file in sys.argv[1:]:
    saved = Image.open(file + ".png")
    print(saved.mode, saved.tobytes() == Image.open(file).convert(saved.mode).tobytes())`;
  expect(outputOf(run(python!, ["-c", script, ...sources], { cwd }))).toBe("L True\nRGB True\nRGBA True\n");
});

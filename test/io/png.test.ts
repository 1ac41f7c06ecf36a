import fs from "node:fs";
import path from "node:path";
import { PNG } from "pngjs";
import { hpts, outputOf, project } from "../support/programs";

const COLORMAPS = ["viridis", "magma", "inferno", "plasma", "gray", "coolwarm"];
const cwd = project({
  "draw.js": `
    import { BlockRange, CyclicRange, Procs2, fromArray } from "hpts";
    import { savePng } from "hpts/io";
    const p = new Procs2();
    const table = (rows, options) => fromArray(rows, [new CyclicRange(rows.length, p.dim(0)), new BlockRange(rows[0].length, p.dim(1))], options);
    const colormap = "gray", field = table([[10, 15, 20], [NaN, -Infinity, Infinity]]);
    savePng("field.png", field, { colormap });
    savePng("clipped.png", field, { colormap, min: 15, max: 35 });
    savePng("above.png", field, { colormap, max: 0 });
    savePng("constant.png", table([[7n, 7n]], { dtype: "int64" }), { colormap });
    savePng("extreme.png", table([[-1e308, 0, 1e308]]), { colormap });
    const ramp = table([[...Array(256).keys(), NaN]]);
    savePng("default.png", ramp);
    for (const colormap of ${JSON.stringify(COLORMAPS)}) savePng(colormap + ".png", ramp, { colormap });`,
});
beforeAll(() => outputOf(hpts(["run", "-n", "4", "draw.js"], { cwd })));

function rowsOf(name: string): number[][][] {
  const { width, height, data } = PNG.sync.read(fs.readFileSync(path.join(cwd, `${name}.png`)));
  return Array.from({ length: height }, (_, i) =>
    Array.from({ length: width }, (_, j) => [...data.subarray(4 * (i * width + j)).subarray(0, 3)]),
  );
}
const grays = (name: string) => rowsOf(name).map(row => row.map(([red, green]) => (red === green ? red : "nan")));

test("the scale spans the finite elements, or min to max", () => {
  expect(grays("field")).toEqual([
    [0, 128, 255],
    ["nan", 0, 255],
  ]);
  expect(grays("clipped")).toEqual([
    [0, 0, 64],
    ["nan", 0, 255],
  ]);
  expect(grays("above")).toEqual([
    [255, 255, 255],
    ["nan", 0, 255],
  ]);
  expect(grays("constant")).toEqual([[0, 0]]);
  expect(grays("extreme")).toEqual([[0, 128, 255]]);
});

test("viridis is the default", () => expect(rowsOf("default")).toEqual(rowsOf("viridis")));

test.each(COLORMAPS)("NaN stands out from all of %s", name => {
  const [colours] = rowsOf(name),
    nan = colours.pop()!;
  expect(Math.min(...colours.map(colour => Math.hypot(...colour.map((value, k) => value - nan[k]))))).toBeGreaterThan(
    100,
  );
});

test.each(COLORMAPS.slice(0, -1))("%s grows lighter throughout", name => {
  const linear = (value: number) => (value / 255) ** 2.2;
  const luminance = rowsOf(name)[0]
    .slice(0, 256)
    .map(([red, green, blue]) => 0.2126 * linear(red) + 0.7152 * linear(green) + 0.0722 * linear(blue));
  expect(luminance.slice(8).every((value, k) => value > luminance[k])).toBe(true);
});

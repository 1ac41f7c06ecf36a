// Archives and pictures, saved from random layouts and loaded into others.
import * as hp from "hpts";
import { loadImage, loadNpy, saveNpy, saveNpz, savePng } from "hpts/io";
import {
  NUMERIC,
  Placement,
  expectElements,
  randomGrid,
  randomRange,
  randomShape,
  range,
} from "../../support/layouts.mjs";
import { example, property } from "../../support/properties.mjs";

function randomLayout(t) {
  const grid = randomGrid(t);
  return shape => shape.map((extent, d) => randomRange(t, extent, d < grid.shape.length ? grid.dim(d) : undefined));
}

property("an archive keeps its arrays", 25, t => {
  const members = range(t.int(1, 3), k => [
    `array é ${k}`,
    new Placement(t, randomShape(t)).make(t.of([...NUMERIC, "bool"])),
  ]);
  saveNpz("some.npz", { step: 7.5, ...Object.fromEntries(members.map(([name, { array }]) => [name, array])) });
  for (const [name, { array, values }] of members)
    expectElements(t, loadNpy("some.npz", randomLayout(t), { name, dtype: array.dtype }), values);
  t.equal(loadNpy("some.npz", () => [], { name: "step" }).at(), 7.5);
});

example("an archive of several stripes", t => {
  const layout = ([n]) => [new hp.CyclicRange(n, new hp.Procs1().dim(0))],
    noise = hp.fillRandom(hp.zeros(layout([1_200_000])), 1);
  saveNpz("long.npz", { noise });
  t.equal(Buffer.compare(...[loadNpy("long.npz", layout), noise].map(a => new Uint8Array(hp.collect(a).buffer))), 0);
});

property("a picture keeps its samples", 25, t => {
  const { array, values } = new Placement(t, [t.int(1, 9), t.int(1, 9), t.of([1, 3, 4])]).make("uint8");
  savePng("some.png", array);
  expectElements(t, loadImage("some.png", randomLayout(t), { dtype: t.of([undefined, "uint16", "float32"]) }), values);
});

example("bad arguments are refused, and the old files stay", t => {
  const a = hp.full([2], 5),
    picture = hp.zeros([2, 2, 3], { dtype: "uint8" });
  saveNpz("old.npz", { a });
  for (const named of [a, [a], {}, undefined, { "x/y": a }, { a, b: "text" }])
    t.throws("BAD_ARGUMENT", () => saveNpz("old.npz", named));
  t.throws("OBJECT_FILE", () => saveNpz("old.npz", { a, b: hp.zeros([1], { dtype: "object" }) }));
  t.throws("WRITE_FAILED", () => saveNpz("missing/new.npz", { a }));
  t.throws("BAD_ARGUMENT", () => loadNpy("old.npz", shape => shape, { name: 0 }));
  expectElements(
    t,
    loadNpy("old.npz", shape => shape),
    [5, 5],
  );
  t.throws("NOT_A_PICTURE", () => savePng("new.png", hp.zeros([2, 2, 3])));
  t.throws("NOT_A_PICTURE", () => savePng("new.png", picture.section(":", ":", [0, 1])));
  t.throws("PICTURE_SIZE", () => savePng("new.png", picture.section([1, 0], ":", ":")));
  t.throws("BAD_ARGUMENT", () => savePng("new.png", picture, { colormap: "gray" }));
  hp.overall(new hp.Procs1().dim(0), me => a.set(0, me.index));
  if (hp.processCount() === 1) return;
  t.throws("COPIES_DIFFER", () => saveNpz("old.npz", { a }));
  t.throws("COPIES_DIFFER", () => saveNpy("new.npy", a));
});

// Ways in which a program might notice that loops are put off. Each prints what it saw, and the chains that ran.
import { at, copy, maxval, overall, processId, sum, writeHalo, zerosLike } from "hpts";
import * as compiled from "hpts/compiled";
import { glance } from "./outsider.js";
import { Plate } from "./plate.js";

let chains: string[] = [];
Object.assign((compiled as { observers?: object }).observers!, {
  chain: ({ charges, tile, cause }: { charges: unknown[]; tile?: number[]; cause: string }) =>
    chains.push(`${tile ? charges.length : "untiled"}: ${cause}`),
});

function scenario(name: string, run: (plate: Plate, seen: unknown[]) => void): void {
  const plate = new Plate();
  const seen: unknown[] = [];
  chains = [];
  try {
    run(plate, seen);
  } catch (error) {
    seen.push(String(error), /unseen\.ts:\d+/.exec((error as Error).stack!)?.[0]);
  }
  seen.push(glance(plate.u), plate.steps);
  console.log(JSON.stringify({ name, process: processId(), seen, chains }));
}

function repeat(count: number, action: (t: number) => void): void {
  for (let t = 0; t < count; t++) action(t);
}

scenario("methods in another file", plate => {
  for (let t = 0; t < 20; t++) plate.step(0.2 + 0.01 * Math.sin(t));
});

scenario("a callback", plate => repeat(5, () => plate.step()));

scenario("labels", plate => {
  outer: for (let t = 0; t < 9; t++) {
    for (let k = 0; k < 9; k++) {
      plate.step();
      if (t === 2) break outer;
      continue outer;
    }
  }
});

scenario("a point source", plate => {
  const { x, y } = plate;
  for (let t = 0; t < 4; t++) {
    plate.step();
    at(x, 30, i => at(y, 9, j => plate.u.set(i, j, plate.u.at(i, j) + t)));
  }
});

scenario("fill and copy", plate => {
  for (let t = 0; t < 3; t++) {
    plate.step();
    plate.v.fill(t);
    copy(plate.u.section([1, 3], ":"), plate.v.section([1, 3], ":"));
  }
});

scenario("a reduction", (plate, seen) => {
  for (let t = 1; t <= 6; t++) {
    plate.step();
    if (t % 3 === 0) seen.push(maxval(plate.u));
  }
});

scenario("a probe", (plate, seen) => {
  for (let t = 1; t <= 6; t++) {
    plate.step();
    let value = 0;
    if (t % 3 === 0) at(plate.x, 3, i => at(plate.y, 3, j => void (value = plate.u.at(i, j))));
    seen.push(value);
  }
});

scenario("an unknown call", (plate, seen) => {
  for (let t = 1; t <= 6; t++) {
    plate.step();
    if (t % 3 === 0) seen.push(glance(plate.u));
  }
});

scenario("an unknown call on one process", (plate, seen) => {
  for (let t = 1; t <= 40; t++) {
    plate.step();
    if (processId() === 0) seen.push(glance(plate.u));
  }
});

scenario("an unknown call within a step, a getter and a callback", (plate, seen) => {
  const watch = {
    get now(): number {
      return glance(plate.u);
    },
  };
  function twice(): void {
    plate.step();
    plate.step();
    seen.push(glance(plate.u));
  }
  const apply = (look: (array: unknown) => number): number => look(plate.u);
  for (let t = 0; t < 1; t++) {
    twice();
    plate.step();
    seen.push(watch?.now.toFixed(3));
    plate.step();
    seen.push(apply(glance));
  }
});

scenario("a view from before", (plate, seen) => {
  const { data, offset } = plate.u.local();
  for (let t = 0; t < 4; t++) {
    plate.step();
    seen.push(data[offset]++);
  }
});

scenario("a view from within", (plate, seen) => {
  for (let t = 0; t < 6; t++) {
    plate.step();
    if (t < 3) continue;
    const { data, offset } = plate.u.local();
    seen.push(data[offset]++);
  }
});

scenario("a changing table", plate => {
  const weights = new Float64Array(4000);
  const { x, y, u } = plate;
  for (let t = 0; t < 5; t++) {
    weights.fill(t + 1);
    overall(x, y, (i, j) => u.set(i, j, u.at(i, j) / 2 + weights[i.index + j.index]));
  }
});

scenario("a disposed array", (plate, seen) => {
  const { x, y } = plate;
  const other = zerosLike(plate.u).fill(3);
  for (let t = 0; t < 6; t++) {
    plate.step();
    overall(x, y, (i, j) => plate.u.set(i, j, plate.u.at(i, j) + other.at(i, j)));
    if (t < 2) continue;
    other[Symbol.dispose]();
    seen.push(sum(zerosLike(plate.u).fill(5)));
  }
});

scenario("an exception", plate => {
  for (let t = 0; ; t++) {
    plate.step();
    if (t === 4) throw new RangeError("enough");
  }
});

scenario("a shift that grows too far", plate => {
  const { x, y, u, v } = plate;
  for (let t = 0; t < 9; t++) {
    const shift = t >> 1;
    writeHalo(v);
    overall(x, y, (i, j) => u.set(i, j, u.at(i, j) + v.at(i.plus(shift), j) + 1));
    plate.steps++;
  }
});

scenario("a body that may throw", plate => {
  const { x, y } = plate;
  for (let t = 0; t < 9; t++) {
    plate.step();
    plate.step();
    overall(x, y, (i, j) => {
      if (t === 1 && j.index % 20 === 5) throw new Error("stop");
      plate.u.set(i, j, 1 + plate.u.at(i, j));
    });
  }
});

// Transfers that are made several times, with new values. The last line printed says how their native calls ended.
import * as hp from "hpts";
import { observers } from "hpts/compiled";
import { NUMERIC, Placement, flatten, forEachLocal, randomShape, somewhere, tabulate } from "../../support/layouts.mjs";
import { example, property } from "../../support/properties.mjs";
import { modulo, padded } from "./oracle.mjs";

const ends = { finished: 0, handedOver: 0, received: 0 };
const [DONE, DONE_AND_WAKING, RECEIVED] = [2, 6, 16];
const sleep = ms => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

let statuses = [];
/** How long this process lets its messages lie when native code hands an exchange over. */
let stall = 0;
observers.transfer = status => {
  statuses.push(status);
  const isDone = status === DONE || status === DONE_AND_WAKING;
  ends[isDone ? "finished" : "handedOver"]++;
  if (!isDone && stall > 0) sleep(stall);
};

/** One process is late for one of the rounds, so that the others stop polling. */
function repeated(name, runs, prepare) {
  property(name, runs, outer =>
    somewhere(outer, t => {
      const shape = randomShape(t, { least: 1 }),
        round = prepare(t, shape, t.of([...NUMERIC, "bool"])),
        late = t.int(0, hp.processCount() - 1);
      for (let k = 0; k < 6; k++) round(() => k === 3 && hp.processId() === late && sleep(3));
    }),
  );
}

repeated("remap", 30, (t, shape, dtype) => {
  const placements = [new Placement(t, shape), new Placement(t, shape)];
  return dawdle => {
    const [dst, src] = placements.map(placement => placement.make(dtype));
    dawdle();
    hp.remap(dst.array, src.array);
    dst.expect(src.values);
  };
});

repeated("cshift", 20, (t, shape, dtype) => {
  const placement = new Placement(t, shape),
    [amount, dim] = [t.int(-5, 5), t.int(0, shape.length - 1)];
  return dawdle => {
    const [dst, src] = [placement.make(dtype), placement.make(dtype)];
    dawdle();
    hp.cshift(dst.array, src.array, amount, dim);
    dst.expect(
      tabulate(shape, index => src.values[flatten(index.with(dim, modulo(index[dim] + amount, shape[dim])), shape)]),
    );
  };
});

repeated("writeHalo", 40, (t, shape, dtype) => {
  const placement = new Placement(t, shape, { ghosts: true }),
    mode = t.of(["cyclic", "mirror", "clamp"]);
  return dawdle => {
    const { array, values, expect } = placement.make(dtype);
    dawdle();
    hp.writeHalo(array, { mode });
    expect(values);
    const ghosts = shape.map((_, d) => [-array.rng(d).ghostLo, 0, array.rng(d).ghostHi]),
      shiftLists = tabulate(
        shape.map(() => 3),
        sides => sides.map((side, d) => ghosts[d][side]),
      );
    forEachLocal(array, (locations, index) => {
      for (const shifts of shiftLists) {
        const inside = index.map((k, d) => padded(k + shifts[d], shape[d], mode));
        t.equal(array.at(...locations.map((i, d) => i.plus(shifts[d]))), values[flatten(inside, shape)]);
      }
    });
  };
});

// The sender is never held up by an answer, so it fills its rings, and sleeps until the receiver has made room.
example("a sender far ahead of its receiver", t => {
  const x = new hp.ExtBlockRange(2 * hp.processCount(), new hp.Procs1().dim(0), 1, 0),
    array = hp.zeros([x, 50]).section(":", [0, 49]),
    twin = hp.zeros([x, 50, 2]).section(":", ":", 0);
  for (let step = 1; step <= 300; step++) {
    if (hp.processId() === 1 && step % 100 === 50) sleep(20);
    for (const own of [array, twin]) {
      hp.writeHalo(own.fill(step));
      hp.overall(x.for(1, x.size() - 1), i => t.equal(own.at(i.minus(1), 49), step));
    }
  }
});

// Too long for an MPI message's head. The last process is late at times, which holds up its neighbour's taking of a body.
example("halos of long rows and columns", t => {
  const last = hp.processCount() - 1,
    x = new hp.ExtBlockRange(3 * hp.processCount(), new hp.Procs1().dim(0)),
    y = new hp.CollapsedRange(6000);
  for (const across of [false, true]) {
    const array = hp.zeros(across ? [y, x] : [x, y]),
      ordered = (i, j) => (across ? [j, i] : [i, j]);
    statuses = [];
    for (let step = 1; step <= 24; step++) {
      hp.overall(x, y, (i, j) => array.set(...ordered(i, j), step + i.index * 1e6 + j.index * 100));
      hp.barrier();
      if (hp.processId() === last && step % 3 === 0) sleep(30);
      // The neighbour's head is then there for the first process, whose own body it does not take for a while.
      if (hp.processId() === 0 && step % 6 === 0) sleep(10);
      stall = hp.processId() === last - 1 && step % 3 === 0 ? 30 : 0;
      hp.writeHalo(array);
      let wrong = 0;
      hp.overall(x.for(1, x.size() - 2), y, (i, j) => {
        for (const shift of [-1, 1])
          wrong += array.at(...ordered(i.plus(shift), j)) !== step + (i.index + shift) * 1e6 + j.index * 100;
      });
      t.equal(wrong, 0);
    }
    if (last > 0 && process.env.HPTS_TIER === "native") t.equal(statuses.length > 20, true);
    if (statuses.includes(RECEIVED)) ends.received = Infinity;
  }
});

hp.print("ended:", ...Object.keys(ends).filter(end => hp.allReduce(ends[end], "sum") >= 20));

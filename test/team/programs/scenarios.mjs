// Runs each scenario against a team of three, and prints "ok" or the error for each.
import assert from "node:assert/strict";
import { once } from "node:events";
import { HptsError, collect, zeros } from "hpts";
import { loadImage } from "hpts/io";
import { Team, draw } from "hpts/team";

const solver = new URL("solver.mjs", import.meta.url);
const team = await Team.start(solver, { processes: 3, graceMs: 60_000 });

/** Runs `mishap`, then checks that the next call works and that the module still has its state. */
async function keepsState(mishap) {
  const before = await team.call("count");
  await mishap();
  assert.deepEqual([await team.call("count"), team.restarts], [before + 3, 0]);
}

function cancelOnProgress(target, ...call) {
  const controller = new AbortController();
  return assert.rejects(
    target.with({ signal: controller.signal, onProgress: () => controller.abort() }).call(...call),
    { name: "AbortError" },
  );
}

const scenarios = {
  async calls() {
    assert.equal(team.processes, 3);
    assert.deepEqual([await team.call("count"), await team.call("count")], [3, 6]);
    assert.equal(
      await team.call(
        "total",
        Float64Array.from({ length: 100_000 }, (_, k) => k),
      ),
      4_999_950_000,
    );
    const value = {
      map: new Map([[1, new Set([2n])]]),
      date: new Date(5),
      part: Int16Array.of(1, 2, 3).subarray(1),
      view: new DataView(new ArrayBuffer(2)),
    };
    value.self = value;
    assert.deepEqual(await team.call("echo", value), value);
    const part = await team.call("ownPart");
    assert.deepEqual([part, part.buffer.byteLength], [Float64Array.of(1, 1, 1), 24]);
  },
  async queue() {
    const finished = [],
      list = [1],
      large = new Float64Array(100_000).fill(1);
    const calls = [
      team.call("later", 1, 30),
      team.call("echo", list),
      team.call("total", large),
      team.call("later", 4, 0),
    ];
    list.push(2);
    large.fill(0);
    await Promise.all(calls.map(call => call.then(value => finished.push(value))));
    assert.deepEqual(finished, [1, [1], 100_000, 4]);
  },
  async sharing() {
    const values = new Float64Array(100_000);
    assert.equal(await team.call("marks", { nested: [values] }), 3);
    assert.equal(values[0], 0);
  },
  failure: () =>
    keepsState(async () => {
      for (let round = 0; round < 30; round++) {
        const [failed, next] = await Promise.allSettled([team.call("failOn", round % 3), team.call("later", round, 0)]);
        assert.ok(failed.reason instanceof RangeError);
        assert.deepEqual(
          { ...failed.reason, message: failed.reason.message },
          { message: "no convergence", code: "E_DIVERGED", status: 422, process: round % 3 },
        );
        assert.ok(failed.reason.cause instanceof TypeError);
        assert.deepEqual([failed.reason.cause.errno, failed.reason.cause.cause], [7, { row: [3] }]);
        assert.match(failed.reason.stack, /at failOn \(.*solver\.mjs:\d+/);
        assert.equal(next.value, round);
      }
      await assert.rejects(
        team.call("misuse"),
        error => error instanceof HptsError && error.code === "HPTS_BAD_ARGUMENT",
      );
    }),
  disagreement: () =>
    keepsState(async () => {
      await assert.rejects(team.call("returnEarly"), { code: "HPTS_ENDED_EARLY" });
      await assert.rejects(team.call("disagree"), { code: "HPTS_DISAGREEMENT", message: /barrier/ });
    }),
  misuse: () =>
    keepsState(async () => {
      await assert.rejects(team.call("notAFunction"), {
        code: "HPTS_NO_SUCH_FUNCTION",
        message: /"notAFunction".*echo/,
      });
      await assert.rejects(
        team.call("echo", () => 1),
        { code: "HPTS_NOT_CLONEABLE" },
      );
      await assert.rejects(team.call("closure"), { code: "HPTS_NOT_CLONEABLE" });
      await assert.rejects(team.call("distributed"), { code: "HPTS_NOT_CLONEABLE", message: /collect/ });
      assert.throws(() => team.with({ timeout: 5 }), { code: "HPTS_BAD_ARGUMENT" });
      await assert.rejects(Team.start("missing.js"), { code: "HPTS_NO_TEAM_MODULE" });
      await assert.rejects(Team.start(solver, { processes: 0 }), { code: "HPTS_BAD_PROCESS_COUNT" });
      await assert.rejects(Team.start("broken.mjs", { processes: 2 }), { message: "cannot load" });
      await assert.rejects(Team.start("broken.ts"), { code: "HPTS_TEAM_NOT_COMPILED", message: /broken\.ts\(1,/ });
      await assert.rejects(Team.start(solver, { env: { HPTS_HEAP_MIB: 1 } }), { code: "HPTS_BAD_ARGUMENT" });
    }),
  progress: () =>
    keepsState(async () => {
      const seen = [];
      assert.equal(await team.with({ onProgress: value => seen.push(value) }).call("steps", 3), "finished");
      assert.deepEqual(seen, [{ step: 0 }, { step: 1 }, { step: 2 }]);
      await assert.rejects(team.with({ onProgress: () => assert.fail("in the listener") }).call("steps", Infinity), {
        message: "in the listener",
      });
    }),
  async pictures() {
    const painter = await Team.start(new URL("painter.mjs", import.meta.url), { processes: 4, env: { FILE: "a.png" } });
    for (let number = 0; number < (await painter.call("count")); number++) {
      const frames = [];
      await painter.with({ onFrame: frame => frames.push(frame) }).call("paint", number);
      const saved = loadImage("a.png", shape => shape);
      const [height, width, channels] = saved.shape;
      const samples = collect(saved);
      const data = Uint8ClampedArray.from({ length: 4 * width * height }, (_, k) =>
        k % 4 === 3 && channels < 4 ? 255 : samples[channels * (k >> 2) + ((k % 4) % channels)],
      );
      assert.deepEqual(frames, [{ width, height, data }], `picture ${number}`);
    }
    await assert.rejects(painter.call("drawLine"), { code: "HPTS_NOT_DRAWABLE" });
    await assert.rejects(painter.call("drawWith", { colormap: "jet" }), { message: /colormap.*viridis/ });
    await assert.rejects(painter.call("drawWith", { min: 2, max: 1 }), { code: "HPTS_BAD_ARGUMENT" });
    assert.throws(() => painter.with({ canvas: {} }), { code: "HPTS_BAD_ARGUMENT" });
    draw(zeros([2, 2]));
  },
  frames: () =>
    keepsState(async () => {
      // The listener is stuck until all the frames have been drawn, which they would not be if draw waited for it.
      const drawn = new Int32Array(new SharedArrayBuffer(4));
      const seen = [];
      const onFrame = ({ data }) => (Atomics.wait(drawn, 0, 0), seen.push(data[0]));
      await team.with({ onFrame }).call("film", 200, drawn);
      assert.ok(seen.length <= 2);
      assert.equal(seen.at(-1), 200);

      await assert.rejects(team.with({ onFrame: () => assert.fail("in the listener") }).call("film", Infinity), {
        message: "in the listener",
      });
      await assert.rejects(team.with({ onFrame }).call("film", 7, undefined), TypeError);
      assert.equal(seen.at(-1), 7);
    }),
  cancel: () =>
    keepsState(async () => {
      await cancelOnProgress(team, "steps", Infinity);
      await assert.rejects(
        team.with({ signal: AbortSignal.abort("already") }).call("count"),
        reason => reason === "already",
      );
      const controller = new AbortController();
      const [running, waiting] = [team.call("later", 1, 20), team.with({ signal: controller.signal }).call("count")];
      controller.abort();
      await assert.rejects(waiting, { name: "AbortError" });
      assert.equal(await running, 1);
    }),
  async restart() {
    const hasty = await Team.start(solver, { processes: 2, graceMs: 20 });
    const startsAfresh = async restarts => assert.deepEqual([await hasty.call("count"), hasty.restarts], [2, restarts]);
    await startsAfresh(0);
    await cancelOnProgress(hasty, "spin");
    await startsAfresh(1);
    await assert.rejects(hasty.call("exitOn", 1, 3), { code: "HPTS_EXITED" });
    await startsAfresh(2);
    await assert.rejects(hasty.call("exitOn", 0, 0), { code: "HPTS_EXITED" });
    await startsAfresh(3);
    // The error comes while the team is idle, unless the machine is so busy that the call is still open.
    const alive = setInterval(() => undefined, 1000),
      warned = once(process, "warning");
    const error = await hasty.call("throwLater").then(
      async () => (await warned)[0],
      thrown => thrown,
    );
    clearInterval(alive);
    assert.match(error.message, /from a timer/);
    await startsAfresh(4);
    await hasty.close();
  },
  async close() {
    const pending = [team.call("later", 1, 20), team.call("later", 2, 0)],
      closed = team[Symbol.asyncDispose]();
    await assert.rejects(team.call("count"), { code: "HPTS_TEAM_CLOSED" });
    assert.deepEqual(await Promise.all([...pending, closed, team.close()]), [1, 2, undefined, undefined]);
  },
};

const outcomes = {};
for (const [name, scenario] of Object.entries(scenarios))
  outcomes[name] = await scenario().then(
    () => "ok",
    error => String(error.stack),
  );
console.log(JSON.stringify(outcomes));

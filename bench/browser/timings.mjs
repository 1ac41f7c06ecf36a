// What is timed, the same in a page and on Node.
import { Team } from "hpts/team";

const STEPS = 1000;

const start = () => Team.start(new URL("./solver.ts", import.meta.url), { processes: 2, env: { HPTS_TIER: "simd" } });

async function timed(action) {
  const before = performance.now();
  return { value: await action(), ms: performance.now() - before };
}

/** A new team's first call, and its second. */
export async function timeJacobi() {
  const team = await start();
  const first = await timed(() => team.call("jacobi", 1026, STEPS));
  const second = await timed(() => team.call("jacobi", 1026, STEPS));
  await team.close();
  return { sum: first.value, first: first.ms, second: second.ms };
}

export async function timeFrames(canvas) {
  const team = await start();
  await team.with({ canvas }).call("jacobi", 1024, 10, true);
  const context = canvas.getContext("2d");
  let frames = 0;
  context.putImageData = (...values) => (frames++, Object.getPrototypeOf(context).putImageData.apply(context, values));
  const { ms } = await timed(() => team.with({ canvas }).call("jacobi", 1024, STEPS / 2, true));
  await team.close();
  return { frames: (1000 * frames) / ms, steps: (1000 * (STEPS / 2)) / ms };
}

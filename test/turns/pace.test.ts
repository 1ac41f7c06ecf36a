import { toolchain } from "../../runtime/compiled/toolchain";

// These two would load WebAssembly text, which only the build can read.
jest.mock("../../runtime/turns/collective", () => ({}));
jest.mock("../../runtime/turns/run", () => ({}));
const { TimeLoop } = jest.requireActual("../../runtime/turns/time-loop");

afterEach(() => jest.restoreAllMocks());

/** Runs a loop as emitted code does, on a clock that only its turns advance. */
function turnsBeforeCompiling(turnMs: number): number {
  let turn = 0;
  jest.spyOn(process, "uptime").mockImplementation(() => (turn * turnMs) / 1000);
  const compile = jest.spyOn(toolchain, "compile");
  const site = { version: 1, file: "app.ts", line: 1, body: { id: "loop" } };
  const tools = { policy: () => ({ native: { vectorBytes: 32 }, waits: false }), driver: () => undefined };
  const loop = new TimeLoop(site, tools).enter();
  for (; turn < 10_000; turn++) {
    if (--loop.wait < 0) loop.run(undefined);
    if (compile.mock.calls.length > 0) return turn;
  }
  return Infinity;
}

test.each([
  [0.01, 129],
  [0.12, 129],
  [0.24, 4 * 129],
  [0.49, 16 * 129],
  [0.5, Infinity],
])("a loop whose turns take %s ms is compiled after %s", (turnMs, turns) => {
  expect(turnsBeforeCompiling(turnMs)).toBe(turns);
});

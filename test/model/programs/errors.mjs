// Runs on two processes. Each action throws on both.
import * as hp from "hpts";
import { example } from "../../support/properties.mjs";

const p = new hp.Procs1(),
  d = p.dim(0),
  x = new hp.BlockRange(4, d),
  cyclic = new hp.CyclicRange(4, d),
  a = hp.zeros([x]);
const otherGrid = new hp.Procs1(),
  other = new hp.Procs0({ members: [1 - hp.processId()] });
const inLoop = body => () => x.overall(body);
let escaped;
x.overall(i => void (escaped = i));

const CASES = {
  BAD_ARGUMENT: [
    () => new hp.BlockRange(2.5, d),
    () => new hp.CyclicRange(-1, d),
    () => new hp.BlockRange(4, p),
    () => new hp.IrregRange([1], d),
    () => new hp.BlockCyclicRange(4, d, 0),
    () => hp.zeros([x], { dtype: "complex" }),
    () => hp.zeros([x], { type: "int32" }),
    () => hp.zeros([x.for(0, 1)]),
    () => p.dim(1),
    () => hp.overall(x),
    inLoop(i => i.plus(0.5)),
  ],
  TOO_FEW_PROCESSES: [() => new hp.Procs2(2, 2), inLoop(() => new hp.Procs1(2))],
  BAD_MEMBERS: [
    () => new hp.Procs1({ members: [0, 0] }),
    () => new hp.Procs0({ members: [2] }),
    () => new hp.Procs1(2, { members: [0] }),
  ],
  GROUP_NOT_ACTIVE: [inLoop(() => hp.on(p, () => {})), inLoop(() => hp.zeros([2], { on: other }))],
  NOT_A_MEMBER: [() => new hp.Procs1({ members: [1 - hp.processId()] }).dim(0).crd()],
  WRONG_GRID: [() => hp.zeros([x, otherGrid.dim(0)]), () => hp.zeros([x], { on: otherGrid })],
  DIMENSION_REUSED: [() => hp.zeros([x, cyclic]), inLoop(i => a.restrict(i))],
  NESTED_DIMENSION: [() => hp.overall(x, cyclic, () => {}), inLoop(() => hp.at(x, 0, () => {}))],
  ZERO_STEP: [() => x.for(0, 3, 0), () => a.section([0, 3, 0])],
  TRIPLET_OUT_OF_RANGE: [() => x.sub(0, 4), () => x.for(-1, 2), () => a.section([4, 0, -1])],
  INDEX_OUT_OF_RANGE: [
    () => hp.at(x, 4, () => {}),
    () => hp.zeros([2]).at(2),
    () => hp.zeros([2]).at(0.5),
    () => a.section(-1),
  ],
  ASYNC_BODY: [inLoop(async () => {}), inLoop(() => Promise.resolve()), () => hp.on(p, function* () {})],
  DEAD_LOCATION: [() => a.at(escaped), () => escaped.index, inLoop(() => a.at(escaped))],
  SHIFTED_LOCATION: [inLoop(i => a.section(i.plus(1))), inLoop(i => p.restrict(i.minus(1)))],
  SUBSCRIPT_COUNT: [inLoop(i => a.at(i, i)), inLoop(i => a.set(i)), () => a.section()],
  INTEGER_SUBSCRIPT: [() => a.at(0)],
  MISALIGNED_SUBSCRIPT: [cyclic, new hp.BlockRange(3, d), new hp.BlockRange(4, otherGrid.dim(0))].map(
    range => () => range.overall(i => a.at(i)),
  ),
  SHIFT_PAST_GHOSTS: [inLoop(i => a.at(i.plus(1)))],
  ELEMENT_NOT_HELD: [() => a.section(0).at(), () => hp.zeros([2], { on: other }).set(0, 1)],
  BAD_ELEMENT: [() => a.fill(1n), () => hp.full([x], 1, { dtype: "int64" }), () => hp.fromArray([1, 2, 3, "4"], [x])],
  BAD_DATA: [() => hp.fromArray([1, 2, 3], [x]), () => hp.fromArray([[1, 2], [3]], [2, 2])],
  NOT_JSON: [() => JSON.stringify({ a })],
  DISPOSED: [() => [hp.zeros([2])].forEach(gone => [gone[Symbol.dispose](), gone.at(0)])],
  ARRAY_TOO_LARGE: [() => hp.zeros([new hp.BlockRange(2 ** 50, d)]), () => hp.zeros([2 ** 30], { dtype: "object" })],
  NOT_STRIDED: [
    () =>
      hp
        .zeros([new hp.BlockCyclicRange(60, d, 4)])
        .section([0, 59, 3])
        .local(),
  ],
};

for (const [code, actions] of Object.entries(CASES)) {
  example(code, t =>
    actions.forEach(action => {
      const error = t.throws(code, action);
      t.equal([error instanceof hp.HptsError, /\{\w+\}|\[object/.test(error?.message)], [true, false], error?.message);
    }),
  );
}

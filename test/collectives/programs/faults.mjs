// Bad input, and the cases that other libraries get wrong.
import * as hp from "hpts";
import { expectElements, range } from "../../support/layouts.mjs";
import { example } from "../../support/properties.mjs";

const p = new hp.Procs1(),
  n = 6,
  x = new hp.BlockRange(n, p.dim(0)),
  cyclic = new hp.CyclicRange(n, p.dim(0));
const vector = (values, dtype = "float64", on = x) => hp.fromArray(values, [on], { dtype });
const a = vector(range(n)),
  flags = vector(
    range(n, () => true),
    "bool",
  ),
  indices = vector(range(n), "int32");

/** Each action must throw on every process and leave the destination as it was. */
function refuses(name, cases, dtype = "float64") {
  example(name, t => {
    for (const [code, action] of cases) {
      const dst = hp.full([x], 7, { dtype });
      t.throws(code, () => action(dst));
      expectElements(
        t,
        dst,
        range(n, () => 7),
        String(action),
      );
    }
  });
}

refuses(
  "mismatched shapes",
  [
    dst => hp.remap(dst, hp.zeros([n + 1])),
    dst => hp.remap(dst, hp.zeros([n, 1])),
    dst => hp.copy(dst, a.section([0, 2])),
    dst => hp.shift(dst, hp.zeros([x, 2]), 0),
    dst => hp.transpose(dst, hp.zeros([2, 3])),
    dst => hp.skew(dst, a, indices, 0),
    dst => hp.prefix(dst, hp.zeros([x, 1])),
    dst => hp.gather(dst, a, [indices.section([0, 1])]),
    () => hp.sum(a, { mask: flags.section([0, 1]) }),
    () => hp.dotProduct(a, hp.zeros([n - 1])),
  ].map(action => ["SHAPE_MISMATCH", action]),
);

refuses("mismatched dtypes", [
  ...[hp.remap, hp.copy, hp.transpose].map(collective => ["DTYPE_MISMATCH", dst => collective(dst, indices)]),
  ["DTYPE_MISMATCH", dst => hp.cshift(dst, indices, 1)],
  ["DTYPE_MISMATCH", dst => hp.scatter(dst, indices, [indices])],
  ["DTYPE_MISMATCH", dst => hp.prefix(dst, hp.zerosLike(a, { dtype: "int64" }))],
  ["BAD_DTYPE", () => hp.sum(hp.zerosLike(a, { dtype: "object" }))],
  ["BAD_DTYPE", () => hp.maxval(a, { mask: a })],
  ["BAD_DTYPE", dst => hp.gather(dst, a, [flags])],
]);

const elsewhere = new hp.BlockRange(n, new hp.Procs1().dim(0)),
  longer = new hp.BlockRange(n + 1, p.dim(0)).sub(0, n - 1);
refuses(
  "arrays that are not aligned",
  [cyclic, elsewhere, longer, x.sub(n - 1, 0, -1), n]
    .flatMap(other => [
      dst => hp.copy(dst, hp.zeros([other])),
      dst => hp.shift(dst, hp.zeros([other]), 1),
      dst => hp.prefix(dst, hp.zeros([other])),
      dst => hp.cskew(dst, hp.zeros([other]), hp.zeros([]), 0),
      dst => hp.gather(dst, a, [hp.zeros([other])]),
      dst => hp.scatter(dst, a, [indices], { mask: hp.zeros([other], { dtype: "bool" }) }),
    ])
    .map(action => ["NOT_ALIGNED", action]),
);

const padded = hp.zeros([new hp.ExtBlockRange(n, p.dim(0), 1, 2), 3]);
refuses(
  "bad arguments",
  [
    dst => hp.remap(dst, [1, 2]),
    dst => hp.shift(dst, a, 0.5),
    dst => hp.cshift(dst, a, 1, 1),
    dst => hp.transpose(dst, a, [1]),
    dst => hp.gather(dst, a, indices),
    dst => hp.scatter(dst, a, [indices], { combine: "mean" }),
    dst => hp.prefix(dst, a, { exlusive: true }),
    dst => hp.prefix(dst, a, { op: "+" }),
    () => hp.sum(a, flags),
    () => hp.sumDim(a),
    () => hp.allReduce("1", "sum"),
    () => hp.allReduce(1),
    () => hp.writeHalo(padded, { mode: "wrap" }),
    () => hp.writeHalo(padded, { mode: ["edge"] }),
    () => hp.writeHalo(padded, { width: -1 }),
    () => hp.writeHalo(padded, { width: [1, 0, 0] }),
  ]
    .map(action => ["BAD_ARGUMENT", action])
    .concat([
      ["HALO_TOO_WIDE", () => hp.writeHalo(padded, { width: 2 })],
      ["HALO_TOO_WIDE", () => hp.writeHalo(padded, { width: [1, 1] })],
      ["NOT_RANK_ZERO", () => hp.broadcast(a)],
      ["BAD_AMOUNT", dst => hp.skew(dst, a, hp.full([], 1.5), 0)],
      [
        "DISPOSED",
        dst => {
          const gone = hp.zerosLike(a);
          hp.remap(hp.zerosLike(a), gone);
          gone[Symbol.dispose]();
          hp.remap(dst, gone);
        },
      ],
    ]),
);

refuses(
  "subscripts out of range on one process",
  [n, -1, 0.5, NaN].flatMap(wrong =>
    [hp.gather, hp.scatter].map(collective => [
      "SUBSCRIPT_OUT_OF_RANGE",
      dst => collective(dst, a, [vector([0, 1, 2, 3, 4, wrong])]),
    ]),
  ),
);

example("the first bad subscript is the one named, on every process", t => {
  const { message } = t.throws("SUBSCRIPT_OUT_OF_RANGE", () =>
    hp.gather(hp.zeros([cyclic]), a, [vector([0, 91, 0, 93, 94, 0], "int32", cyclic)]),
  );
  t.equal(message.includes("element [1] of subscript array 0 is 91"), true, message);
});

const uncloneable = vector([0, 1, 2, 3, 4, { call() {} }], "object");
refuses(
  "an object that cannot be cloned",
  [
    dst => hp.remap(dst, uncloneable),
    dst => hp.cshift(dst, uncloneable, 1),
    dst => hp.cskew(dst, uncloneable, hp.full([], 1), 0),
    () => hp.collect(uncloneable),
    dst => hp.gather(dst, uncloneable, [indices]),
    dst => hp.scatter(dst, uncloneable, [indices]),
    () => hp.broadcast(uncloneable.section(n - 1)),
  ].map(action => ["NOT_CLONEABLE", action]),
  "object",
);

example("every object element is cloned, each on its own", t => {
  const shared = { list: [1] },
    src = hp.full([x], shared, { dtype: "object" }),
    seen = new Set([shared]);
  let held = 1;
  for (const collective of [hp.remap, hp.copy, (dst, from) => hp.gather(dst, from, [indices])]) {
    const dst = hp.zerosLike(src);
    collective(dst, src);
    x.overall(i => [seen.add(dst.at(i)), held++]);
  }
  t.equal(seen.size, held);
  const [typed] = hp.collect(hp.full([1], Float64Array.of(1, 2), { dtype: "object" }));
  t.equal(new Float64Array(typed.buffer), Float64Array.of(1, 2));
});

example("an array outside the active group, though its plan is cached", t => {
  hp.sum(a);
  hp.remap(a, a);
  hp.overall(p.dim(0), () => {
    if (p.size() > 1)
      for (const action of [() => hp.sum(a), () => hp.remap(a, a), () => hp.collect(a), () => hp.print(a)])
        t.throws("GROUP_NOT_ACTIVE", action);
  });
  if (p.size() > 1) t.throws("COPY_NEEDS_MESSAGES", () => hp.copy(hp.zeros([]), a.section(0)));
});

example("one halo width is for the dimensions that have ghost cells", t => {
  hp.writeHalo(padded.fill(1), { width: 1, mode: "cyclic" });
  hp.at(padded.rng(0), n - 1, i => t.equal([padded.at(i.plus(1), 0), padded.at(i.plus(2), 0)], [1, 0]));
});

example("integer sums do not wrap", t => {
  t.equal(hp.sum(hp.full([x], 2 ** 31 - 1, { dtype: "int32" })), n * (2 ** 31 - 1));
  t.equal(hp.sum(hp.full([x], 2n ** 62n, { dtype: "int64" })), BigInt(n) << 62n);
  t.throws("RESULT_OVERFLOW", () => hp.sumDim(hp.full([x], 2n ** 62n, { dtype: "int64" }), 0));
});

example("subranges past 2^32", t => {
  const huge = 2 ** 40 + 3,
    values = range(40),
    far = [hp.BlockRange, hp.CyclicRange].map(Kind => new Kind(huge, p.dim(0)));
  const parts = [
    ...far.map(whole => whole.sub(huge - 1, huge - 1 - 39 * (2 ** 34 + 1), -(2 ** 34 + 1))),
    new hp.BlockCyclicRange(huge, p.dim(0), 3).sub(2 ** 32 - 20, 2 ** 32 + 19),
  ];
  for (const from of parts) {
    const src = hp.fromArray(values, [from]),
      turned = hp.zerosLike(src);
    t.equal([hp.sum(src), hp.maxloc(src).index], [780, [39]]);
    hp.cshift(turned, src, 40 * 2 ** 40 + 1);
    expectElements(
      t,
      turned,
      values.map(k => (k + 1) % 40),
    );
    for (const to of parts) {
      const dst = hp.zeros([to]);
      hp.remap(dst, src);
      expectElements(t, dst, values);
    }
  }
});

// Pages that are never touched cost nothing.
example("elements past 2^32", t => {
  if (p.size() < 2) return;
  const extent = 2 ** 32 + 10,
    bytes = hp.zeros([new hp.BlockRange(extent, p.dim(0))], { dtype: "uint8" }),
    where = vector([extent - 1, 2 ** 32, 2 ** 31, 2 ** 31 - 1, 0, 5]);
  const values = vector([1, 2, 3, 4, 5, 6], "uint8"),
    back = hp.zerosLike(values);
  hp.scatter(bytes, values, [where]);
  hp.gather(back, bytes, [where]);
  expectElements(t, back, [1, 2, 3, 4, 5, 6]);
  t.equal([...hp.collect(bytes.section([0, extent - 1, 2 ** 31]))], [5, 3, 2]);
  t.equal(hp.broadcast(bytes.section(extent - 1)), 1);
  t.throws("RESULT_OVERFLOW", () => hp.maxlocDim(bytes, 0));
  t.throws("TOO_LARGE_TO_COLLECT", () => hp.collect(hp.zeros([bytes.rng(0)], { dtype: "bool" })));
});

example("transfers of many rounds", t => {
  const [rows, columns] = [701, 530],
    along = (Kind, extent) => new Kind(extent, p.dim(0));
  const src = hp.zeros([along(hp.BlockRange, rows), columns]),
    dst = hp.zeros([rows, along(hp.BlockRange, columns)]),
    turned = hp.zeros([along(hp.CyclicRange, columns), rows]);
  const wrong = (array, expected) => {
    let count = 0;
    hp.overall(array.rng(0), array.rng(1), (i, j) => void (count += array.at(i, j) !== expected(i.index, j.index)));
    return count;
  };
  hp.overall(src.rng(0), src.rng(1), (i, j) => src.set(i, j, i.index * columns + j.index));
  hp.remap(dst, src);
  hp.transpose(turned, dst);
  t.equal([wrong(dst, (i, j) => i * columns + j), wrong(turned, (j, i) => i * columns + j)], [0, 0]);
  t.equal(
    hp.collect(dst).findIndex((value, k) => value !== k),
    -1,
  );
});

example("more layouts than the caches hold", t => {
  const long = hp.fromArray(range(2600), [new hp.CyclicRange(2600, p.dim(0))]);
  if (p.size() <= 2)
    for (let k = 0; k < 2600; k++) t.equal([hp.sum(long.section([0, k])), hp.sum(a)], [(k * (k + 1)) / 2, 15]);
});

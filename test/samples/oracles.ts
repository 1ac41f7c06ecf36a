// Independent answers for the samples: closed forms where there are any, else the plainest serial loops.

export const upTo = (n: number) => Array.from({ length: n }, (_, k) => k);
const table = (n, value) => upTo(n).map(i => upTo(n).map(j => value(i, j)));
const total = (values: number[]) => values.reduce((a, b) => a + b, 0);

export const product = (n: number) =>
  table(n, (i, j) => total(upTo(n).map(k => ((i + 2 * k) % 7) * ((3 * k + j) % 5))));

export const lehmerFactor = (n: number) => table(n, (i, j) => (j <= i ? Math.sqrt(2 * j + 1) / (i + 1) : 0));

/** The centre of the discrete harmonic function that is sin(3πx) on one edge and 0 on the others. */
export function harmonicCentre(n: number) {
  const decay = Math.acosh(2 - Math.cos((3 * Math.PI) / (n - 1)));
  return -Math.sinh((decay * (n - 1)) / 2) / Math.sinh(decay * (n - 1));
}

/** The centre of the solution of the five-point −∇²u = 1, by its sine series. */
export function poissonCentre(n: number) {
  const m = n - 1,
    modes = upTo(m).filter(k => k % 2 === 1);
  const weight = k => (2 / m / Math.tan((k * Math.PI) / (2 * m))) * Math.sin((k * Math.PI) / 2);
  const eigenvalue = k => (2 * m * Math.sin((k * Math.PI) / (2 * m))) ** 2;
  return total(modes.flatMap(k => modes.map(l => (weight(k) * weight(l)) / (eigenvalue(k) + eigenvalue(l)))));
}

export function lifeBoard(n: number, generations: number) {
  const start = [" ##", "## ", " # "],
    corner = (n >> 1) - 1;
  let board = table(n, (i, j) => start[i - corner]?.[j - corner] === "#");
  for (let generation = 0; generation < generations; generation++) {
    const old = board;
    board = table(n, (i, j) => {
      const around = upTo(9).filter(
        k => k !== 4 && old[(i + Math.floor(k / 3) - 1 + n) % n][(j + (k % 3) - 1 + n) % n],
      ).length;
      return around === 3 || (around === 2 && old[i][j]);
    });
  }
  return board.flat();
}

export function mandelbrotInside(n: number) {
  return table(n, (i, j) => {
    let z = [0, 0];
    for (let step = 1; step < 500; step++) {
      z = [z[0] * z[0] - z[1] * z[1] + ((2.5 * j) / n - 2), 2 * z[0] * z[1] + ((2.5 * i) / n - 1.25)];
      if (z[0] * z[0] + z[1] * z[1] > 4) return false;
    }
    return true;
  })
    .flat()
    .filter(Boolean).length;
}

export function outermostBody(n: number, steps: number) {
  let positions = upTo(n).map(k => [Math.cos, Math.sin].map(f => Math.sqrt((k + 1) / n) * f(2.4 * k)));
  const velocities = upTo(n).map(() => [0, 0]);
  for (let step = 0; step < steps; step++) {
    positions.forEach((own, k) =>
      positions.forEach(other => {
        const distance = Math.hypot(other[0] - own[0], other[1] - own[1], 0.1);
        for (const d of [0, 1]) velocities[k][d] += (0.01 * (other[d] - own[d])) / n / distance ** 3;
      }),
    );
    positions = positions.map((own, k) => own.map((value, d) => value + 0.01 * velocities[k][d]));
  }
  return positions[n - 1];
}

/** The triangular hole's Fourier coefficient at the frequency (−1, 1), by the definition. */
export function holeCoefficient(n: number) {
  const open = (i, j) => i - n / 2 <= n / 32 && Math.sqrt(3) * Math.abs(j - n / 2) <= i - n / 2 + n / 16;
  return [Math.cos, Math.sin].map(f =>
    total(table(n, (i, j) => (open(i, j) ? f((-2 * Math.PI * (j - i)) / n) : 0)).flat()),
  );
}

/** The channel's mass, momentum and top speed. It pushes populations to their neighbours, where the sample pulls them. */
export function channelFlow(height: number, steps: number, twoRates: boolean) {
  const width = 4 * height;
  const viscosity = 0.02;
  const force = (8 * viscosity * 0.3) / height ** 2;
  const tau = 3 * viscosity + 0.5;
  const oddTau = twoRates ? 0.5 + 3 / 16 / (tau - 0.5) : tau;
  // Direction 8 - q is the reverse of q.
  const moves = upTo(9).map(q => [(q % 3) - 1, Math.floor(q / 3) - 1]);
  const weights = moves.map(([x, y]) => 4 / 9 / 4 ** (x * x + y * y));
  const isSolid = (x, y) =>
    y === 0 || y === height - 1 || (x - height / 2) ** 2 + (y - 0.45 * height) ** 2 <= (height / 10) ** 2;
  const fluid = upTo(width * height).filter(cell => !isSolid(cell % width, Math.floor(cell / width)));
  const moments = f => [total(f), ...[0, 1].map(d => total(f.map((value, q) => value * moves[q][d])) / total(f))];

  let cells = upTo(width * height).map(() => weights);
  for (let step = 0; step < steps; step++) {
    const streamed = cells.map(() => []);
    for (const cell of fluid)
      moves.forEach(([dx, dy], q) => {
        const [x, y] = [((cell % width) + dx + width) % width, Math.floor(cell / width) + dy];
        if (isSolid(x, y)) streamed[cell][8 - q] = cells[cell][q];
        else streamed[y * width + x][q] = cells[cell][q];
      });
    cells = streamed.map(f => {
      const [density, ux, uy] = moments(f);
      return f.map((value, q) => {
        const speed = moves[q][0] * ux + moves[q][1] * uy;
        const even = (value + f[8 - q]) / 2 - weights[q] * density * (1 + 4.5 * speed ** 2 - 1.5 * (ux ** 2 + uy ** 2));
        const odd = (value - f[8 - q]) / 2 - weights[q] * density * 3 * speed;
        return value - even / tau - odd / oddTau + 3 * weights[q] * moves[q][0] * force;
      });
    });
  }
  const flows = fluid.map(cell => moments(cells[cell]));
  return [
    fluid.length,
    total(flows.map(([density, ux]) => density * ux)),
    Math.max(...flows.map(([, ux, uy]) => Math.hypot(ux, uy))),
  ];
}

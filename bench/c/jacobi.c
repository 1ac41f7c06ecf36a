#include "harness.h"

static void sweep(int rows, int n, double (*restrict v)[n], const double (*restrict u)[n]) {
  for (int i = 0; i < rows; i++)
    for (int j = 1; j < n - 1; j++) v[i][j] = 0.25 * (u[i - 1][j] + u[i + 1][j] + u[i][j - 1] + u[i][j + 1]);
}

double kernel(int n, int steps) {
  Slab u = slab(n, n * sizeof(double), 1), v = slab(n, n * sizeof(double), 1);
  FILL(double, u, noise(i, j));
  FILL(double, v, noise(i, j));
  TIME_SWEEPS(steps, u, v, sweep(u.inner, n, row(v, u.first), row(u, u.first)));
  return CHECKSUM(double, u);
}

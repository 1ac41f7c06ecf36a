#include "harness.h"

static void apply(int rows, int n, float (*restrict v)[n], const float (*restrict u)[n], const float *restrict weights) {
  for (int i = 0; i < rows; i++)
    for (int j = 2; j < n - 2; j++) {
      float total = 0;
#pragma GCC unroll 5
      for (int di = -2; di <= 2; di++)
#pragma GCC unroll 5
        for (int dj = -2; dj <= 2; dj++) total += weights[5 * di + dj + 12] * u[i + di][j + dj];
      v[i][j] = total;
    }
}

double kernel(int n, int steps) {
  Slab u = slab(n, n * sizeof(float), 2), v = slab(n, n * sizeof(float), 2);
  float *weights = allocate(sizeof(float[25]));
  for (int k = 0; k < 25; k++) weights[k] = (k + 1) / 325.0;
  FILL(float, u, noise(i, j));
  FILL(float, v, noise(i, j));
  TIME_SWEEPS(steps, u, v, apply(u.inner, n, row(v, u.first), row(u, u.first), weights));
  return CHECKSUM(float, u);
}

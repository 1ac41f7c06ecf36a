#include "harness.h"

static void generation(int rows, int n, uint8_t (*restrict v)[n], const uint8_t (*restrict u)[n]) {
  for (int i = 0; i < rows; i++)
    for (int j = 1; j < n - 1; j++) {
      uint8_t around = u[i - 1][j - 1] + u[i - 1][j] + u[i - 1][j + 1] + u[i][j - 1] + u[i][j + 1] + u[i + 1][j - 1] + u[i + 1][j] + u[i + 1][j + 1];
      v[i][j] = (around | u[i][j]) == 3;
    }
}

double kernel(int n, int steps) {
  Slab u = slab(n, n, 1), v = slab(n, n, 1);
  FILL(uint8_t, u, noise(i, j) > 0.6);
  FILL(uint8_t, v, noise(i, j) > 0.6);
  TIME_SWEEPS(steps, u, v, generation(u.inner, n, row(v, u.first), row(u, u.first)));
  return CHECKSUM(uint8_t, u);
}

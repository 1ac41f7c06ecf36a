#include "harness.h"

static void relax_row(int start, int n, double *restrict u, const double *restrict above, const double *restrict below) {
  for (int j = start; j < n - 1; j += 2) u[j] = 0.25 * (above[j] + below[j] + u[j - 1] + u[j + 1]);
}

double kernel(int n, int steps) {
  Slab u = slab(n, n * sizeof(double), 1);
  FILL(double, u, noise(i, j));
  start_clock();
  for (int half = 0; half < 2 * steps; half++) {
    exchange_halo(u);
    for (int i = u.first; i < u.first + u.inner; i++) relax_row(1 + (i + half) % 2, n, row(u, i), row(u, i - 1), row(u, i + 1));
  }
  stop_clock();
  return CHECKSUM(double, u);
}

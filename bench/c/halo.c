#include "harness.h"

double kernel(int n, int steps) {
  Slab u = slab(n, n * sizeof(double), 1);
  FILL(double, u, noise(i, j));
  start_clock();
  for (int step = 0; step < steps; step++) exchange_halo(u);
  stop_clock();
  double total = 0;
  for (int i = u.first; i < u.first + u.inner; i++)
    for (int j = 0; j < n; j++) total += ((double *)row(u, i - 1))[j] * ((double *)row(u, i + 1))[j];
  return sum_over_ranks(total);
}

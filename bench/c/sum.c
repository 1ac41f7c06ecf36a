#include "harness.h"

static double plain_sum(int count, const double *restrict values) {
  double total = 0;
  for (int i = 0; i < count; i++) total += values[i];
  return total;
}

double kernel(int n, int steps) {
  Slab a = slab(n, sizeof(double), 0);
  FILL(double, a, (noise(0, i) - 0.3) * (1 + 1000 * noise(1, i)));
  double total = 0;
  start_clock();
  for (int step = 0; step < steps; step++) total += sum_over_ranks(plain_sum(a.inner, row(a, a.lo)));
  stop_clock();
  return total;
}

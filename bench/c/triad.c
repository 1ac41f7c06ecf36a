#include "harness.h"

static void triad(int count, double *restrict a, const double *restrict b, const double *restrict c) {
  for (int i = 0; i < count; i++) a[i] = b[i] + 0.5 * c[i];
}

double kernel(int n, int steps) {
  Slab a = slab(n, sizeof(double), 0), b = slab(n, sizeof(double), 0), c = slab(n, sizeof(double), 0);
  FILL(double, b, noise(0, i));
  FILL(double, c, noise(1, i));
  start_clock();
  for (int step = 0; step < steps; step++) {
    triad(a.inner, row(a, a.lo), row(b, a.lo), row(c, a.lo));
    SWAP(a, b);
  }
  stop_clock();
  double total = 0;
  for (int i = b.lo; i < b.hi; i++) total += *(double *)row(b, i) * noise(1, i);
  return sum_over_ranks(total);
}

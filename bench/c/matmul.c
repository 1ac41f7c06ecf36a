#include "harness.h"

#ifdef OPENBLAS
#include <cblas.h>

static void multiply(int rows, int n, double *c, const double *a, const double *b) {
  cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, rows, n, n, 1, a, n, b, n, 0, c, n);
}
#else
static void multiply(int rows, int n, double (*restrict c)[n], const double (*restrict a)[n], const double (*restrict b)[n]) {
  for (int i = 0; i < rows; i++)
    for (int j = 0; j < n; j++) {
      double total = 0;
      for (int k = 0; k < n; k++) total += a[i][k] * b[k][j];
      c[i][j] = total;
    }
}
#endif

double kernel(int n, int steps) {
  Slab a = slab(n, n * sizeof(double), 0), c = slab(n, n * sizeof(double), 0);
  double *b = allocate(sizeof(double[n][n]));
  FILL(double, a, noise(i, j));
  for (int k = 0; k < n * n; k++) b[k] = noise(k / n, k % n);
  start_clock();
  for (int step = 0; step < steps; step++) multiply(a.inner, n, row(c, a.lo), row(a, a.lo), (void *)b);
  stop_clock();
  return CHECKSUM(double, c);
}

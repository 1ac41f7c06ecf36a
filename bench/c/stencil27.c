#include "harness.h"

static void sweep(int planes, int n, double (*restrict v)[n][n], const double (*restrict u)[n][n]) {
  for (int i = 0; i < planes; i++)
    for (int j = 1; j < n - 1; j++) {
      const double *a = u[i - 1][j - 1], *b = u[i - 1][j], *c = u[i - 1][j + 1];
      const double *d = u[i][j - 1], *e = u[i][j], *f = u[i][j + 1];
      const double *g = u[i + 1][j - 1], *h = u[i + 1][j], *m = u[i + 1][j + 1];
#pragma GCC ivdep
      for (int k = 1; k < n - 1; k++) {
        double faces = b[k] + h[k] + d[k] + f[k] + e[k - 1] + e[k + 1];
        double edges = a[k] + c[k] + g[k] + m[k] + b[k - 1] + b[k + 1] + h[k - 1] + h[k + 1] + d[k - 1] + d[k + 1] + f[k - 1] + f[k + 1];
        double corners = a[k - 1] + a[k + 1] + c[k - 1] + c[k + 1] + g[k - 1] + g[k + 1] + m[k - 1] + m[k + 1];
        v[i][j][k] = 0.2 * e[k] + 0.06 * faces + 0.03 * edges + 0.01 * corners;
      }
    }
}

double kernel(int n, int steps) {
  Slab u = slab(n, n * n * sizeof(double), 1), v = slab(n, n * n * sizeof(double), 1);
  FILL(double, u, noise(i, j));
  FILL(double, v, noise(i, j));
  TIME_SWEEPS(steps, u, v, sweep(u.inner, n, row(v, u.first), row(u, u.first)));
  return CHECKSUM(double, u);
}

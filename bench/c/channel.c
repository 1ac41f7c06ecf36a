// The lattice Boltzmann channel of samples/channel, with its collision model written into the loop.
#include "harness.h"

#define EACH_DIRECTION _Pragma("GCC unroll 9") for (int q = 0; q < 9; q++)

static const int DX[9] = { 0, 1, 0, -1, 0, 1, -1, -1, 1 }, DY[9] = { 0, 0, 1, 0, -1, 1, 1, -1, -1 };
static const int OPPOSITE[9] = { 0, 3, 4, 1, 2, 7, 8, 5, 6 };
static const double WEIGHT[9] = { 4. / 9, 1. / 9, 1. / 9, 1. / 9, 1. / 9, 1. / 36, 1. / 36, 1. / 36, 1. / 36 };
static const double RATE = 1 / (3 * 0.02 + 0.5), ODD_RATE = 1 / (3. / 16 / (3 * 0.02) + 0.5), FORCE = 1e-4;

// A row holds the nine directions' lines, so that one message carries them all. A line has a ghost cell at each end.
// Solid cells are computed too, as gcc vectorises only a loop without branches; nothing uses their values.
static void sweep(int rows, int n, double (*restrict next)[9][n + 2], const double (*restrict f)[9][n + 2], const int64_t (*restrict solid)[n + 2]) {
  for (int i = 0; i < rows; i++) {
#pragma GCC ivdep
    for (int j = 1; j <= n; j++) {
      double arrived[9], excess[9], density = 0, ux = 0, uy = 0;
      EACH_DIRECTION {
        double bounced = f[i][OPPOSITE[q]][j], streamed = f[i - DY[q]][q][j - DX[q]];
        arrived[q] = solid[i - DY[q]][j - DX[q]] ? bounced : streamed;
        density += arrived[q];
        if (DX[q]) ux += DX[q] * arrived[q];
        if (DY[q]) uy += DY[q] * arrived[q];
      }
      ux /= density, uy /= density;
      double still = 1 - 1.5 * (ux * ux + uy * uy);
      EACH_DIRECTION {
        double along = 3 * (DX[q] * ux + DY[q] * uy);
        excess[q] = arrived[q] - WEIGHT[q] * density * (still + along + 0.5 * along * along);
      }
      EACH_DIRECTION {
        double ahead = excess[q], behind = excess[OPPOSITE[q]];
        next[i][q][j] = arrived[q] - 0.5 * (RATE * (ahead + behind) + ODD_RATE * (ahead - behind)) + 3 * WEIGHT[q] * DX[q] * FORCE;
      }
    }
    EACH_DIRECTION next[i][q][0] = next[i][q][n], next[i][q][n + 1] = next[i][q][1];
  }
}

static int is_solid(int n, int y, int x) {
  double dx = x - n / 2., dy = y - 0.45 * n, radius = n / 10.;
  return y == 0 || y == n - 1 || dx * dx + dy * dy <= radius * radius;
}

double kernel(int n, int steps) {
  size_t line = (n + 2) * sizeof(double);
  Slab f = slab(n, 9 * line, 1), next = slab(n, 9 * line, 1), solid = slab(n, line, 1), speed = slab(n, n * sizeof(double), 0);
  FILL(double, f, WEIGHT[j / (n + 2)]);
  FILL(double, next, WEIGHT[j / (n + 2)]);
  FILL(int64_t, solid, is_solid(n, i, (j + n - 1) % n));
  exchange_halo(solid);
  TIME_SWEEPS(steps, f, next, sweep(f.inner, n, row(next, f.first), row(f, f.first), row(solid, f.first)));
  FILL(double, speed, ({
    double (*cells)[n + 2] = row(f, i), density = 0, momentum = 0;
    EACH_DIRECTION density += cells[q][j + 1], momentum += DX[q] * cells[q][j + 1];
    is_solid(n, i, j) ? 0 : momentum / density;
  }));
  return CHECKSUM(double, speed);
}

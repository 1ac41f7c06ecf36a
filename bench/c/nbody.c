#include "harness.h"

static const double DT = 1e-3, SOFTENING = 1e-2;

/** A body is x, y, z and mass. */
static void kick(int count, int n, double (*restrict velocity)[3], const double (*restrict own)[4], const double (*restrict all)[4]) {
  for (int i = 0; i < count; i++) {
    double ax = 0, ay = 0, az = 0;
    for (int k = 0; k < n; k++) {
      double dx = all[k][0] - own[i][0], dy = all[k][1] - own[i][1], dz = all[k][2] - own[i][2];
      double squared = dx * dx + dy * dy + dz * dz + SOFTENING;
      double pull = all[k][3] / (squared * sqrt(squared));
      ax += pull * dx;
      ay += pull * dy;
      az += pull * dz;
    }
    velocity[i][0] += DT * ax;
    velocity[i][1] += DT * ay;
    velocity[i][2] += DT * az;
  }
}

double kernel(int n, int steps) {
  Slab bodies = slab(n, sizeof(double[4]), 0), velocities = slab(n, sizeof(double[3]), 0);
  double (*own)[4] = row(bodies, bodies.lo), (*velocity)[3] = row(velocities, bodies.lo), (*all)[4] = allocate(sizeof(double[n][4]));
  int counts[processes], offsets[processes];
  for (int r = 0; r < processes; r++) offsets[r] = 4 * bodies.starts[r], counts[r] = 4 * bodies.starts[r + 1] - offsets[r];
  FILL(double, bodies, noise(i, j));
  start_clock();
  for (int step = 0; step < steps; step++) {
    MPI_Allgatherv(own, counts[rank], MPI_DOUBLE, all, counts, offsets, MPI_DOUBLE, MPI_COMM_WORLD);
    kick(bodies.inner, n, velocity, own, all);
    for (int i = 0; i < bodies.inner; i++)
      for (int d = 0; d < 3; d++) own[i][d] += DT * velocity[i][d];
  }
  stop_clock();
  return CHECKSUM(double, velocities);
}

#include "harness.h"

enum { TILE = 32 };

static void transpose_block(int rows, int columns, double *restrict to, long to_stride, const double *restrict from, long from_stride) {
  for (int i0 = 0; i0 < rows; i0 += TILE)
    for (int j0 = 0; j0 < columns; j0 += TILE)
      for (int j = j0; j < j0 + TILE && j < columns; j++)
        for (int i = i0; i < i0 + TILE && i < rows; i++) to[j * to_stride + i] = from[i * from_stride + j];
}

// Blocks leave as vector types, and are transposed into place on arrival.
double kernel(int n, int steps) {
  Slab a = slab(n, n * sizeof(double), 0), b = slab(n, n * sizeof(double), 0);
  int *starts = a.starts, height = a.inner;
  double *source = row(a, a.lo), *target = row(b, a.lo), *received = allocate(sizeof(double[starts[1]][height]));
  FILL(double, a, noise(i, j));
  start_clock();
  for (int step = 0; step < steps; step++) {
    transpose_block(height, height, target + a.lo, n, source + a.lo, n);
    for (int distance = 1; distance < processes; distance++) {
      int to = (rank + distance) % processes, from = (rank + processes - distance) % processes, rows = starts[from + 1] - starts[from];
      MPI_Datatype block;
      MPI_Type_vector(height, starts[to + 1] - starts[to], n, MPI_DOUBLE, &block);
      MPI_Type_commit(&block);
      MPI_Sendrecv(source + starts[to], 1, block, to, 0, received, rows * height, MPI_DOUBLE, from, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
      MPI_Type_free(&block);
      transpose_block(rows, height, target + starts[from], n, received, height);
    }
  }
  stop_clock();
  return CHECKSUM(double, b);
}

#include "harness.h"

// A rank's own block is copied directly; the others leave as vector types and arrive in place.
double kernel(int n, int steps) {
  Slab rows = slab(n, n * sizeof(double), 0);
  int *starts = rows.starts, width = rows.inner;
  double (*source)[n] = row(rows, rows.lo), (*columns)[width] = allocate(sizeof(double[n][width]));
  MPI_Datatype blocks[processes];
  MPI_Request requests[2 * processes];
  FILL(double, rows, noise(i, j));
  start_clock();
  for (int r = 0; r < processes; r++) {
    MPI_Type_vector(width, starts[r + 1] - starts[r], n, MPI_DOUBLE, &blocks[r]);
    MPI_Type_commit(&blocks[r]);
  }
  for (int step = 0; step < steps; step++) {
    int count = 0;
    for (int r = 0; r < processes; r++) {
      if (r == rank) continue;
      MPI_Irecv(columns[starts[r]], (starts[r + 1] - starts[r]) * width, MPI_DOUBLE, r, 0, MPI_COMM_WORLD, &requests[count++]);
      MPI_Isend(&source[0][starts[r]], 1, blocks[r], r, 0, MPI_COMM_WORLD, &requests[count++]);
    }
    for (int i = 0; i < width; i++) memcpy(columns[rows.lo + i], &source[i][rows.lo], width * sizeof(double));
    MPI_Waitall(count, requests, MPI_STATUSES_IGNORE);
  }
  stop_clock();
  double total = 0;
  for (int i = 0; i < n; i++)
    for (int j = 0; j < width; j++) total += columns[i][j] * noise(i + 1, rows.lo + j);
  return sum_over_ranks(total);
}

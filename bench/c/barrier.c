#include "harness.h"

double kernel(int n, int steps) {
  (void)n;
  int passed = 0;
  start_clock();
  for (; passed < steps; passed++) MPI_Barrier(MPI_COMM_WORLD);
  stop_clock();
  return sum_over_ranks(passed);
}

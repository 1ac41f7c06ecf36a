#include "harness.h"

double kernel(int n, int steps) {
  (void)n;
  double total = 0;
  start_clock();
  for (int step = 0; step < steps; step++) total += sum_over_ranks(noise(rank, step));
  stop_clock();
  return total;
}

#include "harness.h"

// Rows are dealt round-robin. `steps` is the most iterations that a point gets.
double kernel(int n, int steps) {
  int32_t (*restrict counts)[n] = allocate(sizeof(int32_t[n / processes + 1][n]));
  start_clock();
  for (int i = rank; i < n; i += processes)
    for (int j = 0; j < n; j++) {
      double cr = 2.5 * j / n - 2, ci = 2.5 * i / n - 1.25, zr = 0, zi = 0;
      int count = 0;
      for (; count < steps && zr * zr + zi * zi <= 4; count++) {
        double next = zr * zr - zi * zi + cr;
        zi = 2 * zr * zi + ci;
        zr = next;
      }
      counts[i / processes][j] = count;
    }
  stop_clock();
  double total = 0;
  for (int i = rank; i < n; i += processes)
    for (int j = 0; j < n; j++) total += counts[i / processes][j] * noise(i + 1, j);
  return sum_over_ranks(total);
}

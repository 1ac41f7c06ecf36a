#include "harness.h"

static void eliminate(int j, int n, double *restrict column, const double *restrict pivot) {
  for (int r = j; r < n; r++) column[r] -= pivot[r] * pivot[j];
}

// Columns are dealt round-robin, and each is contiguous.
double kernel(int n, int steps) {
  (void)steps;
  double (*a)[n] = allocate(sizeof(double[n / processes + 1][n])), *received = allocate(sizeof(double[n]));
  for (int j = rank; j < n; j += processes)
    for (int r = j; r < n; r++) a[j / processes][r] = noise(j, r) + (r == j ? n : 0);
  start_clock();
  for (int k = 0; k < n; k++) {
    int owner = k % processes;
    double *pivot = owner == rank ? a[k / processes] : received;
    if (owner == rank) {
      double root = sqrt(pivot[k]);
      for (int r = k; r < n; r++) pivot[r] /= root;
    }
    MPI_Bcast(pivot + k + 1, n - k - 1, MPI_DOUBLE, owner, MPI_COMM_WORLD);
    for (int j = k + 1 + (rank + processes - (k + 1) % processes) % processes; j < n; j += processes) eliminate(j, n, a[j / processes], pivot);
  }
  stop_clock();
  double total = 0;
  for (int j = rank; j < n; j += processes)
    for (int r = j; r < n; r++) total += a[j / processes][r] * noise(j + 1, r);
  return sum_over_ranks(total);
}

#include "harness.h"
#include <stdio.h>

int rank, processes;
static double seconds;

void start_clock(void) {
  MPI_Barrier(MPI_COMM_WORLD);
  seconds = -MPI_Wtime();
}

void stop_clock(void) {
  MPI_Barrier(MPI_COMM_WORLD);
  seconds += MPI_Wtime();
}

void *allocate(size_t bytes) {
  void *memory = aligned_alloc(64, (bytes / 64 + 1) * 64);
  if (!memory) MPI_Abort(MPI_COMM_WORLD, 1);
  return memset(memory, 0, bytes);
}

double sum_over_ranks(double part) {
  double total;
  MPI_Allreduce(&part, &total, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  return total;
}

static int min(int a, int b) { return a < b ? a : b; }
static int max(int a, int b) { return a > b ? a : b; }

int *block_starts(int rows) {
  int *starts = allocate((processes + 1) * sizeof(int));
  for (int r = 0; r <= processes; r++) starts[r] = min(rows, r * ((rows + processes - 1) / processes));
  return starts;
}

Slab slab_at(int *starts, size_t row_bytes, int ghost) {
  int lo = starts[rank], hi = starts[rank + 1], first = max(lo, ghost);
  int inner = min(hi, starts[processes] - ghost) - first;
  return (Slab){ starts, lo, hi, ghost, first, inner, row_bytes, allocate((hi - lo + 2 * ghost) * row_bytes) };
}

// On coarse grids a slab may be empty, so the neighbours are whichever ranks hold the rows.
void exchange_halo(Slab a) {
  MPI_Request requests[2 * processes];
  int count = 0;
  for (int r = 0; r < processes; r++) {
    if (r == rank) continue;
    int from = max(a.starts[r], a.lo - a.ghost), to = min(a.starts[r + 1], a.hi + a.ghost);
    if (from < to) MPI_Irecv(row(a, from), (to - from) * a.row_bytes, MPI_BYTE, r, 0, MPI_COMM_WORLD, &requests[count++]);
    from = max(a.lo, a.starts[r] - a.ghost), to = min(a.hi, a.starts[r + 1] + a.ghost);
    if (from < to) MPI_Isend(row(a, from), (to - from) * a.row_bytes, MPI_BYTE, r, 0, MPI_COMM_WORLD, &requests[count++]);
  }
  if (count > 0) MPI_Waitall(count, requests, MPI_STATUSES_IGNORE);
}

int main(int argc, char **argv) {
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &processes);
  double checksum = kernel(atoi(argv[1]), atoi(argv[2]));
  if (rank == 0) printf("{\"seconds\": %.9f, \"checksum\": %.17g, \"processes\": %d}\n", seconds, checksum, processes);
  MPI_Finalize();
}

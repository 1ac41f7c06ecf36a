// The rows of rows.ts in plain C, with MPI where there are several processes. Prints a line of JSON for each.
#include <math.h>
#include <mpi.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { N = 1 << 22, SIDE = 2048, SHORT = 4, BINS = 256, DOT = 1000, DOT_CALLS = 2000, MOST_PROCESSES = 64 };
static int rank, size, share, count, tableSize;
static double *a, *table, *out, *sent, *arrived, scalar;
static int *keys, *places, *sorted, *asked, *found;
static unsigned char *mask;

static uint32_t hash(uint32_t k) {
  k = (k ^ (k >> 16)) * 0x7feb352dU;
  k = (k ^ (k >> 15)) * 0x846ca68bU;
  return k ^ (k >> 16);
}

static double joined(double value, MPI_Op op) {
  if (size > 1) MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, op, MPI_COMM_WORLD);
  return value;
}

static double total(const double *values, int length) {
  double sum = 0;
  for (int k = 0; k < length; k++) sum += values[k];
  return joined(sum, MPI_SUM);
}

static int sendCounts[MOST_PROCESSES], sendStarts[MOST_PROCESSES], receiveCounts[MOST_PROCESSES], receiveStarts[MOST_PROCESSES];

// Sends each key to its owner, and packs `values` alike. Returns how many keys arrive.
static int route(const double *values) {
  int next[MOST_PROCESSES], shift = __builtin_ctz(tableSize / size), arriving = 0;
  memset(sendCounts, 0, sizeof sendCounts);
  for (int k = 0; k < count; k++) sendCounts[keys[k] >> shift]++;
  MPI_Alltoall(sendCounts, 1, MPI_INT, receiveCounts, 1, MPI_INT, MPI_COMM_WORLD);
  for (int p = 0, start = 0; p < size; start += sendCounts[p], arriving += receiveCounts[p++])
    next[p] = sendStarts[p] = start, receiveStarts[p] = arriving;
  for (int k = 0; k < count; k++) {
    int place = next[keys[k] >> shift]++;
    sorted[place] = keys[k] & (tableSize / size - 1);
    if (values) sent[place] = values[k];
    else places[k] = place;
  }
  MPI_Alltoallv(sorted, sendCounts, sendStarts, MPI_INT, asked, receiveCounts, receiveStarts, MPI_INT, MPI_COMM_WORLD);
  return arriving;
}

static void gather(void) {
  if (size == 1) {
    for (int k = 0; k < count; k++) out[k] = table[keys[k]];
    return;
  }
  int arriving = route(NULL);
  for (int k = 0; k < arriving; k++) arrived[k] = table[asked[k]];
  MPI_Alltoallv(arrived, receiveCounts, receiveStarts, MPI_DOUBLE, sent, sendCounts, sendStarts, MPI_DOUBLE, MPI_COMM_WORLD);
  for (int k = 0; k < count; k++) out[k] = sent[places[k]];
}

static void scatter(void) {
  if (size == 1) {
    for (int k = 0; k < count; k++) table[keys[k]] += a[k];
    return;
  }
  int arriving = route(a);
  MPI_Alltoallv(sent, sendCounts, sendStarts, MPI_DOUBLE, arrived, receiveCounts, receiveStarts, MPI_DOUBLE, MPI_COMM_WORLD);
  for (int k = 0; k < arriving; k++) table[asked[k]] += arrived[k];
}

static void maskedSum(void) {
  double sum = 0;
  for (int k = 0; k < share; k++) if (mask[k]) sum += a[k];
  scalar = joined(sum, MPI_SUM);
}

static void maskedMax(void) {
  double best = -INFINITY;
  for (int k = 0; k < share; k++) if (mask[k] && a[k] > best) best = a[k];
  scalar = joined(best, MPI_MAX);
}

// As in hpts, the width of a row is known only at run time.
static volatile int rowWidth;

static void rowSums(void) {
  for (int width = rowWidth, rows = share / width, r = 0; r < rows; r++) {
    double sum = 0;
    for (int k = 0; k < width; k++) sum += a[r * width + k];
    out[r] = sum;
  }
}

static void maskedRowSums(void) {
  for (int width = rowWidth, rows = share / width, r = 0; r < rows; r++) {
    double sum = 0;
    for (int k = 0; k < width; k++) if (mask[r * width + k]) sum += a[r * width + k];
    out[r] = sum;
  }
}

static void rowMaxima(void) {
  for (int width = rowWidth, rows = share / width, r = 0; r < rows; r++) {
    double best = -INFINITY;
    for (int k = 0; k < width; k++) best = a[r * width + k] > best ? a[r * width + k] : best;
    out[r] = best;
  }
}

static void rowPlaces(void) {
  for (int width = rowWidth, rows = share / width, r = 0; r < rows; r++) {
    double best = -INFINITY;
    int place = -1;
    for (int k = 0; k < width; k++) if (a[r * width + k] > best) best = a[r * width + k], place = k;
    out[r] = best, found[r] = place;
  }
}

static void columnSums(void) {
  int width = rowWidth;
  double *restrict sums = out;
  memset(sums, 0, width * sizeof *sums);
  for (int r = 0; r < share / width; r++) for (int k = 0; k < width; k++) sums[k] += a[r * width + k];
  if (size > 1) MPI_Allreduce(MPI_IN_PLACE, sums, width, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
}

static void dots(void) {
  for (int call = 0, length = DOT / size; call < DOT_CALLS; call++) {
    double sum = 0;
    for (int k = 0; k < length; k++) sum += out[k] * out[k];
    scalar = joined(sum, MPI_SUM);
    __asm__ volatile("" ::: "memory");
  }
}

// The first call is untimed, and its result is the one to check.
static void timeAgain(const char *name, void work(void), double check) {
  double best = INFINITY;
  for (int round = 0; round < 30; round++) {
    MPI_Barrier(MPI_COMM_WORLD);
    double start = MPI_Wtime();
    work();
    best = fmin(best, joined(MPI_Wtime() - start, MPI_MAX));
  }
  if (rank == 0) printf("{\"name\": \"%s\", \"ms\": %.6f, \"check\": %.17g}\n", name, 1e3 * best, check);
}

#define ROW(name, work, check) (work(), timeAgain(name, work, check))

static void indexInto(int elements, int length) {
  tableSize = elements, count = length / size;
  for (int k = 0; k < count; k++) keys[k] = hash(rank * count + k + N) % elements;
  for (int k = 0; k < elements / size; k++) table[k] = rank * (elements / size) + k;
}

int main(int argc, char **argv) {
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  share = N / size;
  double **reals[] = { &a, &table, &out, &sent, &arrived };
  int **integers[] = { &keys, &places, &sorted, &asked, &found };
  for (int k = 0; k < 5; k++) *reals[k] = calloc(N, sizeof(double)), *integers[k] = calloc(N, sizeof(int));
  mask = malloc(N);
  for (int k = 0; k < share; k++) a[k] = (hash(rank * share + k) + 1.0) / 3e9, mask[k] = (rank * share + k) % 3 != 0;

  indexInto(N, N);
  ROW("gather", gather, total(out, count));
  ROW("scatter", scatter, total(table, tableSize / size));
  indexInto(N, N / 8);
  ROW("gather, few", gather, total(out, count));
  indexInto(BINS, N);
  ROW("gather, small", gather, total(out, count));
  ROW("scatter, small", scatter, total(table, tableSize / size));
  ROW("masked sum", maskedSum, scalar);
  ROW("masked maxval", maskedMax, scalar);
  rowWidth = SHORT;
  ROW("sumDim, short rows", rowSums, total(out, share / SHORT));
  ROW("masked sumDim, short rows", maskedRowSums, total(out, share / SHORT));
  ROW("maxvalDim, short rows", rowMaxima, total(out, share / SHORT));
  ROW("maxlocDim, short rows", rowPlaces, total(out, share / SHORT));
  ROW("sumDim, few columns", columnSums, out[1]);
  rowWidth = SIDE;
  ROW("sumDim, rows", rowSums, total(out, share / SIDE));
  ROW("sumDim, columns", columnSums, out[1]);
  for (int k = 0; k < DOT / size; k++) out[k] = (hash(rank * (DOT / size) + k) + 1.0) / 3e9;
  ROW("dotProduct", dots, scalar);
  MPI_Finalize();
}

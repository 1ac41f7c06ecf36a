// What the C kernels share: start-up, timing, and arrays cut into slabs of rows.
#include <math.h>
#include <mpi.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

extern int rank, processes;

/** Each kernel defines this. It returns the checksum of its result. */
double kernel(int n, int steps);

void start_clock(void);
void stop_clock(void);

/** Zeroed memory whose pages are already touched. */
void *allocate(size_t bytes);
double sum_over_ranks(double part);

/** The input data, and the checksums' weights: the same in every peer. */
static inline double noise(int i, int j) {
  int h = (i * 12553 + j * 71) & 32767;
  return ((h * h >> 7) & 255) / 255.0;
}

/** Rank r holds the rows from starts[r] up to starts[r + 1]; this one, lo up to hi, and `ghost` more on each side. */
typedef struct {
  int *starts, lo, hi, ghost;
  /** The rows held here that lie at least `ghost` from both ends of the array. */
  int first, inner;
  size_t row_bytes;
  char *memory;
} Slab;

int *block_starts(int rows);
Slab slab_at(int *starts, size_t row_bytes, int ghost);
static inline Slab slab(int rows, size_t row_bytes, int ghost) { return slab_at(block_starts(rows), row_bytes, ghost); }
static inline void *row(Slab a, int i) { return a.memory + (i - a.lo + a.ghost) * a.row_bytes; }
void exchange_halo(Slab a);

#define SWAP(a, b) do { Slab held = a; a = b; b = held; } while (0)

/** Times a stencil whose `sweep` reads u and writes v; the two change places after each step. */
#define TIME_SWEEPS(steps, u, v, sweep) do { \
  start_clock(); \
  for (int step = 0; step < steps; step++) { \
    exchange_halo(u); \
    sweep; \
    SWAP(u, v); \
  } \
  stop_clock(); \
} while (0)

/** Sets the elements to `value`, an expression in i and j. */
#define FILL(type, a, value) \
  for (int i = a.lo; i < a.hi; i++) \
    for (int j = 0; j < (int)(a.row_bytes / sizeof(type)); j++) ((type *)row(a, i))[j] = (value)

#define CHECKSUM(type, a) ({ \
  double total = 0; \
  for (int i = a.lo; i < a.hi; i++) { \
    double line = 0; \
    for (int j = 0; j < (int)(a.row_bytes / sizeof(type)); j++) line += ((type *)row(a, i))[j] * noise(i + 1, j); \
    total += line; \
  } \
  sum_over_ranks(total); \
})

// The busiest inner loops of the collectives as C, which has wider vectors than WebAssembly, and can prefetch.
// Each has a twin in a .wat file of the collectives, or in JavaScript.
import { CENTRE, CENTRE_SQUARED, IN_CENTRE } from "../random/normal";

export enum Routine {
  dot,
  sums,
  reverse,
  pick,
  fold,
  extremes,
  centres,
}

/** The source of `int run(char *heap)`, which takes the number of a routine and its arguments from the heap's first cells. */
export function routinesSource(vectorBytes: number): string {
  const lanes = vectorBytes / 8;
  const backwards = Array.from({ length: lanes }, (_, k) => `x[${lanes - 1 - k}]`).join(", ");
  const [above, below] = IN_CENTRE.map(terms =>
    terms.map(term => term.toExponential()).reduceRight((rest, term) => `(${term} + r * ${rest})`),
  );
  const across = Array.from({ length: lanes }, (_, k) => `at[${k} * apart]`).join(", ");
  return `typedef long long int64;
typedef double vector __attribute__((vector_size(${vectorBytes}), aligned(8)));
typedef int64 bits __attribute__((vector_size(${vectorBytes}), aligned(8)));
typedef int words __attribute__((vector_size(${vectorBytes / 2}), aligned(4)));
enum { LANES = ${lanes}, STRIP = 1024, ROWS = 4, AHEAD = 64 };
#define INLINE static inline __attribute__((always_inline))

/* The rounding error of sum = a + b, exactly. */
#define ERROR(a, b, sum) (((a) - ((sum) - ((sum) - (a)))) + ((b) - ((sum) - (a))))

INLINE vector magnitude(vector x) { return (vector)((bits)x & 0x7fffffffffffffffLL); }
INLINE vector reversed(vector x) { return (vector){${backwards}}; }

/* Elements k onwards of a line whose step is 1 or -1. */
INLINE vector load(const double *line, int64 step, int64 k) {
  return step > 0 ? *(const vector *)(line + k) : reversed(*(const vector *)(line - k - (LANES - 1)));
}

typedef struct { double high, low, bound; } Sum;

INLINE void add_low(Sum *sum, double term) {
  double low = sum->low + term;
  sum->bound += __builtin_fabs(ERROR(sum->low, term, low));
  sum->low = low;
}

INLINE void add(Sum *sum, double term) {
  double high = sum->high + term;
  add_low(sum, ERROR(sum->high, term, high));
  sum->high = high;
}

/* A step of 0 means that there are no factors. */
INLINE Sum dot(const double *values, const double *factors, int64 step, int64 count) {
  vector high = {0}, low = {0}, magnitudes = {0};
  int64 k = 0;
  for (; k + LANES <= count; k += LANES) {
    vector term = load(values, 1, k);
    if (step != 0) term *= load(factors, step, k);
    vector next = high + term, error = ERROR(high, term, next);
    high = next;
    low += error;
    magnitudes += magnitude(error);
  }
  Sum sum = {0, 0, 0};
  for (int lane = 0; lane < LANES; lane++) {
    add(&sum, high[lane]);
    add_low(&sum, low[lane]);
    sum.bound += magnitudes[lane] * count * 0x1p-53;
  }
  for (; k < count; k++) add(&sum, step != 0 ? values[k] * factors[k * step] : values[k]);
  return sum;
}

typedef struct { vector high, low; bits rounded; } Sums;

INLINE void fold(Sums *sums, const double *from, int64 step, int rows, int tests) {
  Sums own = *sums;
#pragma GCC unroll 4
  for (int row = 0; row < rows; row++) {
    vector term = load(from + row * step, 1, 0), high = own.high + term, error = ERROR(own.high, term, high);
    vector low = own.low + error;
    bits rounded = (bits)magnitude(low);
    if (tests) rounded &= (low - own.low != error) | (low - error != own.low);
    bits isGreater = rounded > own.rounded;
    own = (Sums){high, low, (rounded & isGreater) | (own.rounded & ~isGreater)};
  }
  *sums = own;
}

/* Where vector v starts among some cells. The last may overlap the one before it. */
INLINE int64 start_of(int64 v, int64 cells) { return (v + 1) * LANES > cells ? cells - LANES : v * LANES; }

INLINE int sums(double *state, const double *from, int64 step, int64 cells, int64 length, int tests) {
  Sums strip[STRIP / LANES] __attribute__((aligned(64)));
  int64 flags = 0, vectors = (cells + LANES - 1) / LANES;
  for (int64 first = 0; first < vectors; first += STRIP / LANES) {
    int64 count = vectors - first < STRIP / LANES ? vectors - first : STRIP / LANES, row = 1;
    for (int64 v = 0; v < count; v++) strip[v] = (Sums){load(from, 1, start_of(first + v, cells))};
    for (; row + ROWS <= length; row += ROWS)
      for (int64 v = 0; v < count; v++) fold(strip + v, from + row * step + start_of(first + v, cells), step, ROWS, tests);
    for (; row < length; row++)
      for (int64 v = 0; v < count; v++) fold(strip + v, from + row * step + start_of(first + v, cells), step, 1, tests);
    for (int64 v = 0; v < count; v++)
      for (int lane = 0; lane < LANES; lane++) {
        int64 cell = start_of(first + v, cells) + lane;
        double *own = state + 6 * (cell >> 1) + (cell & 1);
        own[0] = strip[v].high[lane];
        own[2] = strip[v].low[lane];
        flags |= *(int64 *)(own + 4) = strip[v].rounded[lane];
        if (cell == cells - 1 && cells % 2 == 1) own[1] = own[0], own[3] = own[2], own[5] = own[4];
      }
  }
  return flags != 0;
}

INLINE void reverse(double *to, const double *from, int64 count) {
  *(vector *)to = load(from, -1, 0);
  for (int64 k = -(int64)to / 8 & (LANES - 1); k + LANES < count; k += LANES) *(vector *)(to + k) = load(from, -1, k);
  *(vector *)(to + count - LANES) = load(from, -1, count - LANES);
}

INLINE bits choose(bits mask, bits yes, bits no) { return (mask & yes) | (~mask & no); }

/* A line to each lane. The arguments are read once, as any store might change them. */
INLINE void extremes(double *to, const double *from, int *indices, const double *cells, int64 apart) {
  const int64 step = cells[3], count = cells[4], length = cells[6], first = cells[9], index_step = cells[10];
  const int64 sign = 1ULL << 63, flip = cells[7] < 0 ? sign : 0;
  for (int64 v = 0; v * LANES < count; v++) {
    const int64 cell = start_of(v, count);
    const double *at = from + cell * apart;
    bits best = (bits)((vector){0} - __builtin_inf()), negative = best, nans = {0}, found = nans + first;
    for (int64 k = 0; k < length; k++, at += step) {
      __builtin_prefetch(at + AHEAD * 2 * apart + (step == 1 ? k * (LANES - 1) : 0));
      bits x = (bits)(apart == 1 ? load(at, 1, 0) : (vector){${across}}) ^ flip;
      if (indices) {
        bits is_better = ((vector)best == (vector)best) & ~((vector)x <= (vector)best);
        best = choose(is_better, x, best);
        found = choose(is_better, nans + (first + k * index_step), found);
      } else {
        best = choose((vector)best < (vector)x, x, best);
        nans |= (vector)x != (vector)x;
        negative &= x;
      }
    }
    if (indices) *(words *)(indices + cell) = __builtin_convertvector(found, words);
    else best = nans | (negative & sign) | (best & ~sign);
    *(bits *)(to + cell) = best ^ flip;
  }
}

/* The last vector may run past the count. */
INLINE int centres(double *numbers, int *tails, int64 count) {
  int found = 0;
  for (int64 k = 0; k < count; k += LANES) {
    vector from_middle = load(numbers, 1, k) - 0.5 + 0x1p-54, r = ${CENTRE_SQUARED} - from_middle * from_middle;
    bits is_tail = magnitude(from_middle) > ${CENTRE};
    *(vector *)(numbers + k) = (vector)choose(is_tail, (bits)from_middle, (bits)(from_middle * (${above} / ${below})));
#pragma GCC unroll 8
    for (int lane = 0; lane < LANES; lane++) {
      tails[found] = k + lane;
      found -= is_tail[lane] & -(k + lane < count);
    }
  }
  return found;
}

#define MOVE(type, statement) { \\
  type *item = (type *)list, *held = (type *)(table + targets[k] * scale); \\
  if (targets[k] >= 0) statement; \\
}

/* The arguments are read once, as any store might change them. */
#define INDEXED(type, statement) { \\
  char *list = heap + (int64)cells[1], *table = heap + (int64)cells[2]; \\
  const int *targets = (int *)(heap + (int64)cells[5]); \\
  int64 step = cells[3], count = cells[4], scale = cells[6], k = 0; \\
  for (int64 end = cells[8] ? count - AHEAD : 0; k < end; k++, list += step) { \\
    __builtin_prefetch(table + targets[k + AHEAD] * scale); \\
    MOVE(type, statement) \\
  } \\
  for (; k < count; k++, list += step) MOVE(type, statement) \\
  return 0; \\
}

int run(char *heap) {
  const double *cells = (double *)heap;
  if (cells[0] == ${Routine.pick}) {
    if (cells[7] == 8) INDEXED(int64, *item = *held)
    INDEXED(int, *item = *held)
  }
  if (cells[0] == ${Routine.fold}) {
    if (cells[7] == 0) INDEXED(double, *held += *item)
    if (cells[7] == 1) INDEXED(int, *held += *item)
    if (cells[7] == 2) INDEXED(int64, *held = *item)
    INDEXED(int, *held = *item)
  }
  double *a = (double *)(heap + (int64)cells[1]), *b = (double *)(heap + (int64)cells[2]);
  int64 step = cells[3], count = cells[4];
  if (cells[0] == ${Routine.sums})
    return cells[6] ? sums(a, b, step, count, cells[5], 1) : sums(a, b, step, count, cells[5], 0);
  if (cells[0] == ${Routine.centres}) return centres(a, (int *)b, count);
  if (cells[0] == ${Routine.extremes}) {
    int *indices = cells[8] ? (int *)(heap + (int64)cells[8]) : 0;
    if (cells[5] == 1) extremes(a, b, indices, cells, 1);
    else extremes(a, b, indices, cells, cells[5]);
  } else if (cells[0] == ${Routine.reverse}) reverse(a, b, count);
  else *(Sum *)heap = step == 0 ? dot(a, b, 0, count) : step > 0 ? dot(a, b, 1, count) : dot(a, b, -1, count);
  return 0;
}
`;
}

#include "harness.h"

/** The points 0 to n each way. A rank holds coarse row i if it holds fine row 2i, so only halos travel. */
typedef struct Level {
  int n;
  Slab u, f, r;
  struct Level *coarse;
} Level;

#define INNER_ROWS(i, a) for (int i = (a).first; i < (a).first + (a).inner; i++)

static Level *make_levels(int n, Slab u, Slab f) {
  Level *level = allocate(sizeof(Level));
  *level = (Level){ n, u, f, slab_at(u.starts, u.row_bytes, 1), NULL };
  if (n > 2) {
    int *starts = allocate((processes + 1) * sizeof(int));
    for (int r = 0; r <= processes; r++) starts[r] = (u.starts[r] + 1) / 2;
    size_t bytes = (n / 2 + 1) * sizeof(double);
    level->coarse = make_levels(n / 2, slab_at(starts, bytes, 1), slab_at(starts, bytes, 1));
  }
  return level;
}

static void relax_row(int start, int n, double *restrict u, const double *restrict above, const double *restrict below, const double *restrict f) {
  for (int j = start; j < n; j += 2) u[j] = 0.25 * (f[j] + (above[j] + below[j] + u[j - 1] + u[j + 1]));
}

static void relax(Level *l, int sweeps) {
  for (int half = 0; half < 2 * sweeps; half++) {
    exchange_halo(l->u);
    INNER_ROWS(i, l->u) relax_row(2 - (i + half) % 2, l->n, row(l->u, i), row(l->u, i - 1), row(l->u, i + 1), row(l->f, i));
  }
}

static inline double defect(int n, const double *u, const double *f, int j) {
  return f[j] + (u[j - n - 1] + u[j + n + 1] + u[j - 1] + u[j + 1]) - 4 * u[j];
}

static void residual_row(int n, double *restrict r, const double *restrict u, const double *restrict f) {
  for (int j = 1; j < n; j++) r[j] = defect(n, u, f, j);
}

static void restrict_row(int n, double *restrict f, const double *restrict above, const double *restrict r, const double *restrict below) {
  for (int c = 1; c < n / 2; c++) {
    int j = 2 * c;
    f[c] = r[j] + 0.5 * (above[j] + below[j] + r[j - 1] + r[j + 1]) + 0.25 * (above[j - 1] + above[j + 1] + below[j - 1] + below[j + 1]);
  }
}

static void correct_row(int i, int n, double *restrict u, const double *restrict e, const double *restrict next) {
  if (i % 2) for (int c = 1; c < n / 2; c++) u[2 * c] += 0.5 * (e[c] + next[c]);
  else for (int c = 0; c < n / 2; c++) u[2 * c + 1] += 0.5 * (e[c] + e[c + 1]);
}

static void v_cycle(Level *l) {
  Level *c = l->coarse;
  relax(l, 2);
  if (!c) return;
  exchange_halo(l->u);
  INNER_ROWS(i, l->u) residual_row(l->n, row(l->r, i), row(l->u, i), row(l->f, i));
  exchange_halo(l->r);
  INNER_ROWS(i, c->f) restrict_row(l->n, row(c->f, i), row(l->r, 2 * i - 1), row(l->r, 2 * i), row(l->r, 2 * i + 1));
  memset(row(c->u, c->u.lo), 0, (c->u.hi - c->u.lo) * c->u.row_bytes);
  v_cycle(c);
  exchange_halo(c->u);
  INNER_ROWS(i, l->u) correct_row(i, l->n, row(l->u, i), row(c->u, i / 2), row(c->u, (i + 1) / 2));
  relax(l, 1);
}

static double largest_residual(Level *l) {
  double largest = 0;
  exchange_halo(l->u);
  INNER_ROWS(i, l->u) {
    const double *u = row(l->u, i), *f = row(l->f, i);
    for (int j = 1; j < l->n; j++) {
      double size = fabs(defect(l->n, u, f, j));
      largest = size > largest ? size : largest;
    }
  }
  MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  return largest;
}

double kernel(int n, int steps) {
  Slab u = slab(n, n * sizeof(double), 1), f = slab(n, n * sizeof(double), 1);
  FILL(double, f, noise(i, j));
  int cycles = 0;
  start_clock();
  Level *finest = make_levels(n - 1, u, f);
  for (int step = 0; step < steps; step++) {
    memset(row(u, u.lo), 0, (u.hi - u.lo) * u.row_bytes);
    for (; largest_residual(finest) > 1e-8; cycles++) v_cycle(finest);
  }
  stop_clock();
  return cycles * CHECKSUM(double, u);
}

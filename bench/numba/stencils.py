"""Inner loops are serial functions that count from 0: Numba 0.56 vectorises those far better than loops inside prange."""
import numpy as np
from numba import prange

from harness import alternating, checksum, parallel, serial, table


@serial
def jacobi_row(out, above, here, below):
    for j in range(len(out) - 2):
        out[j + 1] = 0.25 * (above[j + 1] + below[j + 1] + here[j] + here[j + 2])


@parallel
def jacobi_sweep(v, u):
    for i in prange(len(u) - 2):
        jacobi_row(v[i + 1], u[i], u[i + 1], u[i + 2])


def jacobi(n, steps):
    return alternating(jacobi_sweep, table(n, n), steps)


# A strided loop is faster left scalar, so it stays inside prange.
@parallel
def relax(u, half):
    n = len(u)
    for i in prange(n - 2):
        start = (np.int64(i) + 1 + half) & 1
        above, here, below = u[i, start:], u[i + 1, start:], u[i + 2, start:]
        for k in range((n - 1 - start) // 2):
            j = 2 * k
            here[j + 1] = 0.25 * (above[j + 1] + below[j + 1] + here[j] + here[j + 2])


def redblack(n, steps):
    u = table(n, n)
    yield
    for half in range(2 * steps):
        relax(u, half)
    yield
    yield checksum(u)


@serial
def row27(out, a, b, c, d, e, f, g, h, m):
    for lo in range(len(out) - 2):
        k, hi = lo + 1, lo + 2
        faces = b[k] + h[k] + d[k] + f[k] + e[lo] + e[hi]
        edges = a[k] + c[k] + g[k] + m[k] + b[lo] + b[hi] + h[lo] + h[hi] + d[lo] + d[hi] + f[lo] + f[hi]
        corners = a[lo] + a[hi] + c[lo] + c[hi] + g[lo] + g[hi] + m[lo] + m[hi]
        out[k] = 0.2 * e[k] + 0.06 * faces + 0.03 * edges + 0.01 * corners


@parallel
def sweep27(v, u):
    for i in prange(len(u) - 2):
        p, q, r = u[i], u[i + 1], u[i + 2]
        for j in range(len(u) - 2):
            row27(v[i + 1, j + 1], p[j], p[j + 1], p[j + 2], q[j], q[j + 1], q[j + 2], r[j], r[j + 1], r[j + 2])


def stencil27(n, steps):
    return alternating(sweep27, table(n, n * n).reshape(n, n, n), steps)


@serial
def add_taps(out, row, weights):
    a, b, c, d, e = weights[0], weights[1], weights[2], weights[3], weights[4]
    for j in range(len(out)):
        out[j] = out[j] + a * row[j] + b * row[j + 1] + c * row[j + 2] + d * row[j + 3] + e * row[j + 4]


@serial
def filter_row(out, rows, weights):
    for j in range(len(out)):
        out[j] = 0
    for di in range(5):
        add_taps(out, rows[di], weights[5 * di:])


@parallel
def apply_filter(v, u, weights):
    for i in prange(len(u) - 4):
        filter_row(v[i + 2, 2:-2], u[i:i + 5], weights)


def filter(n, steps):
    return alternating(apply_filter, table(n, n, np.float32), steps, (np.arange(1, 26) / 325).astype(np.float32))


@serial
def life_row(out, above, here, below):
    for j in range(len(out) - 2):
        around = np.uint8(above[j] + above[j + 1] + above[j + 2] + here[j] + here[j + 2] + below[j] + below[j + 1] + below[j + 2])
        out[j + 1] = np.uint8(around | here[j + 1]) == np.uint8(3)


@parallel
def generation(v, u):
    for i in prange(len(u) - 2):
        life_row(v[i + 1], u[i], u[i + 1], u[i + 2])


def life(n, steps):
    return alternating(generation, (table(n, n) > 0.6).astype(np.uint8), steps)

import numpy as np
from numba import prange

from harness import checksum, parallel, serial, table


@parallel
def relax(u, f, sweeps):
    n = len(u)
    for half in range(2 * sweeps):
        for i in prange(n - 2):
            start = (np.int64(i) + half) & 1
            above, here, below, source = u[i, start:], u[i + 1, start:], u[i + 2, start:], f[i + 1, start:]
            for k in range((n - 1 - start) // 2):
                j = 2 * k
                here[j + 1] = 0.25 * (source[j + 1] + (above[j + 1] + below[j + 1] + here[j] + here[j + 2]))


@serial
def residual_row(out, above, here, below, source):
    for j in range(len(out) - 2):
        out[j + 1] = source[j + 1] + (above[j + 1] + below[j + 1] + here[j] + here[j + 2]) - 4 * here[j + 1]


@parallel
def restrict_residual(coarse, r, u, f):
    for i in prange(len(u) - 2):
        residual_row(r[i + 1], u[i], u[i + 1], u[i + 2], f[i + 1])
    for row in prange(len(coarse) - 2):
        a, b, c, target = r[2 * row + 1], r[2 * row + 2], r[2 * row + 3], coarse[row + 1]
        for k in range(len(coarse) - 2):
            j = 2 * k + 2
            target[k + 1] = b[j] + 0.5 * (a[j] + c[j] + b[j - 1] + b[j + 1]) + 0.25 * (a[j - 1] + a[j + 1] + c[j - 1] + c[j + 1])


@parallel
def correct(u, e):
    for i in prange(len(e) - 1):
        even, odd, here, below = u[2 * i], u[2 * i + 1], e[i], e[i + 1]
        for k in range(len(e) - 1):
            even[2 * k + 1] += 0.5 * (here[k] + here[k + 1])
        for k in range(len(e) - 2):
            odd[2 * k + 2] += 0.5 * (here[k + 1] + below[k + 1])


@parallel
def largest_residual(u, f):
    rows = np.empty(len(u) - 2)
    for i in prange(len(u) - 2):
        above, here, below, source = u[i], u[i + 1], u[i + 2], f[i + 1]
        largest = 0.0
        for j in range(len(u) - 2):
            largest = max(largest, abs(source[j + 1] + (above[j + 1] + below[j + 1] + here[j] + here[j + 2]) - 4 * here[j + 1]))
        rows[i] = largest
    return rows.max()


def v_cycle(levels):
    u, f, r = levels[0]
    relax(u, f, 2)
    if len(levels) == 1:
        return
    error, residual, _ = levels[1]
    restrict_residual(residual, r, u, f)
    error.fill(0)
    v_cycle(levels[1:])
    correct(u, error)
    relax(u, f, 1)


def solve(n, steps):
    u, f, cycles = np.full((n, n), 0.0), table(n, n), 0
    yield
    levels = [(u, f, np.zeros((n, n)))]
    while n > 3:
        n = (n + 1) // 2
        levels.append(tuple(np.zeros((n, n)) for _ in range(3)))
    for _ in range(steps):
        u.fill(0)
        while largest_residual(u, f) > 1e-8:
            v_cycle(levels)
            cycles += 1
    yield
    yield cycles * checksum(u)

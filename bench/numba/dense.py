import numpy as np
from numba import prange

from harness import checksum, parallel, serial, table

DT, SOFTENING = 1e-3, 1e-2


@parallel
def triad_step(a, b, c):
    for i in prange(len(a)):
        a[i] = b[i] + 0.5 * c[i]


def triad(n, steps):
    a, (b, c) = np.full(n, 0.0), table(2, n)
    yield
    for _ in range(steps):
        triad_step(a, b, c)
        a, b = b, a
    yield
    yield checksum(b.reshape(1, n))


@parallel
def multiply(c, a, b):
    n = len(a)
    for i in prange(n):
        for j in range(n):
            total = 0.0
            for k in range(n):
                total += a[i, k] * b[k, j]
            c[i, j] = total


def matmul(n, steps):
    a, b, c = table(n, n), table(n, n), np.full((n, n), 0.0)
    yield
    for _ in range(steps):
        multiply(c, a, b)
    yield
    yield checksum(c)


@serial
def eliminate(column, pivot):
    factor = pivot[0]
    for r in range(len(column)):
        column[r] -= pivot[r] * factor


@parallel
def factorise(a):
    n = len(a)
    for k in range(n):
        root = np.sqrt(a[k, k])
        for r in range(k, n):
            a[k, r] /= root
        rest = n - k - 1
        # prange deals out blocks, so long and short columns alternate to balance them.
        for turn in prange(rest):
            half = np.int64(turn) >> 1
            j = n - 1 - half if np.int64(turn) & 1 else k + 1 + half
            eliminate(a[j, j:], a[k, j:])


def cholesky(n, _steps):
    a = np.triu(table(n, n)) + n * np.eye(n)
    yield
    factorise(a)
    yield
    yield checksum(a)


@parallel
def kick(velocity, bodies):
    """A body is x, y, z and mass."""
    for i in prange(len(bodies)):
        x, y, z = bodies[i, 0], bodies[i, 1], bodies[i, 2]
        ax, ay, az = 0.0, 0.0, 0.0
        for k in range(len(bodies)):
            dx, dy, dz = bodies[k, 0] - x, bodies[k, 1] - y, bodies[k, 2] - z
            squared = dx * dx + dy * dy + dz * dz + SOFTENING
            pull = bodies[k, 3] / (squared * np.sqrt(squared))
            ax += pull * dx
            ay += pull * dy
            az += pull * dz
        velocity[i, 0] += DT * ax
        velocity[i, 1] += DT * ay
        velocity[i, 2] += DT * az


def nbody(n, steps):
    bodies, velocity = table(n, 4), np.full((n, 3), 0.0)
    yield
    for _ in range(steps):
        kick(velocity, bodies)
        bodies[:, :3] += DT * velocity
    yield
    yield checksum(velocity)


@parallel
def escape_times(counts, limit):
    n = len(counts)
    for i in prange(n):
        for j in range(n):
            cr, ci = 2.5 * j / n - 2, 2.5 * i / n - 1.25
            zr, zi, count = 0.0, 0.0, 0
            while count < limit and zr * zr + zi * zi <= 4:
                zr, zi = zr * zr - zi * zi + cr, 2 * zr * zi + ci
                count += 1
            counts[i, j] = count


def mandelbrot(n, limit):
    counts = np.full((n, n), 0, np.int32)
    yield
    escape_times(counts, limit)
    yield
    yield checksum(counts)

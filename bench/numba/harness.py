"""What the Numba kernels share. A kernel is a generator: it sets up, yields, works, yields, and yields its checksum."""
import numpy as np
from numba import njit, prange

parallel = njit(parallel=True, cache=True, error_model="numpy")
serial = njit(cache=True, error_model="numpy")


@serial
def noise(i, j):
    """The input data, and the checksums' weights: the same in every peer."""
    h = (i * 12553 + j * 71) & 32767
    return ((h * h >> 7) & 255) / 255


@parallel
def fill_with_noise(a):
    for i in prange(a.shape[0]):
        for j in range(a.shape[1]):
            a[i, j] = noise(np.int64(i), j)


def table(rows, columns, dtype=np.float64):
    a = np.empty((rows, columns), dtype)
    fill_with_noise(a)
    return a


@serial
def checksum(a):
    total = 0.0
    for i in range(a.shape[0]):
        line = 0.0
        for j in range(a.shape[1]):
            line += a[i, j] * noise(i + 1, j)
        total += line
    return total


def alternating(sweep, u, steps, *rest):
    """A stencil that sweeps from one array to another and back."""
    v = u.copy()
    yield
    for _ in range(steps):
        sweep(v, u, *rest)
        u, v = v, u
    yield
    yield checksum(u.reshape(len(u), -1))

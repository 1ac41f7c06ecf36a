"""Runs one Numba kernel: python3 main.py KERNEL N STEPS, on NUMBA_NUM_THREADS threads."""
import json
import sys
import time

import numba

import dense
import multigrid
import stencils

KERNELS = {**vars(dense), **vars(stencils), "multigrid": multigrid.solve}
kernel = KERNELS[sys.argv[1]]

# A tiny problem first, so that compiling and starting the threads are not timed.
list(kernel(9, 1))

phases = kernel(int(sys.argv[2]), int(sys.argv[3]))
next(phases)
start = time.perf_counter()
next(phases)
seconds = time.perf_counter() - start
print(json.dumps({"seconds": seconds, "checksum": next(phases), "processes": numba.get_num_threads()}))

"""NumPy's Philox generator, filling an array that already exists. Its numbers are others, so it has no check."""
import json
import timeit

import numpy

generator = numpy.random.Generator(numpy.random.Philox(1))
out = numpy.ones(1 << 22)
for name, fill in (("fillRandom", generator.random), ("fillRandom, normal", generator.standard_normal)):
    print(json.dumps({"name": name, "ms": 1e3 * min(timeit.repeat(lambda: fill(out=out), number=1, repeat=30))}))

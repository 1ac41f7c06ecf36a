"""Writes .npy and text files with NumPy, and prints what each should load as."""
import json
import numpy as np

cases = []


def expect(file, array, dtype="float64"):
    values = np.asarray(array).astype(dtype).ravel().tolist()
    cases.append({"file": file, "options": {"dtype": dtype}, "shape": array.shape, "values": [repr(v) for v in values]})


def save(array, version=None, dtype="float64"):
    file = f"{len(cases)}.npy"
    with open(file, "wb") as stream:
        np.lib.format.write_array(stream, array, version)
    expect(file, array, dtype)


ramp = np.arange(24).reshape(2, 3, 4)
for order in "<>":
    for code in "i1 i2 i4 i8 u1 u2 u4 u8 f2 f4 f8 g ?".split():
        signed = ramp * 5 - (0 if code[0] == "u" else 60)
        array = (signed / 7 if code[0] in "fg" else signed).astype(order + code)
        for arranged in (array, np.asfortranarray(array)):
            save(arranged)
        if code[0] in "iu":
            save(array, dtype="int64")
            save(array, dtype="int16")
            save(array, dtype="float32")
for version in ((1, 0), (2, 0), (3, 0)):
    save(ramp / 3, version)
for shape in ((), (0,), (3, 0, 2), (1,)):
    save(np.full(shape, 2.5))
for code in ("f2", "f4", "f8", "g"):
    save(np.array([np.nan, np.inf, -np.inf, -0.0, 2.0**-24, 65504], code))
save(np.array([1, 2], "g") / 3)
save(np.array([2**63 - 1, -(2**63), 2**53 + 1]), dtype="int64")
save(np.array([2**63 - 1024, -(2**63), 2**53, -1, -(2**32)]))
save(np.array([2**64 - 2048], "u8"))
save(np.array([1.0, -3.0, 2.0**60]), dtype="int64")
save(np.array([0.1, np.inf, np.nan]), dtype="float32")
save(np.array([0, 1, 2], "u1").view("?"), dtype="uint8")

save(np.array([2**53, -7], "g") + 1, dtype="int64")
save(np.array([1.7e308, 5e-324, -2.5e-310], "g"))
for descr in "<d >d d float64 double <f >e <q <l >i h b <Q B ? int32 uint8 float32 bool <g".split():
    file, array = f"{len(cases)}.npy", np.array([0, 1, 100]).astype(descr)
    with open(file, "wb") as stream:
        np.lib.format.write_array_header_1_0(stream, {"descr": descr, "fortran_order": False, "shape": (3,)})
        stream.write(array.tobytes())
    expect(file, np.load(file))

table = np.array([[1.5, -2e-300, np.nan], [np.inf, 1 / 3, -np.inf]])
for k, options in enumerate([{}, {"delimiter": ","}, {"delimiter": "\t", "header": "a b c", "footer": "end"}, {"fmt": "%26.17g"},
                             {"delimiter": ";", "header": "a;b;c", "comments": "", "newline": "\r\n"}, {"delimiter": ", ", "encoding": "utf-16"}]):
    np.savetxt(f"{k}.txt", table, **options)
    expect(f"{k}.txt", table)
np.savetxt("integers.txt", ramp[0] - 5)
expect("integers.txt", ramp[0] - 5, "int64")

np.save("complex.npy", np.ones(2, complex))
np.save("pickled.npy", np.array([{}, 1], object))
np.save("records.npy", np.zeros(2, [("x", "f8"), ("shape", "i4", (2,))]))
np.save("text.npy", np.array(["a"]))
np.save("odd.npy", np.asfortranarray([[0, 2**53 + 1, 0], [0, 0, 0]]))
np.save("huge.npy", np.array([2**63], "u8"))
np.save("reals.npy", np.array([1, 2.5, 1e300]))
np.save("wide.npy", np.array([1, 2**24 + 1], "i4"))
np.save("vast.npy", np.array(["1", "-1e400"], "g"))
np.save("fine.npy", np.array([2**60], "g") + 0.5)

print(json.dumps(cases))

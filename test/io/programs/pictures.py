"""Writes pictures of many kinds, and prints what loading each must give: mostly, what Pillow reads."""
import itertools
import json
import struct
import zlib

import numpy
from PIL import Image, ImageOps

HEIGHT, WIDTH = 11, 19
random = numpy.random.default_rng(1)
cases = []


def expect(file, values, dtype=None):
    values = numpy.atleast_3d(values)
    cases.append({"file": file, "options": {"dtype": dtype}, "shape": values.shape, "values": values.ravel().tolist()})


def like_pillow(file, mode):
    expect(file, numpy.asarray(ImageOps.exif_transpose(Image.open(file)).convert(mode)))


def chunk(kind, data):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def write_png(file, samples, depth, colour_type, interlaced=False, extra=b"", size=(WIDTH, HEIGHT)):
    """Pillow writes neither interlaced pictures nor most depths."""
    adam7 = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2)]
    rows = b""
    for left, top, across, down in adam7 if interlaced else [(0, 0, 1, 1)]:
        for row in samples[top::down, left::across]:
            bits = (row.reshape(-1, 1) >> numpy.arange(depth)[::-1]) & 1
            rows += b"\0" + numpy.packbits(bits).tobytes()
    header = struct.pack(">IIBBBBB", *size, depth, colour_type, 0, 0, interlaced)
    with open(file, "wb") as stream:
        stream.write(b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + extra)
        stream.write(chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b""))


KINDS = [(0, 1, "L", (1, 2, 4, 8, 16)), (2, 3, "RGB", (8, 16)), (3, 1, "RGB", (1, 2, 4, 8))]
KINDS += [(4, 2, "RGBA", (8, 16)), (6, 4, "RGBA", (8, 16))]
for (colour_type, channels, mode, depths), interlaced in itertools.product(KINDS, (False, True)):
    for depth in depths:
        file = f"type{colour_type}-{depth}-{interlaced}.png"
        samples = random.integers(0, 2**depth, (HEIGHT, WIDTH, channels))
        palette = chunk(b"PLTE", random.bytes(3 << depth)) if colour_type == 3 else b""
        write_png(file, samples, depth, colour_type, interlaced, palette)
        if depth == 16:
            expect(file, samples[:, :, [0, 0, 0, 1]] if channels == 2 else samples, "uint16")
        if depth == 16 and channels == 1:
            expect(file, numpy.asarray(Image.open(file)) >> 8)
        else:
            like_pillow(file, mode)

rows, columns = numpy.mgrid[:HEIGHT, :WIDTH]
photo = Image.fromarray(numpy.dstack([23 * rows, 13 * columns, 200 * (rows > columns)]).astype("uint8"))
photo.quantize(16).save("palette-alpha.png", transparency=bytes(range(0, 160, 20)))
photo.save("colour-key.png", transparency=photo.getpixel((3, 4)))
photo.convert("L").save("grey-key.png", transparency=photo.convert("L").getpixel((3, 4)))
for file in ("palette-alpha.png", "colour-key.png", "grey-key.png"):
    like_pillow(file, "RGBA")

for progressive, subsampling in itertools.product((False, True), (0, 1, 2)):
    file = f"photo-{progressive}-{subsampling}.jpg"
    photo.save(file, progressive=progressive, subsampling=subsampling)
    like_pillow(file, "RGB")
photo.convert("L").save("grey.jpg")
like_pillow("grey.jpg", "L")
expect("grey.jpg", numpy.asarray(Image.open("grey.jpg")), "float32")

for orientation, (extension, endian) in itertools.product(range(1, 9), (("jpg", "<"), ("jpg", ">"), ("png", ">"))):
    file = f"turned-{orientation}-{ord(endian)}.{extension}"
    exif = Image.Exif()
    exif.endian = endian
    exif[0x10F], exif[0x112] = "maker", orientation
    photo.save(file, exif=exif.tobytes())
    like_pillow(file, "RGB")

for source, file in (("photo-True-2.jpg", "misnamed.png"), ("colour-key.png", "misnamed.jpg")):
    with open(source, "rb") as whole, open(file, "wb") as stream:
        stream.write(whole.read() + b"trailing bytes")
    like_pillow(file, "RGB" if source.endswith("jpg") else "RGBA")

photo.convert("CMYK").save("cmyk.jpg")
photo.save("gif.png", format="GIF")
few = numpy.zeros((3, WIDTH, 1), int)
write_png("short.png", few, 8, 0)
write_png("huge.png", few, 8, 0, size=(100000, 100000))
write_png("large.png", few, 8, 0, size=(10000, 10000))
print(json.dumps(cases))

"""A figure as a PNG. Pillow would try every filter on every row, which takes longer than drawing a map."""

import io
import struct
import zlib

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

_COLOUR, _FROM_THE_ROW_ABOVE, _PER_METRE = 2, 2, 1


def _chunk(kind: bytes, content: bytes) -> bytes:
    return struct.pack(">I", len(content)) + kind + content + struct.pack(">I", zlib.crc32(kind + content))


def png_of(figure: Figure, dpi: int) -> bytes:
    figure.savefig(plain := io.BytesIO(), format="tiff", dpi=dpi)
    picture = Image.open(plain).convert("RGB")
    pixels = np.asarray(picture).reshape(picture.height, -1)
    rows = np.full((len(pixels), 1 + pixels.shape[1]), _FROM_THE_ROW_ABOVE, np.uint8)
    rows[:, 1:] = pixels
    rows[1:, 1:] -= pixels[:-1]
    chunks = {
        b"IHDR": struct.pack(">IIBBBBB", *picture.size, 8, _COLOUR, 0, 0, 0),
        b"pHYs": struct.pack(">IIB", *[round(dpi / 0.0254)] * 2, _PER_METRE),
        b"IDAT": zlib.compress(rows.data, 2),
        b"IEND": b"",
    }
    return b"\x89PNG\r\n\x1a\n" + b"".join(_chunk(*chunk) for chunk in chunks.items())

"""Pixels to PNG without loss, several times quicker than Pillow, which filters every row."""

import struct
import zlib
from typing import Any

import numpy as np


def png(rgba: Any) -> bytes:
    height, width = rgba.shape[:2]
    rows = np.empty((height, 1 + 4 * width), np.uint8)
    rows[:, 0], rows[:, 1:] = 0, rgba.reshape(height, -1)  # each row opens with 0: "no filter"
    stream = zlib.compressobj(level=1, memLevel=6)  # the quickest for a mostly white picture
    chunks = [
        b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0),
        b"IDAT" + stream.compress(rows.data) + stream.flush(),
        b"IEND",
    ]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )

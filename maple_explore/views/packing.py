"""The bytes that go to the browser. static/shared/source.js reads them."""

import json
import zlib
from typing import Any

import numpy as np


def pack(facts: dict[str, Any] | None = None, **columns: np.ndarray) -> bytes:
    """Deflate some JSON and some columns of 32-bit integers.

    A column is stored one byte plane after another, and one that never falls as its differences:
    both make the long runs that deflate well.
    """
    layout, planes = [], []
    for name, column in columns.items():
        values = np.array(column, np.int32)
        rises = bool((values[1:] >= values[:-1]).all())
        if rises:
            values[1:] = np.diff(values)
        least = int(values.min(initial=0))
        values -= least
        width = (int(values.max(initial=0)).bit_length() + 7) // 8
        planes += [
            (values >> (8 * plane) if plane else values).astype(np.uint8).tobytes() for plane in range(width)
        ]
        layout.append({"name": name, "length": len(values), "rises": rises, "least": least, "width": width})
    head = json.dumps({"facts": facts or {}, "columns": layout}, separators=(",", ":")).encode()
    return zlib.compress(b"".join([len(head).to_bytes(4, "little"), head, *planes]), 1)

"""The bytes that go to the browser. static/source.js reads them."""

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
        values = np.asarray(column).astype(np.int32)
        rises = bool((values[1:] >= values[:-1]).all())
        if rises:
            values = np.diff(values, prepend=np.int32(0))
        least = int(values.min(initial=0))
        digits = (values - np.int32(least)).astype("<u4")
        width = (int(digits.max(initial=0)).bit_length() + 7) // 8
        planes.append(digits.view(np.uint8).reshape(-1, 4).T[:width].tobytes())
        layout.append({"name": name, "length": len(values), "rises": rises, "least": least, "width": width})
    head = json.dumps({"facts": facts or {}, "columns": layout}, separators=(",", ":")).encode()
    return zlib.compress(b"".join([len(head).to_bytes(4, "little"), head, *planes]), 1)

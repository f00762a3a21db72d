"""Building and checking sorted adjacency rows."""

import numpy as np
from numpy.typing import NDArray

from maple_explore._jit import kernel


@kernel
def count_degrees(keys: NDArray[np.int64], degrees: NDArray[np.int32]) -> tuple[int, int]:
    """Move the distinct edges of sorted keys to the front; return their number and that of loops."""
    kept = 0
    loops = 0
    previous = -1
    for position in range(len(keys)):
        key = keys[position]
        low, high = key >> 32, key & 0xFFFFFFFF
        if low == high:
            loops += 1
        elif key != previous:
            keys[kept] = key
            kept += 1
            degrees[low] += 1
            degrees[high] += 1
        previous = key
    return kept, loops


@kernel
def fill_rows(keys: NDArray[np.int64], cursors: NDArray[np.int64], indices: NDArray[np.int32]) -> None:
    """Append each edge to the rows of both its ends. Sorted keys leave every row sorted."""
    for position in range(len(keys)):
        low, high = keys[position] >> 32, keys[position] & 0xFFFFFFFF
        indices[cursors[low]] = high
        cursors[low] += 1
        indices[cursors[high]] = low
        cursors[high] += 1

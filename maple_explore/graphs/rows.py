"""From edges to sorted adjacency rows.

An edge travels as one int64 key, its lower end in the upper half, so that a single in-place sort
orders and groups all edges.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

MAX_VERTICES = 2**31 - 1
# Below this many edges numpy is done before a compiled kernel has loaded.
COMPILED_FROM = 1_000_000
_BLOCK = 1 << 15


class Rows(NamedTuple):
    indptr: NDArray[np.int64]
    indices: NDArray[np.int32]
    loops: int
    duplicates: int


def edge_keys(sources: NDArray[np.integer], targets: NDArray[np.integer]) -> NDArray[np.int64]:
    """Pack pairs of vertex indices, which the caller has checked, into keys."""
    keys = np.empty(len(sources), np.int64)
    for start in range(0, len(keys), _BLOCK):
        part = slice(start, start + _BLOCK)
        first, second = sources[part].astype(np.int64), targets[part].astype(np.int64)
        keys[part] = np.minimum(first, second) << 32 | np.maximum(first, second)
    return keys


def rows_from_keys(keys: NDArray[np.int64], n_vertices: int) -> Rows:
    """Build the rows of the simple graph with these edges, overwriting ``keys``."""
    keys.sort()
    build = _rows_compiled if len(keys) >= COMPILED_FROM else _rows_with_numpy
    indptr, indices, loops = build(keys, n_vertices)
    return Rows(indptr, indices, loops, len(keys) - loops - len(indices) // 2)


def row_owners(indptr: NDArray[np.int64]) -> NDArray[np.int32]:
    """Return the vertex whose row holds each entry."""
    return np.repeat(np.arange(len(indptr) - 1, dtype=np.int32), np.diff(indptr))


def _offsets(degrees: NDArray[np.integer]) -> NDArray[np.int64]:
    indptr = np.zeros(len(degrees) + 1, np.int64)
    np.cumsum(degrees, out=indptr[1:])
    return indptr


def _rows_with_numpy(
    keys: NDArray[np.int64], n_vertices: int
) -> tuple[NDArray[np.int64], NDArray[np.int32], int]:
    keep = keys >> 32 != keys & 0xFFFFFFFF
    loops = len(keys) - int(np.count_nonzero(keep))
    keep[1:] &= keys[1:] != keys[:-1]
    edges = keys[keep]
    arcs = np.concatenate([edges, (edges & 0xFFFFFFFF) << 32 | edges >> 32])
    arcs.sort()
    return _offsets(np.bincount(arcs >> 32, minlength=n_vertices)), arcs.astype(np.int32), loops


def _rows_compiled(
    keys: NDArray[np.int64], n_vertices: int
) -> tuple[NDArray[np.int64], NDArray[np.int32], int]:
    from maple_explore.graphs.kernels.rows import count_degrees, fill_rows

    degrees = np.zeros(n_vertices, np.int32)
    n_edges, loops = count_degrees(keys, degrees)
    indptr = _offsets(degrees)
    indices = np.empty(2 * n_edges, np.int32)
    fill_rows(keys[:n_edges], indptr[:-1].copy(), indices)
    return indptr, indices, loops

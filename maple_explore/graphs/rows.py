"""Sorted adjacency rows, and the arithmetic on them."""

import os
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

MAX_VERTICES = 2**31 - 1
_EDGES_PER_THREAD = 1 << 20
_MAX_THREADS = 4


class Rows(NamedTuple):
    indptr: NDArray[np.int64]
    indices: NDArray[np.int32]
    loops: int


def threads_for(n_edges: int) -> int:
    """How many threads should share a pass over so many edges."""
    return max(min(n_edges // _EDGES_PER_THREAD, os.cpu_count() or 1, _MAX_THREADS), 1)


def row_owners(indptr: NDArray[np.int64]) -> NDArray[np.int32]:
    """Return the vertex whose row holds each entry."""
    return np.repeat(np.arange(len(indptr) - 1, dtype=np.int32), np.diff(indptr))


def offsets(sizes: NDArray[np.integer]) -> NDArray[np.int64]:
    """Return where each of several consecutive runs starts, and where the last one ends."""
    bounds = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=bounds[1:])
    return bounds


def distinct(values: NDArray[np.int64], sorted_runs: bool = False) -> NDArray[np.int64]:
    """Sort ``values`` in place and return each once. Unlike ``np.unique``, it imports nothing."""
    values.sort(kind="stable" if sorted_runs else None)  # The stable sort merges runs that it finds.
    is_new = np.ones(len(values), bool)
    is_new[1:] = values[1:] != values[:-1]
    return values[is_new]

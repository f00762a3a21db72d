"""From edges to sorted adjacency rows."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

MAX_VERTICES = 2**31 - 1
# Below this many edges numpy is done before a compiled kernel has loaded.
COMPILED_FROM = 300_000


class Rows(NamedTuple):
    indptr: NDArray[np.int64]
    indices: NDArray[np.int32]
    loops: int


def build_rows(sources: NDArray[np.integer], targets: NDArray[np.integer], n_vertices: int) -> Rows:
    """Build the rows of the simple graph with these edges, whose ends the caller has checked."""
    if len(sources) < COMPILED_FROM:
        return _rows_with_numpy(sources, targets, n_vertices)
    from maple_explore.graphs.buckets import rows_by_buckets

    return rows_by_buckets(sources, targets, n_vertices)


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


def _rows_with_numpy(sources: NDArray[np.integer], targets: NDArray[np.integer], n_vertices: int) -> Rows:
    proper = sources != targets
    first, second = sources[proper].astype(np.int64), targets[proper].astype(np.int64)
    arcs = distinct(np.concatenate([first << 32 | second, second << 32 | first]))
    indptr = offsets(np.bincount(arcs >> 32, minlength=n_vertices))
    return Rows(indptr, arcs.astype(np.int32), len(sources) - len(first))

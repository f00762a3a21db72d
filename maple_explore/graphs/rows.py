"""From edges to sorted adjacency rows."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

MAX_VERTICES = 2**31 - 1
# Below this many edges numpy is done before a compiled kernel has loaded.
COMPILED_FROM = 300_000
_ARCS_PER_BUCKET = 1 << 15
_MAX_BUCKETS = 1 << 11


class Rows(NamedTuple):
    indptr: NDArray[np.int64]
    indices: NDArray[np.int32]
    loops: int


def build_rows(sources: NDArray[np.integer], targets: NDArray[np.integer], n_vertices: int) -> Rows:
    """Build the rows of the simple graph with these edges, whose ends the caller has checked."""
    build = _rows_compiled if len(sources) >= COMPILED_FROM else _rows_with_numpy
    return build(sources, targets, n_vertices)


def row_owners(indptr: NDArray[np.int64]) -> NDArray[np.int32]:
    """Return the vertex whose row holds each entry."""
    return np.repeat(np.arange(len(indptr) - 1, dtype=np.int32), np.diff(indptr))


def offsets(sizes: NDArray[np.integer]) -> NDArray[np.int64]:
    """Return where each of several consecutive runs starts, and where the last one ends."""
    bounds = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=bounds[1:])
    return bounds


def distinct(values: NDArray[np.int64]) -> NDArray[np.int64]:
    """Sort ``values`` in place and return each once. Unlike ``np.unique``, it imports nothing."""
    values.sort()
    is_new = np.ones(len(values), bool)
    is_new[1:] = values[1:] != values[:-1]
    return values[is_new]


def _rows_with_numpy(sources: NDArray[np.integer], targets: NDArray[np.integer], n_vertices: int) -> Rows:
    proper = sources != targets
    first, second = sources[proper].astype(np.int64), targets[proper].astype(np.int64)
    arcs = distinct(np.concatenate([first << 32 | second, second << 32 | first]))
    indptr = offsets(np.bincount(arcs >> 32, minlength=n_vertices))
    return Rows(indptr, arcs.astype(np.int32), len(sources) - len(first))


def _rows_compiled(sources: NDArray[np.integer], targets: NDArray[np.integer], n_vertices: int) -> Rows:
    from maple_explore.graphs.kernels import rows as kernels

    # One array type, so that each kernel is compiled once.
    first, second = (
        np.require(ends, np.int32, ["C", "A", "W"]).view(np.uint32) for ends in (sources, targets)
    )
    wanted_buckets = min(2 * len(first) // _ARCS_PER_BUCKET + 1, _MAX_BUCKETS)
    shift = min((n_vertices // wanted_buckets).bit_length(), 16)
    sizes = np.zeros((n_vertices >> shift) + 1, np.int64)
    kernels.count_arcs(first, second, shift, sizes)
    bounds = offsets(sizes)
    n_arcs = int(bounds[-1])

    rows, indices = np.empty(n_arcs, np.uint16), np.empty(n_arcs, np.int32)
    kernels.deal_arcs(first, second, shift, bounds[:-1].copy(), rows, indices.view(np.uint32))
    del first, second

    indptr = np.zeros(n_vertices + 1, np.int64)
    scratch, counts = np.empty(2 * sizes.max(), np.int64), np.empty(kernels.DIGIT_VALUES, np.int64)
    kept = kernels.sort_buckets(
        bounds, shift, n_vertices.bit_length(), rows, indices.view(np.uint32), scratch, counts, indptr[1:]
    )
    np.maximum.accumulate(indptr, out=indptr)
    indices.resize(kept, refcheck=False)
    return Rows(indptr, indices, len(sources) - n_arcs // 2)

"""Graphs from adjacency matrices."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maple_explore.graphs.graph import Graph, counted, from_edges, with_notes

IGNORED_WEIGHTS = "ignored the edge weights"
IGNORED_DIRECTIONS = "ignored the edge directions"


def from_dense(matrix: NDArray[Any], labels: Iterable[Hashable] | None = None) -> Graph:
    """Join the row and column of every entry that is not zero."""
    _require_square(matrix.shape)
    array = np.asarray(matrix.filled(0) if hasattr(matrix, "filled") else matrix)
    if array.dtype.kind not in "biufc":
        raise TypeError(
            f"An adjacency matrix holds numbers, not {array.dtype}. Convert it with astype(float)."
        )
    rows, columns = np.nonzero(array)
    return _from_entries(rows, columns, array[rows, columns], len(array), labels)


def from_sparse(matrix: Any) -> Graph:
    """Join the row and column of every entry that is not zero."""
    _require_square(matrix.shape)
    entries = matrix.tocoo(copy=True)
    if not getattr(matrix, "has_canonical_format", False):
        entries.sum_duplicates()
    entries.eliminate_zeros()
    return _from_entries(entries.row, entries.col, entries.data, matrix.shape[0], None)


def from_arcs(
    rows: NDArray[np.integer],
    columns: NDArray[np.integer],
    n_vertices: int,
    labels: Iterable[Hashable] | None = None,
    notes: Iterable[str] = (),
) -> Graph:
    """Build a graph from a source in which each edge is expected once from either end."""
    graph = from_edges(rows, columns, n_vertices, labels)
    loops = int(np.count_nonzero(rows == columns))
    all_notes = list(notes)
    if len(rows) - loops < 2 * graph.n_edges:
        all_notes.append(IGNORED_DIRECTIONS)
    if loops:
        all_notes.append(f"dropped {counted(loops, 'self-loop')}")
    if len(rows) - loops > 2 * graph.n_edges:
        all_notes.append("merged duplicate edges")
    return with_notes(graph, all_notes)


def _require_square(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(
            f"An adjacency matrix must be square, but this has shape {shape}. "
            "For an array with one edge in each row, pass pandas.DataFrame(array)."
        )


def _from_entries(
    rows: NDArray[np.integer],
    columns: NDArray[np.integer],
    values: NDArray[Any],
    n_vertices: int,
    labels: Iterable[Hashable] | None,
) -> Graph:
    missing = np.flatnonzero(values != values)
    if len(missing):
        raise ValueError(
            f"The adjacency matrix holds NaN in row {rows[missing[0]]}, column {columns[missing[0]]}. "
            "Put 0 where there is no edge."
        )
    return from_arcs(rows, columns, n_vertices, labels, [IGNORED_WEIGHTS] if np.any(values != 1) else [])

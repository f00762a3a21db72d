"""Graphs from adjacency matrices."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maple_explore.graphs.graph import Graph
from maple_explore.graphs.ties import IGNORED_WEIGHTS, ReadingError, Selection, Ties, from_ties


def from_matrix(matrix: Any, selection: Selection, labels: Iterable[Hashable] | None = None) -> Graph:
    """Join the row and column of every selected entry of a numpy or scipy matrix."""
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        line, array = ("column", "array.T") if matrix.shape[:1] == (2,) else ("row", "array")
        raise ValueError(
            f"An adjacency matrix must be square, but this has shape {matrix.shape}. "
            f"For an array with one edge in each {line}, pass pandas.DataFrame({array})."
        )
    if matrix.dtype.kind not in "biufc":
        raise TypeError(
            f"An adjacency matrix holds numbers, not {matrix.dtype}. Convert it with astype(float)."
        )
    notes: list[str] = []
    return from_ties(matrix_ties(matrix, selection, notes), matrix.shape[0], labels, notes, selection)


def matrix_ties(matrix: Any, selection: Selection, notes: list[str], two_mode: bool = False) -> Ties:
    """Return the entries that are not zero and, of a dense matrix, the zeros that reach the threshold."""
    if isinstance(matrix, np.ndarray):
        array = np.asarray(matrix.filled(0) if hasattr(matrix, "filled") else matrix)
        present = array != 0
        if selection.threshold is not None and selection.threshold <= 0:
            present = _with_zeros(present, two_mode)
        rows, columns = np.nonzero(present)
        values = array[rows, columns]
    else:
        entries = matrix.tocoo(copy=True)
        if not getattr(matrix, "has_canonical_format", False):
            entries.sum_duplicates()
        entries.eliminate_zeros()
        rows, columns, values = entries.row, entries.col, entries.data
    if (missing := values != values).any():
        # The diagonal means nothing, and one triangle is enough.
        unused = np.zeros(len(values), bool) if two_mode else rows == columns
        for triangle in () if two_mode else (rows < columns, rows > columns):
            if missing[triangle].sum() == matrix.shape[0] * (matrix.shape[0] - 1) // 2 > 1:
                unused |= triangle
                break
        if len(lost := np.flatnonzero(missing & ~unused)) and selection.threshold is None:
            raise ReadingError(
                f"The adjacency matrix holds NaN in row {rows[lost[0]]}, column {columns[lost[0]]}, counted "
                "from 0. Put 0 where there is no edge, or pass threshold= to read_graph."
            )
        rows, columns, values = (part[~(missing & unused)] for part in (rows, columns, values))
    if np.any(values != 1):
        notes.append(IGNORED_WEIGHTS)
    return Ties((rows, columns), values, directed=not two_mode, mirrored=not two_mode)


def _with_zeros(present: NDArray[np.bool_], two_mode: bool) -> NDArray[np.bool_]:
    """Count zeros as weights, except those of a triangle that was left empty."""
    everything = np.ones_like(present)
    for half, diagonal in () if two_mode else ((np.triu, 1), (np.tril, -1)):
        if not half(present, diagonal).any():
            return ~half(everything, diagonal)
    return everything

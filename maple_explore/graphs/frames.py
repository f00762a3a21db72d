"""Graphs from pandas DataFrames."""

import numpy as np
import pandas as pd

from maple_explore.graphs.columns import named_ends
from maple_explore.graphs.graph import Graph, from_edges
from maple_explore.graphs.matrices import from_dense


def from_frame(frame: pd.DataFrame) -> Graph:
    """Read one edge from each row, or an adjacency matrix if rows and columns have the same labels."""
    if _is_adjacency(frame):
        return from_dense(frame.loc[:, list(frame.index)].to_numpy(dtype=float), frame.index)
    if frame.shape[1] < 2:
        raise ValueError(f"A DataFrame of edges needs two columns, but this has {frame.shape[1]}.")
    first, second = named_ends(list(frame.columns)) or (0, 1)
    notes = []
    if frame.shape[1] > 2:
        names = f"{frame.columns[first]!r} and {frame.columns[second]!r}"
        notes.append(f"took the edges from the columns {names}, and ignored the others")
    sources, targets = frame.iloc[:, first], frame.iloc[:, second]
    if sources.dtype != targets.dtype:
        sources, targets = sources.astype(object), targets.astype(object)
    codes, labels = pd.factorize(pd.concat([sources, targets], ignore_index=True))
    if np.any(codes < 0):
        row = frame.index[np.argmax(codes < 0) % len(frame)]
        raise ValueError(
            f"Row {row} of the DataFrame lacks an end of its edge. Drop such rows with dropna(), or, if a "
            "vertex is called NA, read the table with keep_default_na=False."
        )
    plain = labels.to_numpy() if labels.dtype.kind in "iu" else labels
    return from_edges(codes[: len(frame)], codes[len(frame) :], len(labels), plain, notes)


def _is_adjacency(frame: pd.DataFrame) -> bool:
    if frame.shape[0] != frame.shape[1] or set(frame.index) != set(frame.columns):
        return False
    if not frame.index.is_unique or not all(map(pd.api.types.is_numeric_dtype, frame.dtypes)):
        return False
    # Two or three edges in an unlabelled frame make a square as well.
    if isinstance(frame.columns, pd.RangeIndex) and 2 <= len(frame) <= 3:
        values = frame.to_numpy(dtype=float)
        return bool(np.array_equal(values, values.T) and not values.diagonal().any())
    return True

"""Graphs from pandas DataFrames."""

from typing import Any

import numpy as np
import pandas as pd

from maple_explore.graphs.evidence import Evidence, sampled
from maple_explore.graphs.graph import Doubt, Graph
from maple_explore.graphs.matrices import from_matrix
from maple_explore.graphs.ties import Selection, Ties, from_ties


def from_frame(frame: pd.DataFrame, selection: Selection, columns: Any = None) -> Graph:
    """Read one edge from each row, or an adjacency matrix if rows and columns stand for the same vertices."""
    if columns is None and (square := _as_adjacency(frame)) is not None:
        return from_matrix(square.to_numpy(dtype=float, na_value=np.nan), selection, square.index)
    if frame.shape[1] < 2:
        raise ValueError(f"A DataFrame of edges needs two columns, but this has {frame.shape[1]}.")
    sample = frame.iloc[sampled(len(frame))].astype(object)
    rows = [list(map(str, row)) for row in sample.where(sample.notna(), "").to_numpy()]
    weight = None if selection.weight is None else _position(frame, selection.weight)
    evidence = Evidence(rows, list(map(str, frame.columns)), weight)
    notes: list[str] = []
    first, second = [_position(frame, c) for c in columns] if columns else _ends(frame, evidence, notes)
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
    weights = None
    if candidates := evidence.weight_columns((first, second)):
        if len(candidates) > 1 and selection.threshold is not None:
            options = " or ".join(f"weight={frame.columns[column]!r}" for column in candidates)
            raise ValueError(f"Several columns could hold the weights. Pass {options}.")
        numbers = pd.to_numeric(frame.iloc[:, candidates[0]], errors="coerce")
        weights = numbers.to_numpy(np.float32 if numbers.dtype == np.float32 else float, na_value=np.nan)
    ties = Ties(codes.reshape(2, -1), weights, directed=True, named=True)
    plain = labels.to_numpy() if labels.dtype.kind in "iu" else labels
    return from_ties(ties, len(labels), plain, notes, selection)


def _position(frame: pd.DataFrame, column: Any) -> int:
    headings = list(frame.columns)
    if column in headings:
        return headings.index(column)
    if isinstance(column, str) or not 0 <= column < len(headings):
        raise ValueError(f"The DataFrame has no column {column!r}. Its columns are {headings[:12]}.")
    return int(column)


def _ends(frame: pd.DataFrame, evidence: Evidence, notes: list[str]) -> tuple[int, int]:
    verdict = evidence.verdict()
    headings = frame.columns.tolist()
    taken, *others = [(headings[first], headings[second]) for first, second in verdict.pairs]
    if verdict.unclear:
        options = " or ".join(f"columns={pair}" for pair in (taken, *others))
        raise ValueError(f"It is unclear which columns hold the vertices. Pass {options} to read_graph.")
    taking = f"took the edges from the columns {taken[0]!r} and {taken[1]!r}"
    if evidence.lies_on_its_side():
        notes.append(Doubt(f"{taking}; if each column is an edge, pass frame.T"))
    elif others:
        notes.append(Doubt(f"{taking}; pass columns={others[0]} to read_graph if those hold the vertices"))
    elif frame.shape[1] > 2:
        notes.append(f"{taking}, and ignored the others")
    return verdict.pairs[0]


def _as_adjacency(frame: pd.DataFrame) -> pd.DataFrame | None:
    """Return the frame with the same labels on both axes, in one order, if it is a matrix."""
    if frame.shape[1] == len(frame) + 1 > 3 and set(map(str, frame.iloc[:, 0])) == set(
        map(str, frame.columns[1:])
    ):
        frame = frame.set_index(frame.columns[0]).rename(index=str, columns=str)  # As read_csv leaves it.
    if frame.shape[0] != frame.shape[1] or not all(map(pd.api.types.is_numeric_dtype, frame.dtypes)):
        return None
    values = frame.to_numpy(dtype=float, na_value=np.nan)
    symmetric = np.array_equal(values, values.T, equal_nan=True)
    if set(frame.index) != set(frame.columns):
        if set(map(str, frame.index)) == set(frame.columns):
            return _as_adjacency(
                frame.rename(columns=dict(zip(map(str, frame.index), frame.index, strict=True)))
            )
        unnamed_rows = isinstance(frame.index, pd.RangeIndex) and len(frame) > 3
        is_matrix = unnamed_rows and (symmetric or np.isin(values, (0, 1)).all())
        return frame.set_axis(frame.columns) if is_matrix else None
    # Two or three edges in an unlabelled frame make a square as well.
    is_small = isinstance(frame.columns, pd.RangeIndex) and 2 <= len(frame) <= 3
    if not frame.index.is_unique or (is_small and not (symmetric and not values.diagonal().any())):
        return None
    return frame.loc[:, list(frame.index)]

"""Adjacency matrices in text or a sheet, with or without the names of rows and columns."""

import re
from array import array
from itertools import dropwhile, islice
from typing import NamedTuple

import numpy as np

from maple_explore.files.errors import GraphFormatError
from maple_explore.files.naming import as_labels, from_two_sides
from maple_explore.files.source import Source, shown
from maple_explore.files.tables.delimited import SAMPLE_ROWS, Row, Table
from maple_explore.graphs.columns import is_measure, is_number, named_ends
from maple_explore.graphs.graph import Graph
from maple_explore.graphs.matrices import IGNORED_WEIGHTS, from_arcs

_MARKS = {"": 0.0, "0": 0.0, "1": 1.0, "-": 0.0, ".": 0.0, "false": 0.0, "true": 1.0, "x": 1.0}
_SETTLE = 'Pass format="edgelist" if each row is an edge'


class Frame(NamedTuple):
    """Where a matrix's values start, and the names of its columns if it has any."""

    first_line: int
    has_row_names: bool
    column_names: list[str] | None


def find_frame(source: Source, head: list[Row], certain: bool) -> Frame | None:
    """Return the frame if the opening rows are those of a matrix, as they must be if ``certain``."""
    header = source.options.header
    rows = head[max(header - 1, 0) :] if header is not None else list(dropwhile(_is_title, head)) or head
    if not rows:
        return None
    top, body = rows[0], rows[1:]
    if not certain and (named_ends(top.cells) or max(len(row.cells) for row in rows) < 3):
        return None
    names = top.cells[: top.width]
    has_header = (
        header if header is not None else not all(map(_is_value, names)) or _counts_columns(top, body)
    )
    if body and header != 0 and (frame := _named_frame(top, body, certain)):
        return frame
    has_row_names = not all(_is_value(row.cells[0]) for row in body)
    if has_row_names and header is None and all(map(_is_value, names[1:])) and top.cells[0]:
        has_header = False
    values = body if has_header else rows
    if not values:
        return None
    width = max(row.width for row in values)
    numbered = _is_numbering([row.cells[0] for row in values]) and (
        len(values[0].cells) == len(values) + 1 or width > SAMPLE_ROWS
    )
    if numbered or (has_header and not top.cells[0]):
        has_row_names = True
    if has_header and has_row_names and width <= len(names):
        names = names[1:]
    frame = Frame(values[0].line, has_row_names, names if has_header else None)
    return frame if certain or _is_matrix(source, frame, values) else None


def read_matrix(source: Source, table: Table, frame: Frame) -> Graph:
    row_names: list[str] = []
    ends, lengths, weighted = array("q"), [], False
    for row in table.rows():
        if row.line < frame.first_line:
            continue
        cells = row.cells[frame.has_row_names :]
        for column, cell in enumerate(cells):
            if cell != "0" and (value := _value(cell, row)):
                ends.extend((len(row_names), column))
                weighted |= value != 1
        row_names.append(row.cells[0] if frame.has_row_names else str(len(row_names)))
        lengths.append((row.line, row.width - frame.has_row_names, len(cells)))
    n_columns = len(frame.column_names) if frame.column_names else max(filled for _, filled, _ in lengths)
    if not frame.column_names and not source.options.bipartite:
        n_columns = max(n_columns, min(len(row_names), lengths[0][2]))
    for line, filled, present in lengths:
        if filled > n_columns or (present < n_columns and table.delimiter):
            raise GraphFormatError(f"this row of the matrix has {filled} values, not {n_columns}.", line)
    source.notes.append(f"read as an adjacency matrix, from line {frame.first_line}")
    if weighted:
        source.notes.append(IGNORED_WEIGHTS)
    return _build(source, frame, np.array(ends, np.int64).reshape(-1, 2).T, row_names, n_columns)


def _build(source: Source, frame: Frame, ends: np.ndarray, row_names: list[str], n_columns: int) -> Graph:
    column_names = frame.column_names or list(map(str, range(n_columns)))
    for names in (row_names, column_names):
        if len(set(names)) < len(names) or "" in names:
            raise GraphFormatError(
                "a name in the matrix is empty or repeated. Give each its own.", frame.first_line
            )
    if source.options.bipartite:
        return from_two_sides(source, ends, row_names, column_names)
    named_twice = frame.has_row_names and frame.column_names
    if len(row_names) != n_columns or (named_twice and set(row_names) != set(column_names)):
        unmatched = sorted(set(row_names) ^ set(column_names))
        example = f", such as {shown(unmatched[0])}" if named_twice else ""
        raise GraphFormatError(
            f"the matrix has {len(row_names):,} rows and {n_columns:,} columns, "
            f"and some do not match{example}. "
            f"It may be cut short. Pass bipartite=True if they are two sides. {_SETTLE}.",
            frame.first_line,
        )
    source.check_vertices(n_columns)
    names = row_names if frame.has_row_names else column_names
    if named_twice:
        positions = {name: position for position, name in enumerate(row_names)}
        ends[1] = np.array([positions[name] for name in column_names])[ends[1]]
    return from_arcs(ends[0], ends[1], n_columns, as_labels(names), source.notes)


def _is_title(row: Row) -> bool:
    return row.width == 1 and not _is_value(row.cells[0])


def _is_value(cell: str) -> bool:
    return cell.lower() in _MARKS or is_number(cell)


def _value(cell: str, row: Row) -> float:
    if (mark := _MARKS.get(cell.lower())) is not None:
        return mark
    if not is_number(cell):
        raise GraphFormatError(f"{shown(cell)} in the matrix is not a number. Put 0 for no edge.", row.line)
    return float(cell.replace(",", "."))


def _is_numbering(names: list[str]) -> bool:
    return len(names) > 2 and any(names == [str(base + i) for i in range(len(names))] for base in (0, 1))


def _counts_columns(top: Row, body: list[Row]) -> bool:
    """Tell whether a row of numbers is the header 0, 1, 2, ... or 1, 2, 3, ... above a matrix."""
    names = top.cells[: top.width]
    return (_is_numbering(names) and len(body) != len(names) - 1) or not top.cells[0]


def _named_frame(top: Row, body: list[Row], certain: bool) -> Frame | None:
    """Return the frame if the names across the top are repeated down the side."""
    side = {row.cells[0] for row in body}
    names = top.cells[: top.width]
    inner = [cell for row in body[:20] for cell in row.cells[1:]]
    if (len(side) < len(body) and len(top.cells) < 4) or sum(map(_is_value, inner)) < 0.6 * len(inner):
        return None
    without_corner = len(body[0].cells) > len(top.cells) and side == set(names)
    if without_corner and (len(names) > 2 or not all(map(is_number, names))):
        return Frame(body[0].line, True, names)
    complete = len(side) == len(names) - 1 or len(names) > 4
    if side <= set(names[1:]) and complete and (certain or not is_number(names[0])):
        return Frame(body[0].line, True, names[1:])
    # A matrix with a flaw should be reported as one, not read as edges between 0 and 1.
    words = set(filter(None, names))
    if any(map(is_measure, words)):
        return None
    for column in range(len(top.cells)):
        if len(top.cells) > 3 and len(words & {row.cell(column) for row in body}) > max(len(words) / 2, 1):
            if column:
                raise GraphFormatError(
                    "the names of the matrix's rows must be in its first column.", top.line
                )
            return Frame(body[0].line, True, names[1:])
    return None


def _is_matrix(source: Source, frame: Frame, rows: list[Row]) -> bool:
    """Decide whether rows of numbers are a matrix rather than edges with weights."""
    width = max(max(row.width, len(row.cells) - 1) for row in rows) - frame.has_row_names
    cells = [
        [row.cell(frame.has_row_names + column) for column in range(min(width, SAMPLE_ROWS))] for row in rows
    ]
    if width < 3 or not all(_is_value(cell) for line in islice(cells, 20) for cell in line):
        return False
    values = np.array([[_is_value(cell) and _value(cell, rows[0]) for cell in line] for line in cells], float)
    binary = bool(np.isin(values, (0, 1)).all())
    size = min(values.shape)
    corner = values[:size, :size]
    symmetric, hollow = np.array_equal(corner, corner.T), not corner.diagonal().any()
    if len(rows) == width:
        if binary or (symmetric and (hollow or width > 4)) or (hollow and width > 4):
            return True
        if hollow or width > 4:
            raise GraphFormatError(
                f'the rows could be edges or an adjacency matrix. {_SETTLE}, or format="adjacency".',
                rows[0].line,
            )
        return False
    index_column = frame.column_names and re.fullmatch(r"[01 ]+", " ".join(frame.column_names[:2]))
    if index_column and width <= 4:
        return False
    return width > 8 or (
        binary and (width > 3 or len(rows) > 3 or frame.has_row_names or bool(source.options.bipartite))
    )

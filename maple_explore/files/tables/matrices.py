"""Adjacency matrices in text or a sheet: whole or one triangle, with or without names."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from maple_explore.files.errors import Ambiguity, GraphFormatError
from maple_explore.files.naming import as_labels, from_values
from maple_explore.files.source import Source, naturals, shown
from maple_explore.files.tables.delimited import SAMPLE_ROWS, Row, Table
from maple_explore.files.tables.support import Support
from maple_explore.graphs.columns import as_number, is_number, named_ends, names_a_total
from maple_explore.graphs.graph import Graph
from maple_explore.graphs.ties import ReadingError

_MARKS = {"": 0.0, "0": 0.0, "1": 1.0, "-": 0.0, ".": 0.0, "false": 0.0, "true": 1.0, "x": 1.0}
# Dashes, and what else fills a diagonal.
_MARKS |= dict.fromkeys("\u2013\u2014", 0.0) | dict.fromkeys(("inf", "*", "/", "\\"), np.nan)
_CORNER = 40


class Frame(NamedTuple):
    """Where a matrix's values are. ``growth`` is 1 or -1 if each row is that much longer than the last."""

    support: Support
    merit: int
    first_line: int
    has_row_names: bool
    column_names: list[str]
    growth: int


def find_frame(source: Source, table: Table, head: list[Row]) -> Frame | None:
    """Try the opening rows with and without titles, a header and row names, and return the best fit."""
    demanded, header = source.options.format == "adjacency", source.options.header
    widest = max((len(row.cells) for row in head), default=0)
    # Below titles, the last of a column of numbers would pass for a matrix of one vertex.
    if (widest < 3 and not demanded) or (widest == 1 and len(head) > 2):
        return None
    if header is None:
        is_title = [
            row.width == 1 or (row.width < widest - 1 and _value(row.cells[0]) is None) for row in head[:5]
        ]
        starts = list(product(range([*is_title, False].index(False) + 1), (False, True)))
    else:
        starts = [(header - 1, True), (header, False)] if header else [(0, False)]
    frames = [
        _weigh(
            source, table, head[start] if has_header else None, body, has_row_names, len(head) < SAMPLE_ROWS
        )
        for (start, has_header), has_row_names in product(starts, (False, True))
        if (body := head[start + has_header :])
    ]
    best = max(filter(None, frames), key=lambda frame: frame[:2], default=None)
    return best if best and (best.support or demanded) else None


def _value(cell: str) -> float | None:
    mark = _MARKS.get(cell.lower())
    return as_number(cell) if mark is None else mark


def _weigh(
    source: Source, table: Table, top: Row | None, body: list[Row], named: bool, whole: bool
) -> Frame | None:
    side = [row.cells[0] for row in body] if named else []
    names, widths = top.cells[: top.width] if top else [], [row.width - named for row in body]
    corner = None
    if top and named and max(widths) < len(names) and (names[0] not in side or names[0] in names[1:]):
        corner, *names = names
    width = len(names) or max(*widths, min(len(body), len(body[0].cells) - named - (not table.delimiter)))
    block = [
        [_value(row.cell(named + column)) for column in range(min(width, _CORNER))] for row in body[:_CORNER]
    ]
    values = np.array(block, float)
    flaws = np.array([[value is None for value in row] for row in block], bool)
    if (
        not width
        or flaws.mean() > 0.4
        or (len(body) > 1 and flaws[:, 0].all())
        or (not top and flaws[0].all())
    ):
        return None
    square = values[: min(values.shape), : min(values.shape)]
    is_binary = not flaws.any() and bool(np.isin(np.nan_to_num(values), (0, 1)).all())
    is_symmetric = np.array_equal(square, square.T, equal_nan=True)
    is_hollow, has_fractions = not np.nan_to_num(square.diagonal()).any(), np.any(values != values.round())
    is_square = len(body) == width if whole else len(body) <= width
    growth = _growth(table, body, widths) if len(body) > 3 - named else 0
    are_distinct = all(len(set(labels)) == len(labels) and "" not in labels for labels in (side, names))
    in_both = len(set(side) & set(names))
    # Numbers before the rows are their names if they count, or if the rest is plainly a matrix.
    is_counted = bool(numbers := naturals(side)) and (numbers == sorted(numbers) or (is_hollow and width > 4))

    if top and all(cell and _value(cell) is not None for cell in top.cells[: max(top.width, 2)]):
        is_plain = is_binary or (width > 3 and (named or is_symmetric or is_hollow or width > 8))
        is_sound = is_square and are_distinct and width > 2 and not flaws.any()
        are_repeated = is_sound and is_plain and side == names[: len(side)]
    else:
        is_sound = (are_distinct or width > 2) and len(side) <= width + 2 and flaws.mean() <= 0.25
        is_sound &= not (top and width < 5 and all(map(is_number, top.cells[:2])))  # A few edges, by chance.
        are_repeated = is_sound and in_both > max(min(len(side), width) / 2, 1)
    if are_repeated:
        support, is_binary = Support.CLEAR, True
    elif (
        not are_distinct
        or width < 3
        or flaws.any()
        or (
            side and all(map(is_number, side)) and corner != "" and not (is_counted and (is_square or growth))
        )
    ):
        support = Support.NONE
    elif growth:
        has_diagonal = len({row.cell(named if growth < 0 else row.width - 1) for row in body}) == 1
        # A list of neighbours names none three times.
        has_zeros = any(row.cells.count("0") > 2 for row in body)
        support = Support.CLEAR if is_binary or has_fractions or has_diagonal or has_zeros else Support.LIKELY
    elif names and named_ends(names) and not (is_square and (is_binary or is_symmetric or width > 8)):
        support = Support.NONE
    elif is_square:
        is_clear = (
            is_binary
            or (is_symmetric and (is_hollow or has_fractions))
            or (width > 4 and (is_symmetric or is_hollow))
        )
        support = Support.CLEAR if is_clear else Support.LIKELY if is_hollow or width > 4 else Support.NONE
    elif is_binary and values.any() and (width > 3 or len(body) > 3 or named or source.options.bipartite):
        support = Support.CLEAR
    elif width > 8 or (corner == "" and not any(map(is_number, side))):
        support = Support.CLEAR if source.options.bipartite else Support.LIKELY
    else:
        support = Support.NONE
    merit = 8 * are_repeated + 4 * (is_square or bool(growth)) + is_binary + is_symmetric
    merit += sum(naturals(axis) == list(range(1, max(len(axis), 3) + 1)) for axis in (side, names))
    merit += (are_repeated and side == names) - 4 * (not are_distinct)
    return Frame(support, merit - 4 * bool(flaws.any()), body[0].line, named, names, growth)


def _growth(table: Table, body: list[Row], widths: list[int]) -> int:
    is_indented = len(set(widths)) == 1 and widths[0] == len(body) + 1 == body[0].width
    if is_indented and all(not any(row.cells[:at]) and row.cell(at) for at, row in enumerate(body, 1)):
        return -1  # Above the diagonal, so its last row is blank.
    if all(all(row.cells[: row.width]) for row in body):
        if widths[0] <= 1 and widths == list(range(widths[0], widths[0] + len(body))):
            return 1
        is_cut = table.delimiter and len(body[-1].cells) < len(body[0].cells)
        if is_cut and widths == list(range(widths[0], widths[0] - len(body), -1)):
            return -1 if widths[-1] <= 1 or len(body) > _CORNER else 0
    return 0


def read_matrix(source: Source, table: Table, frame: Frame) -> Graph:
    rows, across = list(_numeric_rows(table, frame)), frame.column_names
    down = [row.cells[0] for row, _ in rows] if frame.has_row_names else []
    n_columns = len(across) or max(len(values) for _, values in rows)
    source.check_memory(8 * (len(rows) + 1) * (n_columns + 1))
    if not across and not frame.growth and not source.options.bipartite:
        n_columns = max(n_columns, min(len(rows), len(rows[0][0].cells) - frame.has_row_names))
    matrix = np.zeros((len(rows), n_columns))
    for position, (row, values) in enumerate(rows):
        is_short = len(row.cells) - frame.has_row_names < n_columns and table.delimiter and not frame.growth
        if len(values) > n_columns or is_short:
            raise GraphFormatError(
                f"this row of the matrix has {len(values)} values, not {n_columns}.", row.line
            )
        start = n_columns - len(values) if frame.growth < 0 else 0
        matrix[position, start : start + len(values)] = values
    source.notes.append(f"read as an adjacency matrix, from line {frame.first_line}")
    if frame.growth:
        matrix, down, across = _mirrored(source, matrix, down, across, frame.growth)
    # Margins of totals are no vertices.
    for _ in range(2):
        if down and names_a_total(down[-1]) and np.allclose(matrix[-1], np.nansum(matrix[:-1], axis=0)):
            source.notes.append(f"took {shown(down[-1])} as a total")
            matrix, down = matrix[:-1], down[:-1]
        matrix, down, across = matrix.T, across, down
    try:
        return _build(source, matrix, down, across, frame.first_line)
    except ReadingError as error:
        for position, (row, values) in enumerate(rows if source.options.threshold is None else ()):
            for column in np.flatnonzero(np.isnan(values)):
                if column != position:
                    cause = f"{shown(row.cells[frame.has_row_names + column])} in the matrix is not a number"
                    raise GraphFormatError(
                        f"{cause}. Put 0 for no edge, or pass threshold=.", row.line
                    ) from error
        raise


def _numeric_rows(table: Table, frame: Frame) -> Iterator[tuple[Row, np.ndarray]]:
    for row in table.rows():
        if row.line >= frame.first_line:
            cells = row.cells[frame.has_row_names : row.width]
            values = [0.0 if cell == "0" else _value(cell) for cell in cells]
            if None in values:
                cause = f"{shown(cells[values.index(None)])} in the matrix is not a number"
                raise GraphFormatError(
                    f"{cause}. Put 0 for no edge, and names in the first column.", row.line
                )
            yield row, np.array(values, float)


def _mirrored(
    source: Source, half: np.ndarray, down: list[str], across: list[str], growth: int
) -> tuple[np.ndarray, list[str], list[str]]:
    """Complete a triangle, which may lack its diagonal, and with it a row or a column."""
    lower, down, across = (half, down, across) if growth > 0 else (half[::-1, ::-1], down[::-1], across[::-1])
    n_rows, n_columns = lower.shape
    diagonal = np.unique(lower.diagonal())
    if down and across and down[0] != across[0] and down[:-1] == across[1:]:  # As R prints distances.
        down = across = [across[0], *down]
    elif not down and not across and len(diagonal) > 1:
        source.doubt("took the triangle to lack its diagonal; write the whole matrix if it has one")
        n_rows += 1
    elif not down and not across and diagonal[0] == 1 and np.isin(lower, (0, 1)).all():
        source.doubt(
            "took the ones that end each row as the diagonal; write the whole matrix if they are ties"
        )
    size = max(n_rows, n_columns, len(down))
    if size > len(lower) + 1:
        raise GraphFormatError(f"the triangle has {len(lower):,} of {size:,} rows. It may be cut short.")
    whole = np.zeros((size, size))
    whole[size - len(lower) :, :n_columns] = lower
    whole += np.tril(whole, -1).T
    if any(0 < len(names) < size for names in (down, across)):
        down = across = max(down, across, key=len)
    return whole[::growth, ::growth], down[::growth], across[::growth]


def _build(source: Source, matrix: np.ndarray, down: list[str], across: list[str], line: int) -> Graph:
    if any(len(set(names)) < len(names) or "" in names for names in (down, across)):
        raise GraphFormatError("a name in the matrix is empty or repeated. Give each its own.", line)
    if source.options.bipartite:
        return from_values(source, matrix, down or range(len(matrix)), across or range(matrix.shape[1]))
    if down and across and set(down) != set(across) and len(down) == len(across):
        across = _respelled(source, down, across)
    unmatched = sorted(set(down) ^ set(across)) if down and across else []
    if unmatched or len(matrix) != matrix.shape[1]:
        example = f", and some do not match, such as {shown(unmatched[0])}" if unmatched else ""
        size = f"{len(matrix):,} rows and {matrix.shape[1]:,} columns"
        cause = f"the matrix has {size}{example}. It may be cut short"
        # Rows and columns with mostly the same names are one side, and one of the names is wrong.
        if 2 * len(set(down) & set(across)) > len(down):
            raise GraphFormatError(f"{cause}. Give rows and columns the same names.", line)
        edges = [] if source.options.format else [("edges", {"format": "edgelist"})]
        raise Ambiguity(cause, line, ("two sides", {"bipartite": True}), *edges)
    if down and across:
        positions = {name: position for position, name in enumerate(across)}
        matrix = matrix[:, [positions[name] for name in down]]
    labels = as_labels(down or across) or range(len(matrix))
    return from_values(source, matrix, labels, labels)


def _respelled(source: Source, down: list[str], across: list[str]) -> list[str]:
    """Return the row names if the column names are what R makes of them: V1 or X1 for 1, a.b for a b."""
    for row, column in zip(down, across, strict=True):
        dotted = "".join(letter if letter.isalnum() or letter == "_" else "." for letter in row)
        if column not in (dotted, f"X{dotted}", f"V{row}", f"[,{row[1:-2]}]"):
            return across
    source.notes.append("took the columns for the rows' vertices, under the names that R gives them")
    return down

"""Finding where a table's edges start, and which two columns hold their ends."""

import re
from collections import Counter
from itertools import combinations, pairwise, takewhile
from typing import NamedTuple

from maple_explore.files.errors import GraphFormatError
from maple_explore.files.source import Source, is_natural, naturals, shown
from maple_explore.files.tables.delimited import SPACE, Row, Table
from maple_explore.graphs.columns import (
    is_measure,
    is_number,
    named_ends,
    names_an_attribute,
    sounds_like_a_heading,
)

_MAX_HEADER_ROWS = 20


class Layout(NamedTuple):
    above: list[Row]
    header: Row | None
    body: list[Row]
    columns: tuple[int, int]
    # Whether the caller or the file said which rows and columns hold the edges.
    rows_known: bool
    columns_known: bool


def is_standard_header(cells: list[str]) -> bool:
    ends = named_ends(cells)
    return bool(ends and [cells[column].lower() for column in ends] == ["source", "target"])


def find_layout(source: Source, table: Table, head: list[Row]) -> Layout:
    """Decide from the opening rows, and note each one that is not taken as an edge."""
    commented = _commented_header(table)
    start = source.options.header
    if start is None:
        start = 0 if commented else _HeaderSearch(source, table, head).rows_above_edges()
    above, body = head[:start], head[start:]
    header = above[-1] if above and above[-1].width > 1 else None
    for row in above:
        source.notes.append(f"took line {row.line} as a {'header' if row is header else 'title'}: {row}")
    if header and body and not _fits(header, body, table):
        header = None
    headings = _aligned(header, body) if header else commented
    named = named_ends(headings)
    columns = _requested_columns(source, headings, head) or named or _first_columns(headings, body)
    columns_known = bool(source.options.columns or named)
    if not columns_known:
        if (
            header
            and len(headings) > 2
            and any(names_an_attribute(Row(0, headings).cell(column)) for column in columns)
        ):
            raise GraphFormatError(
                f"the header {header} lacks a column of vertices. Pass columns=.", header.line
            )
        _refuse_better_columns(body, columns)
    rows_known = source.options.header is not None or bool(
        commented or (header and is_standard_header(headings))
    )
    return Layout(above, header and Row(header.line, headings), body, columns, rows_known, columns_known)


def _commented_header(table: Table) -> list[str]:
    for _, line in table.opening_comments[-1:]:
        text = line.lstrip("#%/").strip()
        cells = text.split(table.delimiter) if table.delimiter in text.replace(SPACE, "") else text.split()
        if named_ends(cells) == (0, 1):
            return cells
    return []


def _fits(header: Row, body: list[Row], table: Table) -> bool:
    """Tell a header from a title whose words spaces have split."""
    return (
        table.delimiter != SPACE
        or header.width <= max(row.width for row in body)
        or bool(named_ends(header.cells[:2]))
    )


def _counts_rows(body: list[Row], column: int) -> bool:
    numbers = naturals([row.cell(column) for row in body])
    return bool(numbers) and numbers == sorted(set(numbers))


def _aligned(header: Row, body: list[Row]) -> list[str]:
    """Return the headings, shifted if the row names that R writes have none."""
    shifted = body and all(row.width == len(header.cells) + 1 for row in body)
    if shifted and [row.cells[0] for row in body] == [str(number + 1) for number in range(len(body))]:
        return ["", *header.cells]
    return header.cells


def _requested_columns(source: Source, headings: list[str], head: list[Row]) -> tuple[int, int] | None:
    if source.options.columns is None:
        return None
    positions = []
    for column in source.options.columns:
        if isinstance(column, str) and column not in headings:
            known = ", ".join(map(shown, headings[:12])) or "none; pass header=True if the first row has them"
            raise GraphFormatError(f"no column is called {column!r}. The headings are {known}.")
        positions.append(headings.index(column) if isinstance(column, str) else int(column))
        if head and all(len(row.cells) <= positions[-1] for row in head):
            raise GraphFormatError(f"there is no column {column}. Columns count from 0.", head[0].line)
    if positions[0] == positions[1]:
        raise GraphFormatError("columns= names the same column twice.")
    return positions[0], positions[1]


def _first_columns(headings: list[str], body: list[Row]) -> tuple[int, int]:
    """Return the first two columns that are not empty, a row counter or a weight."""
    filled = sorted({column for row in body for column, cell in enumerate(row.cells) if cell})
    titles = dict(enumerate(headings))
    candidates = [column for column in filled if not names_an_attribute(titles.get(column, ""))]
    if headings and len(candidates) > 2 and _counts_rows(body, candidates[0]):
        title = titles.get(candidates[0], "").lower()
        if re.fullmatch(r"|#|id|index|row|no\.?|nr\.?|edge.?(id)?|unnamed: 0", title):
            del candidates[0]
    first, second, *_ = candidates if len(candidates) > 1 else filled if len(filled) > 1 else (0, 1)
    return first, second


def _refuse_better_columns(body: list[Row], columns: tuple[int, int]) -> None:
    """Refuse two columns without a name in common if another two have some, as in ``Ann,knows,Bob``."""
    width = min(max((row.width for row in body), default=0), 12)
    values = [{row.cell(column) for row in body} - {""} for column in range(max(width, max(columns) + 1))]
    first, second = (values[column] for column in columns)
    if not first.isdisjoint(second) or all(map(is_natural, first | second)):
        return
    for pair in combinations(range(width), 2):
        shared = values[pair[0]] & values[pair[1]]
        if shared and (not all(map(is_measure, shared)) or (pair[0] == columns[0] and len(second) == 1)):
            raise GraphFormatError(
                f"it is unclear which columns of {body[0]} hold the vertices. Pass columns={pair} or "
                f"columns={columns}; if names contain spaces, quote them or pass delimiter=.",
                body[0].line,
            )


class _HeaderSearch:
    """Decides how many opening rows are titles or a header."""

    def __init__(self, source: Source, table: Table, head: list[Row]) -> None:
        self._source, self._table, self._head = source, table, head
        self._counts = Counter(cell for cells in {tuple(row.cells) for row in head} for cell in set(cells))

    def _recurs(self, row: Row, columns: tuple[int, int] = (0, 1)) -> bool:
        """Tell whether an end of the row is a vertex of another, which makes the row an edge."""
        return any(row.cell(column) and self._counts[row.cell(column)] > 1 for column in columns)

    def rows_above_edges(self) -> int:
        counted = any("Nodes:" in line for _, line in self._table.opening_comments)
        if counted and self._head and all(map(is_natural, filter(None, self._head[0].cells))):
            return 0
        if start := self._after_named_header() or self._before_integers():
            return start
        start = self._after_titles()
        return start + (
            start < len(self._head) and self._is_header(self._head[start], self._head[start + 1 :])
        )

    def _after_named_header(self) -> int:
        wanted = [column for column in self._source.options.columns or () if isinstance(column, str)]
        for position, row in enumerate(self._head[:_MAX_HEADER_ROWS]):
            if wanted and set(wanted) <= set(row.cells):
                return position + 1
            ends = named_ends(row.cells)
            if ends and self._is_named_header(row, ends, position):
                return position + 1
            if (
                row.width > 1
                and self._recurs(row)
                and not re.search(r"\s|:", "".join(row.cells))
                and row.width < 4
            ):
                break
        return 0

    def _is_named_header(self, row: Row, ends: tuple[int, int], position: int) -> bool:
        body = self._head[position + 1 :]
        if self._table.delimiter == SPACE and body and row.width > 2 * body[-1].width:
            return False  # A sentence with "from" and "to" in it.
        if is_standard_header(row.cells):
            return True
        # Words in the first row that recur as vertices are reported later, as ambiguous.
        may_recur = position == 0 and len(row.cells[ends[0]]) > 1
        if (self._recurs(row, ends) and not may_recur) or any(map(is_number, row.cells)):
            return False
        # "v1 v2" heads a table unless other rows hold v3, and "u v" unless they hold letters too.
        shapes = {_shape(row.cells[column]) for column in ends} - set(row.cells)
        return not any(
            _shape(other.cell(column)) in shapes
            for other in self._head
            if other.cells != row.cells
            for column in ends
        )

    def _before_integers(self) -> int:
        """Count the rows of words above rows whose first two cells are all integers."""
        opening = list(takewhile(lambda row: not _starts_with_integers(row), self._head))
        body = self._head[len(opening) :]
        if (
            not body
            or len(opening) > _MAX_HEADER_ROWS
            or not all(_starts_with_integers(row) or row.width == 1 for row in body)
        ):
            return 0
        if not opening or len(opening) > max(len(body), 2):
            return 0
        last = opening[-1]
        is_words = not any(map(is_number, last.cells[:2])) or ":" in last.cells[0]
        return len(opening) if is_words or last.width != body[0].width or not last.cells[0] else 0

    def _after_titles(self) -> int:
        """Count the opening rows that are one cell, or that a blank line parts from rows of another width."""
        head = self._head[:_MAX_HEADER_ROWS]
        start = 0
        for row, following in pairwise(head):
            set_apart = following.line > row.line + 1 and row.width != self._head[-1].width
            if sum(map(bool, row.cells)) > 1 and not (set_apart and not self._recurs(row)):
                break
            start += 1
        return start if start < len(head) - 1 or (head and head[-1].width > 1) else 0

    def _is_header(self, row: Row, body: list[Row]) -> bool:
        if not body or row.width < 2:
            return False
        cells = row.cells[: row.width]
        if not cells[0] and all(other.cells[0] for other in body):
            return True
        if all(map(is_natural, cells)):
            # Counts, or the numbers that pandas gives to columns, above rows of names.
            return len(body) > 1 and not any(is_number(cell) for other in body for cell in other.cells[:2])
        if any(map(is_measure, cells)):
            return False
        for column, cell in enumerate(cells):
            below = [other.cell(column) for other in body if other.cell(column)]
            if cell and below and all(map(is_measure, below)) and (column > 1 or not self._recurs(row)):
                return True
        ends = list(filter(None, cells))[:2]
        if self._recurs(row) or len(ends) < 2:
            return False
        paired = (
            ends[0][:-1] == ends[1][:-1]
            and ends[0][-1] + ends[1][-1] in ("12", "AB", "ab")
            and len(ends[0]) > 2
        )
        if "".join(ends).lower() in ("ab", "xy"):
            return all(len(cell) > 1 for other in body for cell in other.cells[:2])
        if paired:
            return not any(cell.startswith(ends[0][:-1]) for other in body for cell in other.cells[:2])
        return all(map(sounds_like_a_heading, ends))


def _starts_with_integers(row: Row) -> bool:
    return row.width > 1 and is_natural(row.cells[0]) and is_natural(row.cells[1])


def _shape(cell: str) -> str:
    return "letter" if len(cell) == 1 and cell.isalpha() else re.sub(r"\d+|(?<=[ _])\w$", "0", cell)

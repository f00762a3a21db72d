"""Finding where a table's edges start, and what its columns are called."""

import re
from collections import Counter
from itertools import pairwise, takewhile
from typing import NamedTuple

from maple_explore.files.errors import GraphFormatError
from maple_explore.files.source import Source, is_natural, shown
from maple_explore.files.tables.delimited import SPACE, Row, Table, TextTable
from maple_explore.graphs.columns import (
    are_paired,
    hints_at_an_attribute,
    is_measure,
    is_number,
    named_ends,
    names_two_ends,
    paired_columns,
    sounds_like_a_heading,
)
from maple_explore.graphs.evidence import Evidence

_MAX_HEADER_ROWS = 20


class Layout(NamedTuple):
    """``body`` holds the opening rows of edges, and ``sample`` the cells of rows from all over."""

    above: list[Row]
    header: Row | None
    headings: list[str]
    body: list[Row]
    sample: list[list[str]]
    evidence: Evidence
    # Whether the caller or the file said which rows hold the edges.
    rows_known: bool
    columns: tuple[int, int] = (0, 1)


def is_standard_header(cells: list[str]) -> bool:
    ends = named_ends(cells)
    return bool(ends and [cells[column].lower() for column in ends] == ["source", "target"])


def find_layout(source: Source, table: Table, head: list[Row]) -> Layout:
    commented, start = _commented_header(source, table, head)
    if source.options.header is not None:
        start = source.options.header
    elif not commented or (head and is_standard_header(head[0].cells) and not _counts_nodes(table)):
        search = _HeaderSearch(source, table, head)
        start = search.rows_above_edges()
        commented = commented if not start else []
        if n_odd := search.rows_unlike_edges(start):
            source.doubt(f"took {head[start]} as an edge; pass header={start + n_odd} if it is a title")
    above, body = head[:start], head[start:]
    sample = table.sample(body[0].line) if body else []
    header = above[-1] if above and above[-1].width > 1 else None
    if header and body and ((commented and source.options.header is None) or not _fits(header, body, table)):
        header = None
    headings = _aligned(header, sample) if header else commented
    weight = source.options.weight
    if isinstance(weight, str) and not headings and f"'{weight}': ".encode() in source.data:
        weight = 2  # The splitter puts it there, from networkx's dict of attributes.
    evidence = Evidence(sample, headings, None if weight is None else column_position(weight, headings, body))
    rows_known = source.options.header is not None or bool(commented or is_standard_header(headings))
    return Layout(above, header and Row(header.line, headings), headings, body, sample, evidence, rows_known)


def column_position(column: int | str, headings: list[str], body: list[Row]) -> int:
    if isinstance(column, str) and column not in headings:
        known = ", ".join(map(shown, headings[:12])) or "none; pass header=True if the first row has them"
        raise GraphFormatError(f"no column is called {column!r}. The headings are {known}.")
    position = headings.index(column) if isinstance(column, str) else int(column)
    if body and position >= max(len(headings), *(len(row.cells) for row in body)):
        raise GraphFormatError(f"there is no column {column}. Columns count from 0.", body[0].line)
    return position


def _commented_header(source: Source, table: Table, head: list[Row]) -> tuple[list[str], int]:
    """Return the headings in one of the last opening comments, and the number of titles above it."""
    leading = [number for number, _ in table.opening_comments if not head or number < head[0].line]
    for number, line in table.opening_comments[:-5:-1]:
        text = re.sub(r"(?i)^(columns|fields|format):", "", line.lstrip("#%/").strip(" "))
        is_delimited = table.delimiter in text.replace(SPACE, "")
        pieces = text.split(table.delimiter) if is_delimited else re.findall(r'"[^"]*"|\S+', text)
        cells = [piece.strip(' "') for piece in pieces]
        if [number] == leading[-1:] and named_ends(cells) == (0, 1):
            return cells, 0
        body = [row for row in head if row.line > number]
        if not body or len(cells) != len(body[-1].cells):
            continue
        titles, search = head[: -len(body)], _HeaderSearch(source, table, body)
        pair = named_ends(cells) or paired_columns(cells)
        if is_delimited:
            is_header = bool(pair) or search.is_header(Row(number, cells), body)
        else:  # Words between spaces may be a sentence, unless the rows bear them out.
            is_header = bool(pair and Evidence([row.cells for row in body], []).likeness(pair) > 2)
        are_titles = all(map(_HeaderSearch(source, table, head).is_title, titles))
        is_guess = not is_header and [number] == leading[-1:] and search.may_head(line, cells)
        if (is_header or is_guess) and are_titles and not search.rows_above_edges():
            if is_guess:
                source.doubt(f'took {shown(line)} as a header; pass comments="" if it is an edge')
            if isinstance(table, TextTable):
                table.accept_comment(number)
            return cells, len(titles)
    return [], 0


def _counts_nodes(table: Table) -> bool:
    return any("Nodes:" in line for _, line in table.opening_comments)


def _fits(header: Row, body: list[Row], table: Table) -> bool:
    """Tell a header from a title that the delimiter has split."""
    if named_ends(header.cells[:2]):
        return True
    is_too_wide = table.delimiter == SPACE and header.width > max(row.width for row in body)
    is_short = len(header.cells) < min(row.width for row in body)
    return not is_too_wide and not (
        is_short and _is_prose(header, table) and not names_two_ends(header.cells)
    )


def _is_prose(row: Row, table: Table) -> bool:
    is_split = table.delimiter == SPACE and any(cell.isalpha() for cell in row.cells)
    return is_split or any(len(cell.split()) > 2 for cell in row.cells)


def _aligned(header: Row, sample: list[list[str]]) -> list[str]:
    """Return the headings, shifted if the row names that R writes have none."""
    if sample and all(len(cells) == len(header.cells) + 1 for cells in sample):
        evidence = Evidence(sample, [])
        is_numbered = evidence[0].cells == [str(number + 1) for number in range(len(sample))]
        if all(cells[-1] for cells in sample) and (
            is_numbered or (evidence[0].never_repeats and 0 not in evidence.verdict().pairs[0])
        ):
            return ["", *header.cells]
    return header.cells


class _HeaderSearch:
    """Decides how many opening rows are titles or a header."""

    def __init__(self, source: Source, table: Table, head: list[Row]) -> None:
        self._source, self._table, self._head = source, table, head
        self._counts = Counter(cell for cells in {tuple(row.cells) for row in head} for cell in set(cells))

    def _recurs(self, row: Row, columns: tuple[int, int] = (0, 1)) -> bool:
        """Tell whether an end of the row is a vertex of another, which makes the row an edge."""
        return any(row.cell(column) and self._counts[row.cell(column)] > 1 for column in columns)

    def may_head(self, comment: str, cells: list[str]) -> bool:
        """Tell whether a line such as ``#Lender,Borrower``, which could be an edge, names no vertex."""
        is_doubtful = self._source.options.comments is None and re.match(r"[#%]\w", comment)
        has_names = not any(is_natural(row.cell(1)) or row.cell(1)[:1] in "#%" for row in self._head)
        return bool(is_doubtful) and has_names and len(self._head) > 8 and not self._recurs(Row(0, cells))

    def is_title(self, row: Row) -> bool:
        """Tell whether a row is one cell, or words of another number than the table's that occur once."""
        if sum(map(bool, row.cells)) == 1:
            return True
        widths = {other.width for other in self._head[len(self._head) // 2 :]}
        is_alone = len(self._head) > 5 and not self._recurs(row)
        return is_alone and row.width not in widths and len(widths) == 1 and _is_prose(row, self._table)

    def rows_above_edges(self) -> int:
        if (
            _counts_nodes(self._table)
            and self._head
            and all(map(is_natural, filter(None, self._head[0].cells)))
        ):
            return 0
        if start := self._after_named_header() or self._before_integers():
            return start
        start = self._after_titles()
        return start + (
            start < len(self._head) and self.is_header(self._head[start], self._head[start + 1 :])
        )

    def rows_unlike_edges(self, start: int) -> int:
        """Count the rows from ``start`` on that name no vertex again, and have a word above figures."""
        later = self._head[(start + len(self._head)) // 2 :]

        def is_odd(row: Row) -> bool:
            return not self._recurs(row) and any(
                cell and not is_measure(cell) and all(is_number(other.cell(column)) for other in later)
                for column, cell in enumerate(row.cells)
            )

        return len(list(takewhile(is_odd, self._head[start : start + 2]))) if len(later) > 2 else 0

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
            if not self.is_title(row) and not (set_apart and not self._recurs(row)):
                break
            start += 1
        return start if start < len(head) - 1 or (head and head[-1].width > 1) else 0

    def is_header(self, row: Row, body: list[Row]) -> bool:
        if not body or row.width < 2:
            return False
        cells = row.cells[: row.width]
        if not cells[0] and all(other.cells[0] for other in body):
            return True
        if all(map(is_natural, cells)):
            # Counts, or the numbers that pandas gives to columns, above rows of names.
            return len(body) > 1 and not any(is_number(cell) for other in body for cell in other.cells[:2])
        columns = [list(filter(None, (other.cell(column) for other in body))) for column in range(len(cells))]
        are_measures = [bool(below) and all(map(is_measure, below)) for below in columns]
        # A figure above figures is data, unless more words stand above figures.
        n_words = sum(
            flag and bool(cell) and not is_measure(cell)
            for cell, flag in zip(cells, are_measures, strict=True)
        )
        n_figures = sum(
            is_measure(cell) and any(map(is_measure, below))
            for cell, below in zip(cells, columns, strict=True)
        )
        if n_figures and n_figures >= n_words:
            return False
        # A first weight may be a word, but the ends of a header are no vertices.
        if (
            self._recurs(row, (0, 0))
            and self._recurs(row, (1, 1))
            and not any(map(hints_at_an_attribute, cells))
            and not (are_paired(cells[0], cells[1]) and re.fullmatch("[a-z]", row.cell(2)))
        ):
            return False
        for column, cell in enumerate(cells):
            if cell and are_measures[column] and (column > 1 or not self._recurs(row)):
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
        if all(map(sounds_like_a_heading, ends)):
            return True
        return not any(self._counts[cell] > 1 for cell in cells) and _stands_out(cells, columns)


def _stands_out(cells: list[str], columns: list[list[str]]) -> bool:
    """Tell whether words that occur nowhere else head their columns, by their sense or their form."""
    forms = [set(map(_form, below)) for below in columns]
    is_unlike = [_form(cell) not in usual for cell, usual in zip(cells, forms, strict=True)]
    if paired_columns(cells) and any(is_unlike):
        return True
    if len(columns[0]) < 8:
        return False
    has_category = any(4 * len(set(below)) <= len(below) for below in columns)
    return sum(is_unlike) > 1 or (len(cells) > 2 and (has_category or any(map(hints_at_an_attribute, cells))))


def _form(cell: str) -> tuple[bool, bool]:
    return cell[:1].isupper(), cell[-1:].isdigit()


def _starts_with_integers(row: Row) -> bool:
    return row.width > 1 and is_natural(row.cells[0]) and is_natural(row.cells[1])


def _shape(cell: str) -> str:
    return "letter" if len(cell) == 1 and cell.isalpha() else re.sub(r"\d+|(?<=[ _])\w$", "0", cell)

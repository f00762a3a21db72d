"""Matrices whose zeros and ones have nothing between them, as in the row 0110."""

import re
from collections.abc import Iterator
from itertools import pairwise

from maple_explore.files.tables.delimited import SAMPLE_ROWS, Row, Table
from maple_explore.files.tables.matrices import Frame
from maple_explore.files.tables.support import Support

_BITS = re.compile("[01]+")
_MAX_TITLES = 3


class PackedTable(Table):
    """A table with a cell for each digit of its last column, from some line on."""

    def __init__(self, table: Table, frame: Frame) -> None:
        self.delimiter, self.opening_comments = table.delimiter, table.opening_comments
        self._table, self.frame = table, frame

    def rows(self) -> Iterator[Row]:
        for row in self._table.rows():
            if row.line >= self.frame.first_line:
                yield Row(row.line, [*row.cells[: row.width - 1], *row.cells[row.width - 1]])


def find_packed(table: Table, head: list[Row]) -> PackedTable | None:
    """Return the table unpacked if its opening rows, after any titles, each end in a run of 0 and 1."""
    width = head[-1].width if head else 0
    fits = [row.width == width <= 2 and bool(_BITS.fullmatch(row.cells[width - 1])) for row in head]
    body = head[len(fits) - [*reversed(fits), False].index(False) :]
    longest = max((len(row.cells[width - 1]) for row in body), default=0)
    if body and body[0].cells[0] == str(longest):  # A line with the size, such as 10.
        del body[0]
    if min(len(body), longest) < 3 or len(head) - len(body) > _MAX_TITLES:
        return None
    is_square = len(body) == longest or SAMPLE_ROWS <= len(head) <= longest
    has_names = is_square and not all(_BITS.fullmatch(row.cells[0]) for row in body)
    if width > 1 and not has_names:
        return None
    steps = {len(lower.cells[width - 1]) - len(upper.cells[width - 1]) for upper, lower in pairwise(body)}
    growth = steps.pop() if steps in ({1}, {-1}) else 0
    # Names before the digits could also be edges to vertices such as 0110.
    support = Support.FAINT if width > 1 else Support.CLEAR
    return PackedTable(table, Frame(support, 0, body[0].line, width > 1, [], growth))

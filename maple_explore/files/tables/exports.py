"""What other programs add to a table of edges: a final row of totals, or both ends in one cell."""

import re
from collections.abc import Iterator

from maple_explore.files.source import Source
from maple_explore.files.tables.delimited import Row, Table
from maple_explore.graphs.columns import is_measure, named_ends, names_a_total


def drop_total(source: Source, table: Table) -> None:
    """Leave out a last row that holds only figures, after a word such as Total or in place of the ends."""
    last = table.last_cells()
    figures = [cell for cell in last if cell not in ("", "-") and not names_a_total(cell)]
    words = set(filter(names_a_total, last))
    if not last or not all(map(is_measure, figures)) or (not words and any(last[:2])):
        return
    earlier = [cells for cells in table.sample()[1:] if cells != last]
    if not earlier or not words.isdisjoint(cell for cells in earlier for cell in cells):
        return
    if words or any(earlier[-1][:2]):
        table.drop_last()
        remark = f"took the last row, {Row(0, last)}, as a total"
        is_like_an_edge = [is_measure(cell) for cell in last] == [is_measure(cell) for cell in earlier[-1]]
        has_two_ends = all(last[:2]) and not all(map(names_a_total, last[:2]))
        (source.doubt if is_like_an_edge and has_two_ends else source.notes.append)(remark)


def with_split_names(source: Source, table: Table, head: list[Row]) -> Table:
    """Give Cytoscape's table of edges, whose names read ``a (kind) b``, columns for the two ends."""
    for position, top in enumerate(head[:5]):
        for heading in ("shared name", "name"):
            if heading in top.cells and not named_ends(top.cells):
                split = _SplitNames(table, top, top.cells.index(heading))
                if (body := head[position + 1 :]) and all(map(split.ends, body)):
                    source.notes.append(f"took the two ends of each edge from the column {heading!r}")
                    return split
    return table


class _SplitNames(Table):
    def __init__(self, table: Table, header: Row, column: int) -> None:
        self.delimiter, self.opening_comments = table.delimiter, table.opening_comments
        self._table, self._header, self._column = table, header, column

    def ends(self, row: Row) -> list[str]:
        name = row.cell(self._column)
        kinds = [f" ({cell}) " for cell in row.cells if cell and f" ({cell}) " in name]
        parts = name.split(kinds[0]) if kinds else re.split(r" \([^()]*\) ", name)
        return parts if len(parts) == 2 else []

    def rows(self) -> Iterator[Row]:
        for row in self._table.rows():
            cells = [row.cell(column) for column in range(self._header.width)]
            yield Row(row.line, cells + (["source", "target"] if row == self._header else self.ends(row)))

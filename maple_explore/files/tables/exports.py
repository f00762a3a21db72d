"""What other programs add to a table of edges: final rows of totals, or ends that have no columns."""

import math
import re
from collections.abc import Callable, Iterator

from maple_explore.files.source import Source
from maple_explore.files.tables.delimited import Row, Table
from maple_explore.graphs.columns import as_number, is_measure, named_ends, names_a_total

_SUMMARY = re.compile(r"(?i)(grand |sub)?total|sum|average|mean|count|gesamt|overall|\(\d+ rows?\)")
_MAX_TOTALS = 4


def drop_totals(source: Source, table: Table) -> None:
    """Leave out the last rows if they sum up the others, and name no vertex of theirs."""
    for _ in range(_MAX_TOTALS):
        last = table.last_cells()
        words = [cell for cell in last if cell not in ("", "-") and cell[0] != "=" and not is_measure(cell)]
        if not last or (not words and any(last[:2])):
            return
        filled = list(filter(None, last))  # Empty cells at the end of the file may be gone.
        earlier = [cells for cells in table.sample()[1:] if list(filter(None, cells)) != filled]
        if not earlier or not set(words).isdisjoint(cell for cells in earlier for cell in cells):
            return
        lacks_an_end = not all(last[:2]) and all(earlier[len(earlier) // 2][:2])
        is_like_an_edge = [is_measure(cell) for cell in last] == [is_measure(cell) for cell in earlier[-1]]
        is_like_an_edge &= all(last[:2]) and not all(map(names_a_total, last[:2]))
        is_summary, adds_up = any(map(_SUMMARY.match, words)), _adds_up(last, earlier)
        if not (
            (all(map(names_a_total, words)) and (words or any(earlier[-1][:2])))
            or (is_summary and (adds_up or (lacks_an_end and last[2:]) or last[0].startswith("(")))
            or (adds_up and lacks_an_end)
        ):
            if adds_up or any(map(names_a_total, words)):
                source.doubt(f"took the last row, {Row(0, last)}, as an edge; delete it if it is a total")
            return
        table.drop_last()
        remark = f"took the last row, {Row(0, last)}, as a total"
        (source.doubt if is_like_an_edge and not adds_up else source.notes.append)(remark)


def _adds_up(last: list[str], earlier: list[list[str]]) -> bool:
    """Tell whether a weight is the sum of those above it. ``earlier`` lacks the first row."""
    for column, total in enumerate(map(as_number, last[2:]), 2):
        values = [as_number(cells[column]) or 0 for cells in earlier if cells[column:]]
        largest = max(map(abs, values), default=0)
        if total and abs(total) > 3 * largest > 0 and math.isclose(total, sum(values), abs_tol=2 * largest):
            return True
    return False


def with_ends(source: Source, table: Table, head: list[Row]) -> Table:
    """Give columns for the two ends to the tables that Cytoscape and Neo4j export."""
    for position, top in enumerate(head[:5]):
        headings, body = [cell.lower() for cell in top.cells], head[position + 1 :]
        if {"_id", "_start", "_end"} <= set(headings):  # Nodes and relationships share one table.
            return _WithEnds(table, top, _node_or_ends(*map(headings.index, ("_id", "_start", "_end"))))
        for heading in ("shared name", "name"):
            if heading in headings and not named_ends(headings):
                ends = _splitter(headings.index(heading))
                if body and all(map(ends, body)):
                    source.notes.append(f"took the two ends of each edge from the column {heading!r}")
                    return _WithEnds(table, top, ends)
    return table


def _node_or_ends(node: int, start: int, end: int) -> Callable[[Row], list[str]]:
    return lambda row: [row.cell(start if row.cell(start) or row.cell(end) else node), row.cell(end)]


def _splitter(column: int) -> Callable[[Row], list[str]]:
    """Cytoscape's names of edges read ``a (kind) b``."""

    def ends(row: Row) -> list[str]:
        name = row.cell(column)
        kinds = [f" ({cell}) " for cell in row.cells if cell and f" ({cell}) " in name]
        parts = name.split(kinds[0]) if kinds else re.split(r" \([^()]*\) ", name)
        return parts if len(parts) == 2 else []

    return ends


class _WithEnds(Table):
    def __init__(self, table: Table, header: Row, ends: Callable[[Row], list[str]]) -> None:
        self.delimiter, self.opening_comments = table.delimiter, table.opening_comments
        self._table, self._header, self._ends = table, header, ends

    def rows(self) -> Iterator[Row]:
        for row in self._table.rows():
            ends = ["source", "target"] if row == self._header else self._ends(row)
            # A lone vertex stands alone in its row.
            cells = [row.cell(column) if all(ends) else "" for column in range(self._header.width)]
            yield Row(row.line, cells + ends)

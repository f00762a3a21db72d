"""Rows that each hold a vertex and its neighbours. In Cytoscape's SIF, the kind of tie stands between."""

from array import array
from itertools import islice

import numpy as np

from maple_explore.files.errors import GraphFormatError
from maple_explore.files.naming import from_names
from maple_explore.files.source import Source, is_natural, naturals
from maple_explore.files.tables.delimited import SAMPLE_ROWS, Table
from maple_explore.files.tables.headers import Layout
from maple_explore.files.tables.support import Support
from maple_explore.graphs.columns import is_measure
from maple_explore.graphs.graph import Graph
from maple_explore.graphs.ties import Ties

MEANINGS = {"adjlist": "lists of neighbours", "sif": "SIF, with a kind of tie and then its targets"}


def read_lists(source: Source, table: Table, format: str, skipped: int) -> Graph:
    positions: dict[str, int] = {}
    ends = array("q")
    if _opens_with_counts(table, skipped):
        source.notes.append("took the first row as the numbers of vertices and edges")
        skipped += 1
    owners: set[int] = set()
    head = [list(filter(None, row.cells)) for row in islice(table.rows(), skipped, skipped + SAMPLE_ROWS)]
    if has_degrees := _has_degrees(head):
        source.notes.append("took the second cell of each row as the number of neighbours")
    for row in islice(table.rows(), skipped, None):
        owner, *neighbours = filter(None, row.cells)
        if format == "sif" and len(neighbours) == 1:
            raise GraphFormatError(f"{row} lacks its kind of tie or its target.", row.line)
        if has_degrees and not _has_degree([owner, *neighbours]):
            raise GraphFormatError(f"{row} does not list as many neighbours as it declares.", row.line)
        if has_degrees or format == "sif" or neighbours[:1] in ([":"], ["->"]):
            del neighbours[:1]
        elif ": " in owner and table.delimiter == ",":  # As in "Ann: Bob, Eve".
            owner, _, first = owner.partition(": ")
            neighbours.insert(0, first.strip())
        vertex = positions.setdefault(owner.removesuffix(":"), len(positions))
        owners.add(vertex)
        for name in neighbours:
            ends.extend((vertex, positions.setdefault(name, len(positions))))
    if format == "adjlist" and len(owners) > 3 and ends and owners.isdisjoint(ends[1::2]):
        source.doubt("no neighbour has a row of its own; if weights are attached to the names, remove them")
    ties = Ties(np.array(ends, np.int64).reshape(-1, 2).T, directed=True)
    return from_names(source, ties, list(positions))


def _opens_with_counts(table: Table, skipped: int) -> bool:
    rows = islice(table.rows(), skipped, None)
    counts = [count for row in islice(rows, 1) for count in naturals(row.cells[: row.width])]
    if len(counts) != 2:
        return False
    # One row more than declared settles it, so an ordinary first list costs no pass over the file.
    widths = [row.width for _, row in zip(range(counts[0] + 1), rows, strict=False)]
    n_listed = [sum(widths) - leading * len(widths) for leading in (1, 2)]  # Without degrees, and with.
    return counts[0] == len(widths) < counts[1] and not {counts[1], 2 * counts[1]}.isdisjoint(n_listed)


def find_lists(source: Source, layout: Layout) -> tuple[Support, str, int] | None:
    """Return the support for the likelier kind of lists, its format, and how many rows to skip."""
    if layout.evidence.named_pair:
        return None
    skipped = len(layout.above) if layout.header or source.options.header else 0
    cells = [*(row.cells for row in layout.above[skipped:]), *layout.sample]
    rows = [list(filter(None, row)) for row in cells]
    if source.suffix == ".sif" and not layout.headings[3:] and _sif_support(rows, layout, True):
        return Support.CLEAR, "sif", skipped
    if _has_degrees(rows):
        return Support.CLEAR, "adjlist", skipped
    support, format = max(
        (_sif_support(rows, layout, False), "sif"), (_list_support(rows, layout), "adjlist")
    )
    # A lone word at the top is a vertex or a title.
    if len(layout.above) > skipped and not {row[0] for row in rows[: len(layout.above)]} <= {
        cell for row in rows[len(layout.above) :] for cell in row
    }:
        support = min(support, Support.LIKELY)
    return (support, format, skipped) if support else None


def _has_degree(row: list[str]) -> bool:
    return row[1:2] == [str(len(row) - 2)]


def _has_degrees(rows: list[list[str]]) -> bool:
    """Tell whether each vertex is followed by the number of its neighbours, in rows too unlike for chance."""
    return len(rows) > 4 and len(set(map(len, rows))) > 2 and all(map(_has_degree, rows))


def _is_ragged(layout: Layout) -> bool:
    return len({sum(map(bool, cells)) for cells in layout.sample}) > 1


def _share_among(cells: list[str], vertices: set[str]) -> float:
    return sum(cell in vertices for cell in cells) / max(len(cells), 1)


def _sif_support(rows: list[list[str]], layout: Layout, by_name: bool) -> Support:
    ties = [row for row in rows if len(row) > 1]
    if not ties or any(len(row) == 2 for row in ties):
        return Support.NONE
    kinds, vertices = {row[1] for row in ties}, {end for row in ties for end in (row[0], row[2])}
    further = [cell for row in ties for cell in row[3:]]
    if not kinds.isdisjoint(vertices) or (
        any(map(is_measure, further)) and not any(map(is_measure, vertices))
    ):
        return Support.NONE
    if by_name:
        return Support.CLEAR
    if any(map(is_measure, kinds)) or 2 * len(kinds) > len(ties) or not _is_ragged(layout):
        return Support.NONE
    is_clear = len(set(map(len, ties))) > 2 and _share_among(further, vertices) > 0.3
    return Support.CLEAR if is_clear else Support.LIKELY


def _list_support(rows: list[list[str]], layout: Layout) -> Support:
    """Lists name each vertex once in the first column, and hold vertices in all others."""
    owners = [row[0].partition(": ")[0].removesuffix(":") for row in rows]
    further = [cell for row in rows for cell in row[2:]]
    if len(set(owners)) < len(owners) or not further:
        return Support.NONE
    vertices = {*owners, *(cell for row in rows for cell in row[1:2])}
    is_numbered = all(map(is_natural, [*vertices, *further]))
    # A sample of a large file holds few of its vertices, but spans their range.
    is_partial = is_numbered and len(rows) > 1000 and 2 * max(map(int, further)) > max(map(int, vertices))
    if _share_among(further, vertices) < 0.5 and not is_partial:
        return Support.NONE
    if all(row[0] != owner or row[1:2] == [":"] for row, owner in zip(rows, owners, strict=True)):
        return Support.CLEAR
    if sum(len(set(row)) < len(row) for row in rows) > len(rows) / 10:
        return Support.NONE
    widths = {len(row) for row in rows}
    if len(widths - {1}) > 2 and len(rows) > 5:
        return Support.CLEAR
    if _is_ragged(layout):
        return Support.LIKELY
    if not any(map(is_measure, further)):
        return Support.LIKELY if _share_among(further, set(owners)) > 0.5 else Support.NONE
    is_alike = all(layout.evidence.likeness((0, column)) > 5 for column in layout.evidence.filled[1:])
    return Support.FAINT if is_alike and len(rows) > 3 else Support.NONE

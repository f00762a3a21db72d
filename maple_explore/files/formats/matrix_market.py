"""Matrix Market files, including those with a broken banner or size line."""

import re
from itertools import islice

import numpy as np

from maple_explore.files.detection import BANNER
from maple_explore.files.errors import GraphFormatError
from maple_explore.files.naming import from_two_sides
from maple_explore.files.numbered import NumberedEdges
from maple_explore.files.source import Line, Source, naturals, shown
from maple_explore.graphs.graph import Graph, from_edges
from maple_explore.graphs.matrices import IGNORED_WEIGHTS, from_arcs

_COMMENTS = "%#"


def read(source: Source) -> Graph:
    banner_line, banner = next(
        ((number, line.lower()) for number, line in islice(source.lines(), 20) if re.match(BANNER, line)),
        (0, ""),
    )
    content = (line for line in source.content_lines(tuple(_COMMENTS)) if line[0] != banner_line)
    number, line = next(content, (0, ""))
    sizes = naturals(re.split("[%#]", line)[0].split())
    if "array" in banner and len(sizes) == 2:
        return _read_array(source, banner, number, sizes)
    first_line = number + 1
    if commented := _commented_sizes(source, number, sizes):
        first_line, (number, sizes) = number, commented
        source.notes.append(f"took the sizes from the comment in line {number}")
    elif not _is_size_line(sizes, banner):
        from maple_explore.files.tables.reading import read_edge_list

        source.notes.append("read as an edge list, since the Matrix Market size line is missing")
        return read_edge_list(source)
    if not banner:
        source.notes.append(f"took line {number} as the sizes, though the Matrix Market banner is missing")

    n_rows, n_columns, n_entries = sizes
    source.check_vertices(max(n_rows, n_columns), number)
    entries = NumberedEdges(source, first_line, _COMMENTS)
    source.check_count(n_entries, len(entries), number)
    base = entries.rebase(n_rows, n_columns)
    if entries.has_values:
        source.notes.append(IGNORED_WEIGHTS)
    rows, columns = range(base, n_rows + base), range(base, n_columns + base)
    if source.options.bipartite or (n_rows != n_columns and source.options.bipartite is None):
        return from_two_sides(source, entries.ends, rows, columns)
    labels = max(rows, columns, key=len)
    build = from_arcs if "general" in banner else from_edges
    return build(entries.ends[0], entries.ends[1], len(labels), labels, source.notes)


def _is_size_line(sizes: list[int], banner: str) -> bool:
    if len(sizes) != 3:
        return False
    # A symmetric matrix is square, so other numbers are an entry and its value.
    return sizes[0] == sizes[1] or "general" in banner or "pattern" in banner


def _commented_sizes(
    source: Source, first_line: int, first_numbers: list[int]
) -> tuple[int, list[int]] | None:
    if len(first_numbers) == 3 and first_numbers[0] == first_numbers[1]:
        return None
    for number, line in islice(source.lines(), max(first_line - 1, 0)):
        sizes = naturals(line.strip().lstrip(_COMMENTS).split())
        if len(sizes) == 3 and sizes[0] == sizes[1]:
            return number, sizes
    return None


def _value(line: Line) -> bool:
    try:
        return any(float(part) for part in line[1].split())
    except ValueError:
        raise GraphFormatError(f"expected a number, found {shown(line[1])}.", line[0]) from None


def _read_array(source: Source, banner: str, size_line: int, sizes: list[int]) -> Graph:
    """Read the dense layout: column after column, and only the lower triangle if it is symmetric."""
    n_rows, n_columns = sizes
    source.check_vertices(max(sizes), size_line)
    lines = (line for line in source.content_lines(tuple(_COMMENTS)) if line[0] > size_line)
    present = np.fromiter(map(_value, lines), bool)
    triangular, skew = "symmetric" in banner or "hermitian" in banner, int("skew" in banner)
    expected = n_rows * (n_rows + 1) // 2 - skew * n_rows if triangular else n_rows * n_columns
    if len(present) != expected:
        raise GraphFormatError(
            f"this size needs {expected:,} values, but {len(present):,} follow.", size_line
        )
    source.notes.append("took every value but zero as an edge")
    labels = range(1, n_rows + 1)
    if triangular:
        columns, rows = np.triu_indices(n_rows, skew)
        return from_edges(rows[present], columns[present], n_rows, labels, source.notes)
    ends = np.array(np.nonzero(present.reshape(n_columns, n_rows).T))
    if n_rows != n_columns or source.options.bipartite:
        return from_two_sides(source, ends, labels, range(1, n_columns + 1))
    return from_arcs(ends[0], ends[1], n_rows, labels, source.notes)

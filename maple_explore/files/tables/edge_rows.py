"""Collecting the two ends from every row of an edge table, and checking that the rows are edges."""

import re
from array import array
from collections import Counter
from itertools import combinations
from typing import NamedTuple

import numpy as np

from maple_explore.files.errors import Ambiguity, GraphFormatError
from maple_explore.files.naming import are_integers
from maple_explore.files.ranking import Ids
from maple_explore.files.scanning import scan_integers
from maple_explore.files.source import Source, is_natural, shown
from maple_explore.files.tables.blocks import split_blocks
from maple_explore.files.tables.delimited import (
    SPACE,
    SPREADSHEET_ERROR,
    UNSAVED_FORMULA,
    Row,
    Table,
    TextTable,
)
from maple_explore.files.tables.headers import Layout
from maple_explore.graphs.columns import as_integer, as_number, is_measure

_BROKEN_NAME = re.compile(rf"[\n{UNSAVED_FORMULA}]|^{SPREADSHEET_ERROR}")
_NO_IDS = np.empty(0, np.int64)


class EdgeRows(NamedTuple):
    """Edges and lone vertices, as integer ids or, if there are ``names``, as positions in these."""

    ends: Ids
    isolated: Ids
    names: list[str] | None
    widths: Counter[int]
    weights: np.ndarray | None = None


def collect_edges(
    source: Source, table: Table, layout: Layout, lone_declared: bool, weight: int | None
) -> EdgeRows:
    """Read all rows. ``lone_declared`` says that the file counts its vertices, so a lone id is one."""
    if not layout.body:
        return EdgeRows(_NO_IDS.reshape(2, 0), _NO_IDS, None, Counter())
    if (
        isinstance(table, TextTable)
        and weight is None
        and (edges := _scanned(source, table, layout, lone_declared) or _in_blocks(source, table, layout))
    ):
        return edges
    return _parsed(source, table, layout, lone_declared, weight)


def _scanned(source: Source, table: TextTable, layout: Layout, lone_declared: bool) -> EdgeRows | None:
    if not is_natural(layout.body[-1].cell(layout.columns[0])):
        return None
    comments = "".join(marker for marker in table.markers if len(marker) == 1)
    scanned = scan_integers(source, layout.body[0].line, layout.columns, table.delimiter, comments)
    if scanned is None or max(scanned.widths, default=0) > _widest_allowed(source, table, layout):
        return None
    ends, widths = scanned
    if not widths.pop(1, 0):
        return EdgeRows(ends, _NO_IDS, None, widths)
    if table.delimiter == SPACE and not lone_declared:
        return None
    return EdgeRows(ends[:, ends[1] >= 0], ends[0, ends[1] < 0], None, widths)


def _in_blocks(source: Source, table: TextTable, layout: Layout) -> EdgeRows | None:
    if not (split := split_blocks(source, table, layout.body[0].line, layout.columns)):
        return None
    ends, names, width = split
    if width > _widest_allowed(source, table, layout) or layout.evidence[layout.columns[0]].heading in names:
        return None
    if table.doubtful_comment or _BROKEN_NAME.search("\t".join(names)):
        return None
    if not _are_whole_numbers(names):
        _check_named_rows(source, table, layout, {width: layout.body[0]})
    return _named(source, table, layout, EdgeRows(ends, _NO_IDS, names, Counter({width: ends.shape[1]})))


def _are_whole_numbers(names: list[str]) -> bool:
    """Tell whether all are integers, even if a table of floats has turned some 3 into 3.0."""
    return are_integers(names) or (
        None not in map(as_integer, names) and any(are_integers([name]) for name in names)
    )


def _named(source: Source, table: Table, layout: Layout, edges: EdgeRows) -> EdgeRows:
    """Check the names, and replace them with integer ids if that is what they are."""
    names = edges.names or []
    _check_names(table, layout, names)
    if not _are_whole_numbers(names) or None in (numbers := list(map(as_integer, names))):
        return edges
    if not are_integers(names):
        source.notes.append("took ids such as 3.0 for the integers that they equal")
    ids = np.array(numbers, np.int64)
    return edges._replace(ends=ids[edges.ends], isolated=ids[edges.isolated], names=None)


def _widest_allowed(source: Source, table: Table, layout: Layout) -> float:
    """More cells than headings mean that a delimiter has split a name."""
    if layout.header is None or source.options.columns or not table.delimiter:
        return float("inf")
    if all(is_natural(row.cell(column) or "0") for row in layout.body for column in layout.columns):
        return float("inf")
    return len(layout.header.cells)


def _parsed(
    source: Source, table: Table, layout: Layout, lone_declared: bool, weight: int | None
) -> EdgeRows:
    first, second = layout.columns
    first_line, widest = layout.body[0].line, _widest_allowed(source, table, layout)
    header = layout.header.cells if layout.header and not is_natural(layout.header.cell(first)) else None
    positions: dict[str, int] = {}
    codes, weights, lone_rows, repeated_headers = array("q"), array("d"), [], 0
    widths: Counter[int] = Counter()
    first_of_width: dict[int, Row] = {}
    for row in table.rows():
        if row.line < first_line:
            continue
        tail, head = row.cell(first), row.cell(second)
        if row.cells == header:
            repeated_headers += 1
        elif tail and head:
            width = row.width
            if width not in widths:
                first_of_width[width] = row
                if width > widest:
                    raise _split_name(row, table, layout, f"has {width} fields, but the header has {widest}")
            widths[width] += 1
            codes.append(positions.setdefault(tail, len(positions)))
            codes.append(positions.setdefault(head, len(positions)))
            if weight is not None:
                value = as_number(row.cell(weight))
                weights.append(np.nan if value is None else value)
        else:
            lone_rows.append(row)
    integer_edges = _are_whole_numbers(list(positions))
    if not integer_edges:
        _check_named_rows(source, table, layout, first_of_width)
    elif isinstance(table, TextTable) and table.doubtful_comment and table.doubtful_comment[0] > first_line:
        source.doubt(
            f"took line {table.doubtful_comment[0]} as a comment: {shown(table.doubtful_comment[1])}"
        )
    for row in lone_rows:
        _check_lone(row, table, layout, lone_declared, bool(positions) and integer_edges)
    isolated = np.array(
        [positions.setdefault(row.cells[first], len(positions)) for row in lone_rows], np.int64
    )
    if repeated_headers:
        source.notes.append("skipped the lines that repeat the header")
    ends = np.array(codes, np.int64).reshape(-1, 2).T
    edges = EdgeRows(ends, isolated, list(positions), widths, None if weight is None else np.array(weights))
    return _named(source, table, layout, edges)


def _split_name(row: Row, table: Table, layout: Layout, problem: str) -> Ambiguity:
    separator = "spaces" if table.delimiter == SPACE else repr(table.delimiter)
    return Ambiguity(
        f"{row} {problem}. If names contain {separator}, quote them or pass delimiter=; titles need header=",
        row.line,
        ("edges with whole names in these columns", {"columns": layout.columns}),
        *[("lists of neighbours", {"format": "adjlist"})] * (not layout.header),
    )


def _check_named_rows(source: Source, table: Table, layout: Layout, first_of_width: dict[int, Row]) -> None:
    """Refuse the signs that names were split at a delimiter or taken for comments."""
    if isinstance(table, TextTable) and table.doubtful_comment:
        number, line = table.doubtful_comment
        readings = ("an edge", {"comments": ""}), ("a comment", {"comments": line.lstrip()[0]})
        raise Ambiguity(f"{shown(line)} could be an edge or a comment", number, *readings)
    if source.options.columns or (layout.header and table.delimiter != SPACE):
        return
    rows = list(first_of_width.values())
    if len(rows) > 1:
        wider = max(rows, key=lambda row: row.width)
        narrowest = min(first_of_width)
        if table.delimiter == SPACE or not all(
            map(is_measure, wider.cells[max(layout.columns) + 1 : wider.width])
        ):
            raise _split_name(
                wider, table, layout, f"has {wider.width} fields, but another line has {narrowest}"
            )
    if table.delimiter == SPACE and not layout.headings:
        # Other words must be a category. Two that share values would be the halves of two names.
        evidence, ends = layout.evidence, layout.columns
        words = [c for c in evidence.filled if c not in ends and evidence[c].kind == "text"]
        if words and (
            not evidence.shared(ends)
            or not all(evidence.is_no_vertex(column, ends) for column in words)
            or any(evidence.shared(pair) and pair[0] < max(ends) for pair in combinations(words, 2))
        ):
            raise _split_name(layout.body[0], table, layout, "has more than two names")


def _check_lone(row: Row, table: Table, layout: Layout, lone_declared: bool, among_integers: bool) -> None:
    """Accept a row with one end as an isolated vertex only if it was clearly written as one."""
    name = row.cell(layout.columns[0])
    marked = lone_declared if table.delimiter == SPACE else len(row.cells) > 1
    # Isolated vertices in the first rows are no footer, whatever their names.
    opens = all(other.width <= layout.columns[0] + 1 for other in layout.body if other.line < row.line)
    footer = ":" in name or len(name.split()) > 4 or name.lower() in ("total", "sum", "end")
    stray = among_integers and not are_integers([name]) and not layout.rows_known
    footer |= among_integers and not are_integers([name])
    if not name or not marked or sum(map(bool, row.cells)) > 1 or stray or (footer and not opens):
        raise GraphFormatError(
            f"{row} is not an edge with two ends. Complete or delete the line. An isolated vertex can be "
            "written as an edge to itself; another separator needs delimiter=.",
            row.line,
        )


def _check_names(table: Table, layout: Layout, names: list[str]) -> None:
    broken = next((name for name in names if _BROKEN_NAME.search(name)), None)
    if broken is not None:
        line = next(row.line for row in table.rows() if broken in row.cells)
        if re.match(SPREADSHEET_ERROR, broken):
            raise GraphFormatError(
                f"{shown(broken)} is a spreadsheet's error, not a name. Correct the cell.", line
            )
        if UNSAVED_FORMULA in broken:
            raise GraphFormatError("a formula has no saved value. Recalculate and save the workbook.", line)
        raise GraphFormatError(f"the name {shown(broken)} runs over several lines. Is a quote missing?", line)
    if layout.header and not layout.rows_known:
        for heading in (layout.header.cell(column) for column in layout.columns):
            if heading in names and not is_natural(heading):
                cause = f"{layout.header} looks like a header, but {shown(heading)} is also a vertex"
                raise header_or_edge(cause, layout.header, len(layout.above) - 1)


def header_or_edge(cause: str, row: Row, n_above: int) -> Ambiguity:
    header, edge = (n_above + 1, n_above) if n_above else (True, False)
    return Ambiguity(cause, row.line, ("a header", {"header": header}), ("an edge", {"header": edge}))

"""Collecting the two ends from every row of an edge table, and checking that the rows are edges."""

import re
from array import array
from collections import Counter
from typing import NamedTuple

import numpy as np

from maple_explore.files.errors import GraphFormatError
from maple_explore.files.naming import are_integers
from maple_explore.files.ranking import Ids
from maple_explore.files.scanning import scan_integers
from maple_explore.files.source import Source, is_natural, shown
from maple_explore.files.tables.delimited import (
    SPACE,
    SPREADSHEET_ERROR,
    UNSAVED_FORMULA,
    Row,
    Table,
    TextTable,
)
from maple_explore.files.tables.layout import Layout
from maple_explore.graphs.columns import is_measure

_BROKEN_NAME = re.compile(rf"[\n{UNSAVED_FORMULA}]|^{SPREADSHEET_ERROR}")
_NO_IDS = np.empty(0, np.int64)


class EdgeRows(NamedTuple):
    """Edges and lone vertices, as integer ids or, if there are ``names``, as positions in these."""

    ends: Ids
    isolated: Ids
    names: list[str] | None
    widths: Counter[int]


def collect_edges(source: Source, table: Table, layout: Layout, lone_declared: bool) -> EdgeRows:
    """Read all rows. ``lone_declared`` says that the file counts its vertices, so a lone id is one."""
    if not layout.body:
        return EdgeRows(_NO_IDS.reshape(2, 0), _NO_IDS, None, Counter())
    return _scanned(source, table, layout, lone_declared) or _parsed(source, table, layout, lone_declared)


def _scanned(source: Source, table: Table, layout: Layout, lone_declared: bool) -> EdgeRows | None:
    if not isinstance(table, TextTable) or not is_natural(layout.body[-1].cell(layout.columns[0])):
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


def _widest_allowed(source: Source, table: Table, layout: Layout) -> float:
    """More cells than headings mean that a delimiter has split a name."""
    if layout.header is None or source.options.columns or not table.delimiter:
        return float("inf")
    if all(is_natural(row.cell(column) or "0") for row in layout.body for column in layout.columns):
        return float("inf")
    return len(layout.header.cells)


def _parsed(source: Source, table: Table, layout: Layout, lone_declared: bool) -> EdgeRows:
    first, second = layout.columns
    first_line, widest = layout.body[0].line, _widest_allowed(source, table, layout)
    header = layout.header.cells if layout.header and not is_natural(layout.header.cell(first)) else None
    positions: dict[str, int] = {}
    codes, lone_rows, repeated_headers = array("q"), [], 0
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
                    raise _split_name(row, table, f"has {width} fields, but the header has {widest}")
            widths[width] += 1
            codes.append(positions.setdefault(tail, len(positions)))
            codes.append(positions.setdefault(head, len(positions)))
        else:
            lone_rows.append(row)
    integer_edges = are_integers(list(positions))
    if not integer_edges:
        _check_named_rows(source, table, layout, first_of_width)
    elif isinstance(table, TextTable) and table.doubtful_comment and table.doubtful_comment[0] > first_line:
        source.notes.append(
            f"took line {table.doubtful_comment[0]} as a comment: {shown(table.doubtful_comment[1])}"
        )
    for row in lone_rows:
        _check_lone(row, table, layout, lone_declared, bool(positions) and integer_edges)
    isolated = np.array(
        [positions.setdefault(row.cells[first], len(positions)) for row in lone_rows], np.int64
    )
    if repeated_headers:
        source.notes.append("skipped the lines that repeat the header")
    names = list(positions)
    _check_names(table, layout, names)
    ends = np.array(codes, np.int64).reshape(-1, 2).T
    if are_integers(names) and max(map(len, names), default=0) <= 18:
        ids = np.array(list(map(int, names)), np.int64)
        return EdgeRows(ids[ends], ids[isolated], None, widths)
    return EdgeRows(ends, isolated, names, widths)


def _split_name(row: Row, table: Table, problem: str) -> GraphFormatError:
    separator = "spaces" if table.delimiter == SPACE else repr(table.delimiter)
    return GraphFormatError(
        f"{row} {problem}. If names contain {separator}, quote them or pass delimiter=. Otherwise pass "
        'columns= for the two ends, header= for rows to skip, or format="adjlist" for lists of neighbours.',
        row.line,
    )


def _check_named_rows(source: Source, table: Table, layout: Layout, first_of_width: dict[int, Row]) -> None:
    """Refuse the signs that names were split at a delimiter or taken for comments."""
    if isinstance(table, TextTable) and table.doubtful_comment:
        number, line = table.doubtful_comment
        marker = line.lstrip()[0]
        raise GraphFormatError(
            f'{shown(line)} could be an edge or a comment. Pass comments="" for edges, '
            f'or comments="{marker}".',
            number,
        )
    if source.options.columns or (layout.header and table.delimiter != SPACE):
        return
    rows = list(first_of_width.values())
    if len(rows) > 1:
        wider = max(rows, key=lambda row: row.width)
        narrowest = min(first_of_width)
        if table.delimiter == SPACE or not all(map(is_measure, wider.cells[2 : wider.width])):
            raise _split_name(wider, table, f"has {wider.width} fields, but another line has {narrowest}")
    if table.delimiter == SPACE and not layout.header:
        for row in layout.body:
            if not all(map(is_measure, row.cells[2:])):
                raise _split_name(row, table, "has more than two names")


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
                raise GraphFormatError(
                    f"{layout.header} looks like a header, but {shown(heading)} is also a vertex. Pass "
                    "header=True or header=False.",
                    layout.header.line,
                )

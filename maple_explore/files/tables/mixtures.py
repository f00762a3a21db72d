"""Tables in which only some rows are edges, and the others vertices, remarks or pairs with no tie."""

import re
from itertools import groupby
from operator import itemgetter

import numpy as np

from maple_explore.files.errors import GraphFormatError
from maple_explore.files.source import Source, shown
from maple_explore.files.tables.delimited import Table
from maple_explore.files.tables.edge_rows import EdgeRows
from maple_explore.files.tables.headers import Layout
from maple_explore.graphs.columns import named_ends, names_a_total

_VERTEX_TAGS, _EDGE_TAGS = {"v", "n", "node", "vertex"}, {"e", "a", "edge", "link"}
_VERTEX_SECTION = re.compile(r"(?i)[#%/]+\s*(nodes?|vertices|vertex)\b\D*")
_EDGE_SECTION = re.compile(r"(?i)[#%/]+\s*(edges?|links?|arcs?)\b")
_NO_WORD = re.compile(r"^\d+$|^<|[?:]")
_PRESENCE = re.compile(r"(?i)(is|has)?.?(tie|edge|link(ed)?|connected|adjacent|exists|present|weight|value)")
_FEW_EDGES, _PAIRS_CHECKED = 8, 10_000


def refuse_tagged_rows(rows: list[list[str]]) -> None:
    """Refuse lines such as ``v 0 1`` among lines such as ``e 0 1``. A ``t`` line opens each graph."""
    tags = {cells[0].lower() for cells in rows[1:] if len(cells) > 2} - {"t"}
    are_names = len(rows) < 6 or any(cells[1].lower() in tags for cells in rows if len(cells) > 1)
    if len(tags) == 2 and tags & _VERTEX_TAGS and tags & _EDGE_TAGS and not are_names:
        (vertex,), (edge,) = tags & _VERTEX_TAGS, tags & _EDGE_TAGS
        raise GraphFormatError(
            f"rows marked {vertex!r} seem to be vertices, and rows marked {edge!r} edges. Keep only the "
            "latter, without the mark, or pass columns= if every row is an edge."
        )


def refuse_sections(source: Source, table: Table, first_line: int) -> None:
    """Refuse rows under the comment ``# nodes`` that come before those under ``# edges``."""
    if any(_VERTEX_SECTION.fullmatch(line) for number, line in table.opening_comments if number < first_line):
        for number, line in source.lines():
            if number > first_line and _EDGE_SECTION.match(line):
                cause = f"the rows above {shown(line.strip())} seem to be vertices"
                raise GraphFormatError(f"{cause}. Delete them, or pass columns= if they are edges.", number)


def doubt_stray_rows(source: Source, edges: EdgeRows) -> None:
    """Doubt an edge whose ends have no other, if it reads like a second header, a count or a remark."""
    if not edges.names or edges.ends.shape[1] < _FEW_EDGES:
        return
    tails, heads = edges.ends
    is_lone = (np.bincount(edges.ends.ravel())[edges.ends] == 1 + (tails == heads)).all(axis=0)
    if not is_lone.any():
        return
    usual = [edges.names[code] for code in edges.ends[:, ~is_lone][:, :_PAIRS_CHECKED].ravel()]
    are_words = bool(usual) and not any(map(_NO_WORD.search, usual))
    for position in np.flatnonzero(is_lone)[:_PAIRS_CHECKED]:
        names = [edges.names[code] for code in edges.ends[:, position]]
        if position and all(len(name) > 1 and not name[-1].isdigit() for name in names) and named_ends(names):
            advice = "if it heads a second table, delete all above it"
        elif are_words and not 1 < position < len(tails) - 2 and any(map(_NO_WORD.search, names)):
            advice = "delete it if it describes the table"
        else:
            continue
        source.doubt(f"took {shown(' '.join(names))} as an edge; {advice}")
        return


def doubt_absent_ties(source: Source, layout: Layout) -> None:
    """Doubt a column that says for each pair whether it is tied."""
    for column in layout.evidence.weight_columns(layout.columns) if source.options.threshold is None else ():
        cells = layout.evidence[column]
        if cells.counts.keys() == {"0", "1"} and _PRESENCE.fullmatch(cells.heading):
            source.doubt(
                f"rows with 0 under {shown(cells.heading)} became edges too; "
                f"pass threshold=1, weight={column} to leave them out"
            )


def doubt_subtotals(source: Source, layout: Layout) -> None:
    """Doubt a vertex such as Total that ends most runs of rows with the same first end."""
    edges = zip(*(layout.evidence[column].cells for column in layout.columns), strict=True)
    closing = [list(run)[-1][1] for _, run in groupby(edges, itemgetter(0))]
    totals = list(filter(names_a_total, closing))
    if len(totals) > max(len(closing) / 2, 2):
        source.doubt(f"took {shown(totals[0])} as a vertex; delete its rows if they are subtotals")

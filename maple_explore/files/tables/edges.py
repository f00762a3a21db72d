"""The graph of a table whose rows are edges, once its columns are chosen."""

import re
from collections import Counter

import numpy as np

from maple_explore.files.errors import Ambiguity, GraphFormatError, NotAGraphError
from maple_explore.files.naming import from_integers, from_names, from_two_sides
from maple_explore.files.source import Source, naturals, shown
from maple_explore.files.tables.declarations import Declared, read_declarations, size_line
from maple_explore.files.tables.delimited import SPACE, Table
from maple_explore.files.tables.edge_rows import EdgeRows, collect_edges, header_or_edge
from maple_explore.files.tables.headers import Layout
from maple_explore.files.tables.mixtures import doubt_absent_ties, doubt_stray_rows, doubt_subtotals
from maple_explore.graphs.columns import (
    as_number,
    describes_a_vertex,
    is_number,
    name_two_kinds,
    names_an_attribute,
)
from maple_explore.graphs.graph import Doubt, Graph, counted, with_notes
from maple_explore.graphs.ties import Ties, doubting_weights, is_nearly_complete

_FEW_EDGES = 4


def read_edges(source: Source, table: Table, layout: Layout) -> Graph:
    _refuse_attributes(source, layout)
    declared = read_declarations(source, table, layout)
    if not layout.body and not layout.header and declared.n_edges is None:
        hint = ' If names start with # or %, pass comments="".' if table.opening_comments else ""
        raise GraphFormatError(f"it holds no edges.{hint}")
    weight = _weight_column(source, layout)
    is_selecting = source.options.threshold is not None
    edges = collect_edges(
        source, table, layout, declared.n_vertices is not None, weight if is_selecting else None
    )
    sizes = None
    if edges.names is None and declared.n_edges is None and layout.columns == (0, 1):
        edges, sizes = _split_size_line(source, table, layout, edges)
    if declared.n_edges is not None:
        source.check_count(declared.n_edges, edges.ends.shape[1], declared.line)
    _describe_columns(source, table, layout, edges)
    doubt_stray_rows(source, edges)
    doubt_absent_ties(source, layout)
    doubt_subtotals(source, layout)
    if len(edges.isolated):
        example = edges.names[edges.isolated[0]] if edges.names else str(edges.isolated[0])
        source.notes.append(
            f"took {counted(len(edges.isolated), 'line')} with one name as vertices, such as {shown(example)}"
        )
    n_pairs = None
    if _is_bipartite(source, layout, declared, edges, sizes):
        graph, n_pairs = _from_sides(source, edges)
    else:
        if declared.n_edges is None and not sizes:
            _doubt_separate_columns(source, layout, edges)
            _doubt_first_edge(source, table, layout, edges)
        graph = _from_one_side(source, edges, max(sizes[:2]) if sizes else 0)
        if declared.n_vertices not in (None, graph.n_vertices):
            remark = f"the file declares {declared.n_vertices:,} vertices but names {graph.n_vertices:,}"
            graph = with_notes(graph, [*graph.notes, Doubt(remark)])
    if is_selecting or not is_nearly_complete(graph.n_edges, graph.n_vertices, n_pairs):
        return graph
    if weight is None:  # networkx writes it in a dict, which is no column.
        cells = [value.decode() for value in re.findall(rb"'weight': ([-+.e0-9]+)", source.data)]
    else:
        cells = list(layout.evidence[weight].counts)
    return doubting_weights(graph, np.array(list(map(as_number, cells)), float), n_pairs)


def _is_told(source: Source, layout: Layout) -> bool:
    """Tell whether the caller or the headings say that the two columns hold vertices."""
    return bool(source.options.columns or source.options.bipartite is not None or layout.evidence.named_pair)


def _refuse_attributes(source: Source, layout: Layout) -> None:
    """Refuse a table whose likeliest ends include a column of weights, dates or the like."""
    if _is_told(source, layout) or not layout.body or layout.evidence.shared(layout.columns) > 0.5:
        return
    first, second = (layout.evidence[column] for column in layout.columns)
    is_headed = len(layout.headings) > 2 and any(names_an_attribute(c.heading) for c in (first, second))
    has_fractions = [c.kind == "measure" and all(map(is_number, c.counts)) for c in (first, second)]
    if is_headed or (
        any(has_fractions) and len(layout.sample) > _FEW_EDGES and not layout.evidence.shared(layout.columns)
    ):
        cause = (
            f"{layout.header or layout.body[0]} lacks a column of vertices, so the table seems to be no graph"
        )
        raise NotAGraphError(
            f"{cause}. If it is one, pass columns= for the two ends.", (layout.header or layout.body[0]).line
        )


def _weight_column(source: Source, layout: Layout) -> int | None:
    columns = layout.evidence.weight_columns(layout.columns)
    if columns and columns[0] in layout.columns:
        raise GraphFormatError("weight= names a column that holds an end of the edges.")
    if len(columns) > 1 and source.options.threshold is not None:
        names = [layout.evidence[column].heading or column for column in columns]
        readings = [(f"weights in column {name!r}", {"weight": name}) for name in names]
        raise Ambiguity("several columns could hold the weights", layout.body[0].line, *readings)
    return columns[0] if columns else None


def _ties(edges: EdgeRows) -> Ties:
    return Ties(edges.ends, edges.weights, directed=True, named=True)


def _split_size_line(
    source: Source, table: Table, layout: Layout, edges: EdgeRows
) -> tuple[EdgeRows, list[int] | None]:
    """Take an opening ``n m`` or ``n n m`` line out of the edges, and check it."""
    if source.options.header and layout.above:
        row, following, ends = layout.above[-1], layout.body[:1], edges.ends
    elif layout.body and not layout.header and not layout.rows_known:
        row, following, ends = layout.body[0], layout.body[1:2], edges.ends[:, 1:]
    else:
        return edges, None
    sizes = size_line(source, table, row, following[0] if following else None, ends)
    if sizes is None:
        return edges, None
    source.check_vertices(max(sizes[:2]), row.line)
    found = ends.shape[1]
    if found < sizes[2] and source.options.check_counts and not source.options.header:
        cause = f"{row} may declare {counted(sizes[2], 'edge')}, but {found:,} follow, so it may be cut short"
        raise Ambiguity(
            cause, row.line, ("an edge", {"header": False}), ("what is there", {"check_counts": False})
        )
    if 2 * sizes[2] != found:
        source.check_count(sizes[2], found, row.line)
    if source.options.header:
        return edges, sizes
    remark = f"took line {row.line}, {row}, as counts; pass header=False if it is an edge"
    # Counts stand out from edges by their width, or by a number beyond every id.
    is_clear = (
        following[0].width != row.width or sizes[2] > max(sizes[:2]) or sizes[0] == sizes[1] != sizes[2]
    )
    source.notes.append(remark if is_clear else Doubt(remark))
    weights = None if edges.weights is None else edges.weights[1:]
    return edges._replace(ends=ends, weights=weights, widths=edges.widths - Counter([row.width])), sizes


def _describe_columns(source: Source, table: Table, layout: Layout, edges: EdgeRows) -> None:
    """Note the columns that were ignored, unless their number shows that the rows are not edges."""
    widest, narrowest = max(edges.widths, default=0), min(edges.widths, default=0)
    if (
        widest > narrowest
        and not _is_told(source, layout)
        and layout.columns == (0, 1)
        and not layout.header
        and edges.names is None
    ):
        ragged = next(
            (row for row in table.rows() if row.width > narrowest and naturals(row.cells[: row.width])), None
        )
        # Lists of neighbours name each vertex once in the first column, and have ids in the others.
        listed_once = len(set(edges.ends[0, :1000].tolist())) == min(edges.ends.shape[1], 1000)
        if ragged and (
            widest - narrowest > 2 or (listed_once and int(ragged.cells[2]) <= edges.ends.max() + 1)
        ):
            raise Ambiguity(
                f"lines have from {narrowest} to {widest} numbers, so they may not be edges",
                ragged.line,
                ("METIS", {"format": "metis"}),
                ("lists of neighbours", {"format": "adjlist"}),
                ("edges", {"columns": (0, 1)}),
            )
    if widest > 5 and edges.ends.shape[1] == 1 and not layout.header and not _is_told(source, layout):
        source.doubt(f"took its only row, of {widest:,} cells, as one edge; put each edge on its own line")
    if widest > 2 and not source.options.columns:
        first, second = (
            shown(layout.header.cell(column)) if layout.header else str(column) for column in layout.columns
        )
        source.notes.append(
            f"took the edges from columns {first} and {second}, and ignored the others, such as weights"
        )


def _is_bipartite(
    source: Source, layout: Layout, declared: Declared, edges: EdgeRows, sizes: list[int] | None
) -> bool:
    if source.options.bipartite is not None:
        return source.options.bipartite
    if declared.bipartite or (sizes and sizes[0] != sizes[1]):
        return True
    header = layout.header
    two_kinds = header and edges.names is None and name_two_kinds(*map(header.cell, layout.columns))
    if header and two_kinds and np.isin(edges.ends[0], edges.ends[1]).any():
        cause = f"the columns of {header} seem to be two kinds of vertex, yet they share ids"
        raise Ambiguity(cause, header.line, ("two kinds", {"bipartite": True}), ("one", {"bipartite": False}))
    return False


def _from_sides(source: Source, edges: EdgeRows) -> tuple[Graph, int]:
    """Return the bipartite graph, and how many edges it could have."""
    left, rows = np.unique(np.concatenate([edges.ends[0], edges.isolated]), return_inverse=True)
    right, columns = np.unique(edges.ends[1], return_inverse=True)
    sides = [[edges.names[code] for code in side] if edges.names else side.tolist() for side in (left, right)]
    ties = _ties(edges)._replace(ends=(rows[: len(columns)], columns))
    return from_two_sides(source, ties, sides[0], sides[1]), len(left) * len(right)


def _from_one_side(source: Source, edges: EdgeRows, n_declared: int) -> Graph:
    """Build the graph, with all the declared vertices if the ids count them from 0 or from 1."""
    if edges.names:
        return from_names(source, _ties(edges), edges.names)
    if n_declared:
        lowest = min(edges.ends.min(), edges.isolated.min(initial=1))
        base = 1 if lowest else 0
        if lowest >= 0 and max(edges.ends.max(), edges.isolated.max(initial=0)) < n_declared + base:
            np.subtract(edges.ends, base, out=edges.ends)
            return source.graph(_ties(edges), n_declared, range(base, n_declared + base))
    return from_integers(source, _ties(edges), edges.isolated)


def _doubt_first_edge(source: Source, table: Table, layout: Layout, edges: EdgeRows) -> None:
    """Deal with a first row of two words that occur nowhere else, which may be an unusual header."""
    if not edges.names or layout.header or layout.rows_known or edges.ends.shape[1] < 3:
        return
    row, n_edges = layout.body[0], edges.ends.shape[1]
    if np.count_nonzero(edges.ends < 2) != 2:
        return
    words = [row.cell(column) for column in layout.columns]
    if any(cell[:1].isdigit() for cell in row.cells) or not all(word[:1].isalpha() for word in words):
        return
    is_serial = [word[-1].isdigit() for word in words]
    if any(is_serial) and any(name.startswith(words[0].rstrip("0123456789")) for name in edges.names[2:50]):
        return
    lone_edges = np.count_nonzero((np.bincount(edges.ends.ravel())[edges.ends] == 1).all(axis=0))
    usually_headed = table.delimiter != SPACE and max(map(len, words)) > 2
    is_likely = (usually_headed and 4 * (lone_edges - 1) < n_edges) or (lone_edges == 1 and n_edges > 8)
    if is_likely and not any(is_serial):
        cause = f"{row} could be a header or an edge, since neither name occurs again"
        raise header_or_edge(cause, row, len(layout.above))
    source.doubt(
        f"took line {row.line}, {row}, as an edge; pass header={len(layout.above) + 1} if it is a header"
    )


def _doubt_separate_columns(source: Source, layout: Layout, edges: EdgeRows) -> None:
    """Deal with ends that do not draw on the same values: two sides, or a list of things and a property."""
    if _is_told(source, layout) or not layout.body:
        return
    first, second = (layout.evidence[column] for column in layout.columns)
    is_listing = first.never_repeats and (
        (describes_a_vertex(second.heading) and layout.evidence.shared(layout.columns) < 0.9)
        or layout.evidence.likeness(layout.columns) < 1
    )
    are_apart = not layout.evidence.shared(layout.columns) and not any(
        np.isin(edges.ends[1, :count], edges.ends[0, :count]).any() for count in (1 << 15, None)
    )
    is_few = edges.ends.shape[1] < _FEW_EDGES
    if source.demands_graph and (
        is_listing
        or (are_apart and first.never_repeats)
        or (
            are_apart
            and layout.header
            and (is_few or len(layout.headings) > 4 or first.kind != second.kind == "integer")
        )
    ):
        raise NotAGraphError("its columns do not draw on the same vertices. Pass columns= if it is a graph.")
    if is_listing or (are_apart and not is_few):
        source.doubt(
            f"its two columns {'share no' if are_apart else 'hardly share a'} vertex, so it may be no graph; "
            f"pass bipartite=True if they are two sides, or columns={layout.columns} if they are one"
        )

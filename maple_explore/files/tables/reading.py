"""Graphs from tables in text or a sheet: edge lists, adjacency matrices and lists of neighbours."""

from array import array
from collections import Counter
from itertools import islice

import numpy as np

from maple_explore.files.errors import GraphFormatError
from maple_explore.files.naming import from_integers, from_names, from_two_sides
from maple_explore.files.source import Source, naturals, shown
from maple_explore.files.tables.adjacency import find_frame, read_matrix
from maple_explore.files.tables.declarations import Declared, read_declarations, size_line
from maple_explore.files.tables.delimited import SAMPLE_ROWS, SPACE, Row, Table, TextTable
from maple_explore.files.tables.edge_rows import EdgeRows, collect_edges
from maple_explore.files.tables.layout import Layout, find_layout
from maple_explore.graphs.columns import name_two_kinds
from maple_explore.graphs.graph import Graph, counted, from_edges, with_notes


def read(source: Source) -> Graph:
    """Read an edge list or an adjacency matrix, whichever the table is."""
    table, head = _open(source)
    announces_edges = source.options.columns or any(
        line.startswith(("% sym", "% asym", "% bip", "# Nodes:")) for _, line in table.opening_comments
    )
    if not announces_edges and (frame := find_frame(source, head, certain=False)):
        return read_matrix(source, table, frame)
    return _read_edges(source, table, head)


def read_edge_list(source: Source) -> Graph:
    return _read_edges(source, *_open(source))


def read_adjacency(source: Source) -> Graph:
    table, head = _open(source)
    frame = find_frame(source, head, certain=True)
    if frame is None:
        raise GraphFormatError("it holds no rows of a matrix.")
    return read_matrix(source, table, frame)


def read_neighbour_lists(source: Source) -> Graph:
    """Read rows that each hold a vertex and then its neighbours."""
    table, _ = _open(source)
    positions: dict[str, int] = {}
    ends = array("q")
    for row in islice(table.rows(), source.options.header, None):
        owner, *neighbours = filter(None, row.cells)
        vertex = positions.setdefault(owner.removesuffix(":"), len(positions))
        for name in neighbours:
            ends.extend((vertex, positions.setdefault(name, len(positions))))
    return from_names(source, np.array(ends, np.int64).reshape(-1, 2).T, list(positions))


def _open(source: Source) -> tuple[Table, list[Row]]:
    table: Table
    if source.data.startswith(b"PK\x03\x04"):
        from maple_explore.files.tables.spreadsheet import SheetTable

        table = SheetTable(source)
    else:
        table = TextTable(source)
    return table, list(islice(table.rows(), SAMPLE_ROWS + (source.options.header or 0)))


def _read_edges(source: Source, table: Table, head: list[Row]) -> Graph:
    layout = find_layout(source, table, head)
    declared = read_declarations(source, table, layout)
    if not layout.body and not layout.header and declared.n_edges is None:
        hint = ' If names start with # or %, pass comments="".' if table.opening_comments else ""
        raise GraphFormatError(f"it holds no edges.{hint}")
    edges = collect_edges(source, table, layout, declared.n_vertices is not None)
    sizes = None
    if edges.names is None and declared.n_edges is None and layout.columns == (0, 1):
        edges, sizes = _split_size_line(source, table, layout, edges)
    if declared.n_edges is not None:
        source.check_count(declared.n_edges, edges.ends.shape[1], declared.line)
    _describe_columns(source, table, layout, edges)
    if len(edges.isolated):
        example = edges.names[edges.isolated[0]] if edges.names else str(edges.isolated[0])
        source.notes.append(
            f"took {counted(len(edges.isolated), 'line')} with one name as vertices, such as {shown(example)}"
        )
    if _is_bipartite(source, layout, declared, edges, sizes):
        return _from_sides(source, edges)
    if sizes and (graph := _from_numbered(source, edges, max(sizes[:2]))):
        return graph
    graph = from_names(source, edges.ends, edges.names) if edges.names else from_integers(source, *edges[:2])
    notes = _doubt_first_edge(table, layout, graph) if edges.names and declared.n_edges is None else []
    if declared.n_vertices not in (None, graph.n_vertices):
        notes.append(f"the file declares {declared.n_vertices:,} vertices but names {graph.n_vertices:,}")
    return with_notes(graph, [*graph.notes, *notes])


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
    if 2 * sizes[2] != ends.shape[1]:
        source.check_count(sizes[2], ends.shape[1], row.line, fix=", or header=False if this line is an edge")
    if source.options.header:
        return edges, sizes
    source.notes.append(f"took line {row.line}, {row}, as counts; pass header=False if it is an edge")
    return edges._replace(ends=ends, widths=edges.widths - Counter([row.width])), sizes


def _describe_columns(source: Source, table: Table, layout: Layout, edges: EdgeRows) -> None:
    """Note the columns that were ignored, unless their number shows that the rows are not edges."""
    widest, narrowest = max(edges.widths, default=0), min(edges.widths, default=0)
    if widest > narrowest and not layout.columns_known and not layout.header and edges.names is None:
        ragged = next(
            (row for row in table.rows() if row.width > narrowest and naturals(row.cells[: row.width])), None
        )
        # Lists of neighbours name each vertex once in the first column, and have ids in the others.
        listed_once = len(set(edges.ends[0, :1000].tolist())) == min(edges.ends.shape[1], 1000)
        if ragged and (
            widest - narrowest > 2 or (listed_once and int(ragged.cells[2]) <= edges.ends.max() + 1)
        ):
            raise GraphFormatError(
                f"lines have from {narrowest} to {widest} numbers, so they may not be edges. "
                "Pass columns=(0, 1) "
                'if they are, format="adjlist" for a vertex and its neighbours, or format="metis".',
                ragged.line,
            )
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
        raise GraphFormatError(
            f"the columns of {header} seem to be two kinds of vertex, yet they share ids. "
            "Pass bipartite=True "
            "to keep the kinds apart, or bipartite=False if equal ids are the same vertex.",
            header.line,
        )
    return False


def _from_sides(source: Source, edges: EdgeRows) -> Graph:
    left, rows = np.unique(np.concatenate([edges.ends[0], edges.isolated]), return_inverse=True)
    right, columns = np.unique(edges.ends[1], return_inverse=True)
    sides = [[edges.names[code] for code in side] if edges.names else side.tolist() for side in (left, right)]
    return from_two_sides(source, np.array([rows[: len(columns)], columns]), sides[0], sides[1])


def _from_numbered(source: Source, edges: EdgeRows, n_vertices: int) -> Graph | None:
    """Build the graph with all the declared vertices, if the ids count them from 0 or from 1."""
    lowest = min(edges.ends.min(), edges.isolated.min(initial=1))
    base = 1 if lowest else 0
    if lowest < 0 or max(edges.ends.max(), edges.isolated.max(initial=0)) >= n_vertices + base:
        return None
    ends = edges.ends
    ends -= base
    return from_edges(ends[0], ends[1], n_vertices, range(base, n_vertices + base), source.notes)


def _doubt_first_edge(table: Table, layout: Layout, graph: Graph) -> list[str]:
    """Deal with a first row of two words that occur nowhere else, which may be an unusual header."""
    row, degrees = layout.body[0], np.diff(graph.indptr)
    words = [row.cell(column) for column in layout.columns]
    if layout.header or layout.rows_known or graph.n_edges < 3 or degrees[:2].tolist() != [1, 1]:
        return []
    if not all(word[:1].isalpha() and not word[-1].isdigit() for word in words) or any(
        cell[:1].isdigit() for cell in row.cells
    ):
        return []
    lone_edges = np.count_nonzero(degrees[graph.indices[graph.indptr[:-1][degrees == 1]]] == 1) // 2
    usually_headed = table.delimiter != SPACE and max(map(len, words)) > 2
    if (usually_headed and 4 * (lone_edges - 1) < graph.n_edges) or (lone_edges == 1 and graph.n_edges > 8):
        raise GraphFormatError(
            f"{row} could be a header or an edge, since neither name occurs again. "
            "Pass header=True or header=False.",
            row.line,
        )
    return [f"took line {row.line}, {row}, as an edge; pass header=True if it is a header"]

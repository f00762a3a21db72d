"""Reading a table: gather the evidence for each reading, then take one only if it clearly wins."""

from itertools import islice
from typing import Any

from maple_explore.files.errors import Ambiguity, GraphFormatError, NotAGraphError, spelled
from maple_explore.files.source import Source, shown
from maple_explore.files.tables import lists, matrices
from maple_explore.files.tables.delimited import SAMPLE_ROWS, Row, Table, TextTable
from maple_explore.files.tables.edges import read_edges
from maple_explore.files.tables.exports import drop_totals, with_ends
from maple_explore.files.tables.headers import Layout, column_position, find_layout
from maple_explore.files.tables.mixtures import refuse_sections, refuse_tagged_rows
from maple_explore.files.tables.packed import find_packed
from maple_explore.files.tables.support import Support
from maple_explore.graphs.columns import paired_columns
from maple_explore.graphs.evidence import Pair, Verdict
from maple_explore.graphs.graph import Graph

Reading = tuple[str, dict[str, Any]]


def read(source: Source) -> Graph:
    options = source.options
    table = _open(source)
    format = options.format or ("adjlist" if source.suffix == ".adjlist" else None)
    if format in lists.MEANINGS:
        return lists.read_lists(source, table, format, options.header or 0)
    announced = format == "edgelist" or any(
        line.startswith(("% sym", "% asym", "% bip", "# Nodes:")) for _, line in table.opening_comments
    )
    frame = packed = None
    if format == "adjacency" or not (announced or options.columns):
        head = _head(source, table)
        packed = find_packed(table, head[options.header or 0 :])
        frame = packed.frame if packed else matrices.find_frame(source, table, head)
    if frame and (format == "adjacency" or frame.support == Support.CLEAR):
        return matrices.read_matrix(source, packed or table, frame)
    if format == "adjacency":
        raise GraphFormatError("it holds no rows of a matrix.")

    drop_totals(source, table)
    table = with_ends(source, table, _head(source, table))
    layout = find_layout(source, table, _head(source, table))
    if layout.body and not options.columns:
        refuse_tagged_rows(layout.sample)
        refuse_sections(source, table, layout.body[0].line)
    others: list[tuple[Support, Reading]] = []
    if frame:
        others.append((frame.support, ("a matrix", {"format": "adjacency"})))
    if not announced and (listing := lists.find_lists(source, layout)):
        support, format, skipped = listing
        if support == Support.CLEAR and not options.columns:
            source.notes.append(f"read as {lists.MEANINGS[format]}")
            return lists.read_lists(source, table, format, skipped)
        others.append(
            (support, (lists.MEANINGS[format], {"format": format} | ({"header": skipped} if skipped else {})))
        )
    if source.demands_graph and not options.columns and _lists_things(layout):
        raise NotAGraphError("its rows seem to list things, not edges. Pass columns= if it is a graph.")
    columns = _chosen_columns(source, layout, others)
    for row in layout.above:
        role = "header" if layout.header and row.line == layout.header.line else "title"
        source.notes.append(f"took line {row.line} as a {role}: {row}")
    return read_edges(source, table, layout._replace(columns=columns))


def _open(source: Source) -> Table:
    if source.zipped_format == "xlsx":
        from maple_explore.files.tables.spreadsheet import SheetTable

        return SheetTable(source)
    return TextTable(source)


def _head(source: Source, table: Table) -> list[Row]:
    return list(islice(table.rows(), SAMPLE_ROWS + (source.options.header or 0)))


def _lists_things(layout: Layout) -> bool:
    """Tell whether a table is one column, or names before many figures."""
    evidence = layout.evidence
    if len(evidence.filled) == 1 or evidence.named_pair or len(layout.headings) < 5:
        return len(evidence.filled) == 1 and not evidence.named_pair
    first = evidence[0]
    has_figures = all(evidence[column].kind != "text" for column in evidence.verdict().pairs[0] if column)
    return first.kind == "text" and has_figures and not paired_columns(layout.headings)


def _chosen_columns(source: Source, layout: Layout, others: list[tuple[Support, Reading]]) -> Pair:
    """Return the columns of the ends. Refuse if another reading is as likely, and doubt if it is possible."""
    if requested := source.options.columns:
        first, second = (column_position(column, layout.headings, layout.body) for column in requested)
        if first == second:
            raise GraphFormatError("columns= names the same column twice.")
        verdict, others = Verdict([(first, second)]), [other for other in others if other[0] == Support.CLEAR]
    else:
        verdict = layout.evidence.verdict()
    likely = [reading for support, reading in others if support >= Support.LIKELY]
    taken, *rivals = [_edges_in(layout, pair) for pair in verdict.pairs]
    if not requested and (verdict.unclear or likely):
        cause = "it is unclear which columns hold the vertices"
        if len(layout.body) == 2 and layout.body[0].width > 3:
            cause += ". If each column is an edge, transpose the table"
        raise Ambiguity(cause, layout.body[0].line if layout.body else None, *likely, taken, *rivals)
    if not requested and layout.evidence.lies_on_its_side():
        source.doubt(f"read {taken[0]}; if each column is an edge, transpose the table")
    for meaning, options in [*(reading for _, reading in others), *rivals][:1]:
        instead = " instead" if requested else ""
        source.doubt(f"read {taken[0]}; pass {spelled(options)}{instead} if it holds {meaning}")
    return verdict.pairs[0]


def _edges_in(layout: Layout, pair: Pair) -> Reading:
    first, second = (shown(layout.evidence[column].heading) if layout.headings else column for column in pair)
    return f"edges in columns {first} and {second}", {"columns": pair}

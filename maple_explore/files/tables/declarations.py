"""What an edge list says about itself: counts in comments, titles or a first line, and bipartiteness."""

import re
from typing import NamedTuple

from maple_explore.files.errors import Ambiguity
from maple_explore.files.ranking import Ids
from maple_explore.files.source import Source, naturals
from maple_explore.files.tables.delimited import SPACE, Row, Table
from maple_explore.files.tables.headers import Layout
from maple_explore.graphs.ties import IGNORED_DIRECTIONS

_COUNT = r"\s*[:=]\s*(\d{1,3}(?:,\d{3}){1,5}\b|\d{1,18}\b)"
_VERTICES = re.compile(rf"(?i)\b(?:nodes|vertices|n){_COUNT}")
_EDGES = re.compile(rf"(?i)\b(?:edges|m){_COUNT}")
_KONECT = re.compile(r"%\s*(sym|asym|bip)\b")


class Declared(NamedTuple):
    line: int | None = None
    n_vertices: int | None = None
    n_edges: int | None = None
    bipartite: bool = False


def read_declarations(source: Source, table: Table, layout: Layout) -> Declared:
    """Read the conventions of SNAP, KONECT and Network Repository."""
    declared, konect = Declared(), False
    comments = [line for line in table.opening_comments if not layout.body or line[0] < layout.body[0].line]
    for number, text in [*comments, *((row.line, " ".join(row.cells)) for row in layout.above)]:
        kind = _KONECT.match(text)
        if (kind and kind[1] == "asym") or re.match(r"#\s*Directed graph", text):
            source.notes.append(IGNORED_DIRECTIONS)
        numbers = naturals(text.lstrip("%").split())
        vertices, edges = _VERTICES.search(text), _EDGES.search(text)
        if kind:
            declared, konect = declared._replace(bipartite=kind[1] == "bip"), True
        elif konect and len(numbers) == 3:
            declared = declared._replace(line=number, n_edges=numbers[0])
        elif text[0] != "%" and len(numbers) == 2 and numbers != [0, 1] and source.options.header is None:
            declared = declared._replace(line=number, n_vertices=numbers[0], n_edges=numbers[1])
        elif edges and (vertices or edges[0][0] in "eE"):
            declared = declared._replace(line=number, n_edges=int(edges[1].replace(",", "")))
        if vertices and (edges or len(vertices[0].split("=")[0].strip()) > 1):
            declared = declared._replace(n_vertices=int(vertices[1].replace(",", "")))
    return declared


def size_line(source: Source, table: Table, row: Row, following: Row | None, ends: Ids) -> list[int] | None:
    """Return rows, columns and edges if, given the later ``ends``, ``row`` holds these counts."""
    numbers = naturals(row.cells[: row.width])
    if len(numbers) not in (2, 3) or following is None or not ends.size:
        return None
    n_rows, n_columns, n_edges = numbers if len(numbers) == 3 else (numbers[0], *numbers)
    found = ends.shape[1]
    if n_edges > n_rows * n_columns or not n_edges:
        return None
    highest = ends.max(axis=1).tolist()
    in_range = highest[0] <= n_rows and highest[1] <= n_columns
    sizes, other_width = [n_rows, n_columns, n_edges], following.width != row.width
    if len(numbers) == 3 and n_rows != n_columns and not (other_width and in_range):
        return None
    if n_edges == found or (2 * n_edges == found and n_edges > max(highest)):
        if not in_range:
            # With sparse ids, the first count is still the number of different ones.
            sparse = 2 * found >= n_rows and len(set(ends[0].tolist()) | set(ends[1].tolist())) == n_rows
            return sizes if sparse and n_edges > 2 and (other_width or not (ends == n_edges).any()) else None
        if table.delimiter != SPACE and n_edges <= n_rows and not other_width and not source.options.header:
            raise _ambiguous(row)
        return sizes
    # Counts that are wrong still stand out from edges: by their width, or by exceeding every id.
    in_range &= other_width or ends.min() <= n_rows // 10 + 1
    if in_range and n_rows <= 100 * (max(highest) + 1):
        if other_width or (n_rows == n_columns and len(numbers) == 3 and n_edges > found):
            return sizes
        if (
            len(numbers) == 2
            and n_edges > max(highest)
            and (n_edges > n_rows + 1 or n_rows > max(highest) + 2)
        ):
            if n_edges < found and not source.options.header:
                raise _ambiguous(row)
            return sizes
        if len(numbers) == 2 and n_edges > found + 2 > 10:
            return sizes
    if in_range and len(numbers) == 2 and n_edges > found + 2:
        source.doubt(f"took line {row.line}, {row}, as an edge; if it holds counts, the file is cut short")
    return None


def _ambiguous(row: Row) -> Ambiguity:
    cause = f"{row} could be an edge, or the counts of vertices and edges"
    return Ambiguity(cause, row.line, ("an edge", {"header": False}), ("counts", {"header": True}))

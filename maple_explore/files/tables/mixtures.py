"""Tables that list the vertices as well as the edges, so that only some of their rows are edges."""

import numpy as np

from maple_explore.files.errors import GraphFormatError
from maple_explore.files.source import Source, shown
from maple_explore.files.tables.edge_rows import EdgeRows
from maple_explore.graphs.columns import named_ends

_VERTEX_TAGS, _EDGE_TAGS = {"v", "n", "node", "vertex"}, {"e", "a", "edge", "link"}
_PAIRS_CHECKED = 10_000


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


def doubt_second_header(source: Source, edges: EdgeRows) -> None:
    """Doubt a later edge such as source to target, whose ends have no other."""
    if not edges.names:
        return
    is_lone = (np.bincount(edges.ends.ravel())[edges.ends[:, 1:]] == 1).all(axis=0)
    for pair in edges.ends[:, 1:][:, is_lone].T[:_PAIRS_CHECKED]:
        names = [edges.names[code] for code in pair]
        if all(len(name) > 1 and not name[-1].isdigit() for name in names) and named_ends(names):
            source.doubt(
                f"took {shown(' '.join(names))} as an edge; if it heads a second table, delete all above it"
            )
            return

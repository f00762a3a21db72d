"""The Large Graph Layout format: ``# vertex``, then a line for each neighbour, with an optional weight."""

import math
from array import array
from itertools import islice

import numpy as np

from maple_explore.files.errors import GraphFormatError
from maple_explore.files.naming import from_names
from maple_explore.files.source import Source, is_natural, shown
from maple_explore.graphs.columns import as_number, is_number
from maple_explore.graphs.graph import Graph
from maple_explore.graphs.ties import IGNORED_WEIGHTS, Ties


def read(source: Source) -> Graph:
    positions: dict[str, int] = {}
    ends, weights, owner = array("q"), array("d"), None
    for number, line in source.content_lines(()):
        name, *rest = line.removeprefix("#").split() or [""]
        vertex = positions.setdefault(name, len(positions))
        weight = as_number(" ".join(rest)) if rest else math.nan
        if line.startswith("#") and name and not rest:
            owner = vertex
        elif line.startswith("#") or owner is None or weight is None:
            raise GraphFormatError(
                f"expected '# vertex', or a neighbour and its weight, found {shown(line)}.", number
            )
        else:
            ends.extend((owner, vertex))
            weights.append(weight)
    if not np.isnan(weights).all():
        source.notes.append(IGNORED_WEIGHTS)
    return from_names(
        source, Ties(np.array(ends, np.int64).reshape(-1, 2).T, np.array(weights)), list(positions)
    )


def fits(source: Source) -> bool:
    """Tell LGL from an edge list whose comments are single words."""
    lines = [line for _, line in islice(source.content_lines(()), 2000)]
    owners = [line[1:].split() for line in lines if line.startswith("#")]
    rows = [line.split() for line in lines if not line.startswith("#")]
    if not rows or not lines[0].startswith("#") or any(len(owner) != 1 for owner in owners):
        return False
    if any(
        len(row) > 2 or not all(map(is_number, row[1:])) or "," in row[0] or ";" in row[0] for row in rows
    ):
        return False
    if source.suffix == ".lgl" or (
        len(owners) > 1 and all(len(row) == 1 and "|" not in row[0] for row in rows)
    ):
        return True
    neighbours = {row[0] for row in rows}
    if 3 * sum(owner in neighbours for (owner,) in owners) < len(owners) or len(owners) < 3:
        return False
    if all(len(row) == 2 and all(map(is_natural, row)) for row in rows):
        source.doubt('took the lines with # as comments; pass format="lgl" if each names a vertex')
        return False
    return True

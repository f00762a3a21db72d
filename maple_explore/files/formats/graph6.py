"""graph6 and sparse6, decoded by networkx once their size has been checked."""

import re

import networkx as nx

from maple_explore.files.containers import damage_reported
from maple_explore.files.errors import GraphFormatError
from maple_explore.files.source import Source
from maple_explore.graphs.convert import from_object
from maple_explore.graphs.graph import Graph, with_notes


def read(source: Source) -> Graph:
    lines = list(source.content_lines(()))
    number, line = lines[source.choose([str(position) for position in range(len(lines))], "graph")]
    match = re.fullmatch(r"(?:>>(?:graph|sparse)6<<)?(:?)(~~[?-~]{6}|~[?-~]{3}|[?-}])([?-~]*)", line)
    if not match:
        raise GraphFormatError("expected graph6 or sparse6, which use the characters from ? to ~.", number)
    sparse, size, bits = match.groups()
    n_vertices = 0
    for digit in size[{1: 0, 4: 1, 8: 2}[len(size)] :]:
        n_vertices = 64 * n_vertices + ord(digit) - 63
    source.check_vertices(n_vertices, number, cost=8)
    expected = (n_vertices * (n_vertices - 1) // 2 + 5) // 6
    if not sparse and len(bits) != expected:
        raise GraphFormatError(
            f"graph6 needs {expected:,} characters for {n_vertices:,} vertices, but {len(bits):,} follow.",
            number,
        )
    with damage_reported("graph6 text"):
        decoded = (nx.from_sparse6_bytes if sparse else nx.from_graph6_bytes)((sparse + size + bits).encode())
    graph = from_object(decoded, source.options)
    return with_notes(graph, [*source.notes, *graph.notes])

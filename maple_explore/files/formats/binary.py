"""The binary format of Maple and kPEX: 32-bit words for 4, n, 2m, the degrees and the neighbours."""

import numpy as np

from maple_explore.files.errors import GraphFormatError
from maple_explore.files.source import Source
from maple_explore.graphs.graph import Graph
from maple_explore.graphs.ties import Ties


def read(source: Source) -> Graph:
    words = np.frombuffer(source.data, "<u4", len(source.data) // 4)
    if len(words) < 3 or words[0] != 4:
        raise GraphFormatError(
            "a .bin file starts with three 32-bit words: 4, the vertices and twice the edges."
        )
    n_vertices, n_arcs = int(words[1]), int(words[2])
    expected = 4 * (3 + n_vertices + n_arcs)
    if len(source.data) != expected:
        raise GraphFormatError(
            f"{n_vertices:,} vertices and {n_arcs // 2:,} edges need {expected:,} bytes, but the file has "
            f"{len(source.data):,}. It is cut short or in another binary format."
        )
    source.check_vertices(n_vertices)
    degrees, neighbours = words[3 : 3 + n_vertices], words[3 + n_vertices :]
    if (total := int(degrees.sum(dtype=np.uint64))) != n_arcs:
        raise GraphFormatError(
            f"the degrees add up to {total:,}, not the declared {n_arcs:,}. The file is damaged."
        )
    if n_arcs and neighbours.max() >= n_vertices:
        raise GraphFormatError(
            f"it names vertex {neighbours.max()}, but has only {n_vertices:,}. It is damaged."
        )
    owners = np.repeat(np.arange(n_vertices, dtype=np.int32), degrees)
    return source.graph(Ties((owners, neighbours), directed=True, mirrored=True), n_vertices, None)

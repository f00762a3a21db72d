"""Reading and writing graph files."""

import gzip
from pathlib import Path

import numpy as np

from maple_explore._files import PathLike, atomic_write
from maple_explore.graphs.errors import GraphFormatError
from maple_explore.graphs.graph import Graph, from_edges


def read_graph(path: PathLike, format: str | None = None) -> Graph:
    """Read a Matrix Market file or a numeric edge list, gzipped or not."""
    data = Path(path).read_bytes()
    if data.startswith(b"\x1f\x8b"):
        data = gzip.decompress(data)
    try:
        pairs = np.loadtxt(data.decode().splitlines(), np.int64, comments=["%", "#"], usecols=(0, 1), ndmin=2)
        if format == "mtx" or data.lstrip(b"%").startswith(b"MatrixMarket"):
            size = int(pairs[0, 0])
            return from_edges(pairs[1:, 0] - 1, pairs[1:, 1] - 1, size, range(1, size + 1))
    except ValueError as error:
        raise GraphFormatError(str(error), path=str(path)) from None
    labels, ends = np.unique(pairs.ravel(), return_inverse=True)
    return from_edges(ends[0::2], ends[1::2], len(labels), labels)


def write_graph(graph: Graph, path: PathLike) -> None:
    """Write the binary format of Maple and kPEX."""
    with atomic_write(path) as file:
        file.write(np.array([4, graph.n_vertices, 2 * graph.n_edges], "<u4").data)
        file.write(np.diff(graph.indptr).astype("<u4").data)
        file.write(graph.indices.astype("<i4", copy=False).data)

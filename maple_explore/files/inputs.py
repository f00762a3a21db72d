"""Whatever a caller may pass as ``graph``: an object in memory, or a file's path."""

import os
from typing import TYPE_CHECKING, Any, TypeAlias, Union

from numpy.typing import NDArray

from maple_explore.files.reading import read_graph
from maple_explore.graphs.graph import Graph

if TYPE_CHECKING:
    import igraph
    import networkx as nx
    import pandas as pd
    import scipy.sparse

GraphLike: TypeAlias = Union[
    Graph,
    str,
    os.PathLike[str],
    NDArray[Any],
    "nx.Graph[Any]",
    "igraph.Graph",
    "pd.DataFrame",
    "scipy.sparse.sparray",
    "scipy.sparse.spmatrix",
]


def as_graph(graph: GraphLike) -> Graph:
    """Return ``graph`` as a `Graph` with the caller's labels.

    Takes a `Graph`, a networkx or igraph graph, a scipy sparse or square numpy adjacency matrix,
    a DataFrame of edges, or the path of a file.
    """
    return graph if isinstance(graph, Graph) else read_graph(graph)

"""Simple undirected graphs: building, converting, reading and writing them."""

from maple_explore.graphs.convert import GraphLike, as_graph
from maple_explore.graphs.errors import GraphFormatError
from maple_explore.graphs.files import read_graph, write_graph
from maple_explore.graphs.graph import Graph, from_edges

__all__ = ["Graph", "GraphFormatError", "GraphLike", "as_graph", "from_edges", "read_graph", "write_graph"]

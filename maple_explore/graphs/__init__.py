"""Simple undirected graphs: the data structure, conversion from other libraries, generators and examples."""

from maple_explore.graphs.graph import Graph, from_edges

__all__ = ["Graph", "from_edges"]

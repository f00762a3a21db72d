"""Graphs from the objects of other libraries."""

import sys
from itertools import chain
from typing import Any

import numpy as np

from maple_explore.graphs.graph import Graph, from_edges
from maple_explore.graphs.matrices import from_dense, from_sparse


def from_object(graph: Any) -> Graph:
    if isinstance(graph, Graph):
        return graph
    if isinstance(graph, np.ndarray):
        return from_dense(graph)
    if is_instance(graph, "networkx", "Graph"):
        return _from_networkx(graph)
    if is_instance(graph, "igraph", "Graph"):
        return _from_igraph(graph)
    if is_instance(graph, "scipy.sparse", "sparray") or is_instance(graph, "scipy.sparse", "spmatrix"):
        return from_sparse(graph)
    if is_instance(graph, "pandas", "DataFrame"):
        from maple_explore.graphs.frames import from_frame

        return from_frame(graph)
    raise TypeError(
        f"Cannot use a {type(graph).__name__} as a graph. Give a Graph, a networkx or igraph graph, an "
        "adjacency matrix (numpy or scipy), a DataFrame of edges, or a path. "
        "networkx.Graph(edges) converts a list of pairs or a dict of neighbours."
    )


def is_instance(value: object, module: str, name: str) -> bool:
    # A library that is not loaded cannot have made the value, so there is no need to import it.
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def _refuse_directed(graph: Any, fix: str) -> None:
    if graph.is_directed():
        raise ValueError(f"k-plexes are defined on undirected graphs, but this one is directed. Pass {fix}.")


def _from_networkx(graph: Any) -> Graph:
    _refuse_directed(graph, "graph.to_undirected()")
    index = {label: position for position, label in enumerate(graph)}
    ends = np.fromiter(map(index.__getitem__, chain.from_iterable(graph.edges())), np.int32)
    return from_edges(ends[0::2], ends[1::2], len(index), index)


def _from_igraph(graph: Any) -> Graph:
    _refuse_directed(graph, "graph.as_undirected()")
    ends = np.fromiter(chain.from_iterable(graph.get_edgelist()), np.int32)
    labels, notes = None, []
    if "name" in graph.vs.attributes():
        labels = graph.vs["name"]
        if None in labels or len(set(labels)) < len(labels):
            labels, notes = None, ["labelled the vertices by index, since names are missing or repeated"]
    return from_edges(ends[0::2], ends[1::2], graph.vcount(), labels, notes)

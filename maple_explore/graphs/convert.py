"""Graphs from the objects of other libraries."""

import sys
from collections.abc import Iterable
from itertools import chain
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maple_explore.graphs.graph import Graph, edge_ends
from maple_explore.graphs.matrices import from_matrix
from maple_explore.graphs.ties import ReadingError, Selection, Ties, from_ties, is_nearly_complete

EVERY_TIE = Selection()


def from_object(graph: Any, selection: Selection = EVERY_TIE, columns: Any = None) -> Graph:
    if is_instance(graph, "pandas", "DataFrame"):
        from maple_explore.graphs.frames import from_frame

        return from_frame(graph, selection, columns)
    if columns is not None:
        raise ValueError(f"A {type(graph).__name__} has no columns to choose from. Leave out columns=.")
    if isinstance(graph, Graph):
        if selection == EVERY_TIE:
            return graph
        return from_ties(Ties(edge_ends(graph)), graph.n_vertices, graph.labels, graph.notes, selection)
    if is_instance(graph, "networkx", "Graph"):
        return _from_networkx(graph, selection)
    if is_instance(graph, "igraph", "Graph"):
        return _from_igraph(graph, selection)
    if isinstance(graph, np.ndarray) or any(
        is_instance(graph, "scipy.sparse", name) for name in ("sparray", "spmatrix")
    ):
        return from_matrix(graph, selection)
    raise TypeError(
        f"Cannot use a {type(graph).__name__} as a graph. Give a Graph, a networkx or igraph graph, an "
        "adjacency matrix (numpy or scipy), a DataFrame of edges, or a path. "
        "networkx.Graph(edges) converts a list of pairs or a dict of neighbours."
    )


def is_instance(value: object, module: str, name: str) -> bool:
    # A library that is not loaded cannot have made the value, so there is no need to import it.
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def _ties(graph: Any, pairs: Iterable[int], values: Iterable[Any], n: int, selection: Selection) -> Ties:
    """``values`` is consumed only if the weights matter."""
    ends = np.fromiter(pairs, np.int32).reshape(-1, 2).T
    matter = selection.threshold is not None or selection.weight is not None
    weights = _weights(values) if matter or is_nearly_complete(ends.shape[1], n) else None
    if selection.weight is not None and weights is not None and len(weights) and np.isnan(weights).all():
        raise ReadingError(f"No edge has a number as its attribute {selection.weight!r}. Correct weight=.")
    return Ties(ends, weights, graph.is_directed(), mirrored=graph.is_directed(), named=True)


def _weights(values: Iterable[Any]) -> NDArray[np.float64]:
    return np.array([value if isinstance(value, Real) else np.nan for value in values], float)


def _refuse_directed(graph: Any, fix: str, selection: Selection) -> None:
    if graph.is_directed() and not selection.mutual:
        raise ValueError(
            f"k-plexes are defined on undirected graphs, but this one is directed. Pass {fix}, or "
            "read_graph(graph, mutual=True) for the ties that go both ways."
        )


def _from_networkx(graph: Any, selection: Selection) -> Graph:
    _refuse_directed(graph, "graph.to_undirected()", selection)
    index = {label: position for position, label in enumerate(graph)}
    pairs = map(index.__getitem__, chain.from_iterable(graph.edges()))
    name = "weight" if selection.weight is None else selection.weight
    values = (attributes.get(name) for _, _, attributes in graph.edges(data=True))
    return from_ties(_ties(graph, pairs, values, len(index), selection), len(index), index, (), selection)


def _from_igraph(graph: Any, selection: Selection) -> Graph:
    _refuse_directed(graph, "graph.as_undirected()", selection)
    name = "weight" if selection.weight is None else selection.weight
    values = graph.es[name] if name in graph.es.attributes() else [None] * graph.ecount()
    ties = _ties(graph, chain.from_iterable(graph.get_edgelist()), values, graph.vcount(), selection)
    labels, notes = None, []
    if "name" in graph.vs.attributes():
        labels = graph.vs["name"]
        if None in labels or len(set(labels)) < len(labels):
            labels, notes = None, ["labelled the vertices by index, since names are missing or repeated"]
    return from_ties(ties, graph.vcount(), labels, notes, selection)

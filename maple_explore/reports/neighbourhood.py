"""The part of a graph around a k-plex, cut down to what a picture can show."""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from maple_explore.solver.arguments import vertex_numbers
from maple_explore.solver.result import Result

_MOST_MEMBERS = 500
_MOST_NEIGHBOURS = 24


class Neighbourhood(NamedTuple):
    """Members of a k-plex, and the outside vertices with the most edges into it."""

    members: list[Hashable]
    neighbours: list[Hashable]
    n_neighbours: int  # shown or not
    inside: np.ndarray  # adjacency among the members
    outside: np.ndarray  # adjacency of each neighbour to the members


def neighbourhood(result: Result) -> Neighbourhood:
    graph = result._graph
    start, indices = graph.indptr, graph.indices
    members = np.array(vertex_numbers(graph, result.vertices), np.int64)
    links = np.zeros(graph.n_vertices, np.int32)
    for vertex in members:
        links[indices[start[vertex] : start[vertex + 1]]] += 1
    links[members] = 0
    touching = np.flatnonzero(links)
    closest = touching[np.argsort(-links[touching], kind="stable")[:_MOST_NEIGHBOURS]]
    shown = members[:_MOST_MEMBERS]

    def adjacency(vertices: np.ndarray) -> np.ndarray:
        rows = [np.isin(shown, indices[start[v] : start[v + 1]]) for v in vertices]
        return np.array(rows, bool).reshape(len(vertices), len(shown))

    names = [[graph.labels[vertex] for vertex in vertices.tolist()] for vertices in (shown, closest)]
    return Neighbourhood(names[0], names[1], len(touching), adjacency(shown), adjacency(closest))

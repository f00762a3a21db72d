"""What an answer must satisfy beyond being a k-plex: hold some vertices, or be connected."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from maple_explore.compiler.structs import Int32s
from maple_explore.engine.adjacency import Adjacency, Schedule
from maple_explore.graphs import Graph
from maple_explore.solver import arguments, ordering
from maple_explore.solver.method import Method
from maple_explore.solver.result import Result

_MOST_VOTERS = 1000  # neighbours of the start, whose edges say where the dense part lies


def _row(graph: Graph, vertex: int) -> np.ndarray:
    return graph.indices[graph.indptr[vertex] : graph.indptr[vertex + 1]]


def is_connected(graph: Graph, vertices: np.ndarray) -> bool:
    unreached, waiting = set(vertices[1:].tolist()), vertices[:1].tolist()
    while waiting and unreached:
        reached = unreached.intersection(_row(graph, waiting.pop()).tolist())
        unreached -= reached
        waiting += reached
    return not unreached


class Constraints(NamedTuple):
    containing: tuple[int, ...] = ()
    connected: bool = False

    @property
    def are_none(self) -> bool:
        return not self.containing and not self.connected

    def admit(self, graph: Graph, k: int, kplex: np.ndarray) -> bool:
        if self.containing and not np.isin(self.containing, kplex).all():
            return False
        return not self.connected or len(kplex) >= 2 * k - 1 or is_connected(graph, kplex)

    def fit(self, method: Method) -> Method:
        """The method without what these constraints make unsound or useless."""
        if self.containing:  # the heuristics look anywhere in the graph
            method = method.without("degeneracy-suffix", "local-search")
        if self.connected:  # adding a harmless vertex can disconnect a k-plex
            method = method.without("low-degree")
        return method if self.are_none else replace(method, anchors="vertex")


def constrain(schedule: Schedule, constraints: Constraints) -> Schedule:
    """Tell the engine the constraints. With required vertices, the schedule's only anchor is one of them."""
    required = np.flatnonzero(np.isin(schedule.graph.ids, constraints.containing)).astype(np.int32)[1:]
    schedule.connected, schedule.required, schedule.n_required = (
        constraints.connected,
        required,
        len(required),
    )
    return schedule


def schedule_holding(graph: Adjacency, vertices: tuple[int, ...], pause: ordering.Pause) -> Schedule:
    """One anchor in all of the graph: the vertex with the fewest neighbours. None, if one has been pruned."""
    required = np.flatnonzero(np.isin(graph.ids, vertices))
    size = int(len(required) == len(vertices))
    if size:
        degrees = ordering.degrees_of(graph)
        anchor = required[np.argmin(degrees[required])]
        order = np.append(anchor, np.delete(np.arange(graph.size), anchor)).astype(np.int32)
        peeled = ordering.Peeled(graph, order, np.argsort(order).astype(np.int32), degrees[order])
        graph = ordering.renumbered(peeled, 0, pause)
    whole = ordering.vertex_schedule(graph)
    columns = {name: getattr(whole, name)[:size] for name in ("vertex", "partner", "degree")}
    return Schedule(graph=graph, size=size, **columns)


def grown(graph: Graph, k: int, constraints: Constraints) -> Int32s:
    """A k-plex grown from the required vertices, or from a hub, by adding the neighbour that fits best.

    It is empty if the required vertices are no k-plex.
    """
    degrees = np.diff(graph.indptr)
    members = list(constraints.containing) or ([int(np.argmax(degrees))] if len(degrees) else [])
    inside, near = np.zeros((2, graph.n_vertices), np.int64)
    for member in members:
        inside[_row(graph, member)] += 1
    if (inside[members] < len(members) - k).any():
        return np.empty(0, np.int32)
    candidates = np.setdiff1d(np.flatnonzero(inside), members)
    for candidate in candidates[np.argsort(-degrees[candidates])[:_MOST_VOTERS]].tolist():
        near[_row(graph, candidate)] += 1
    while True:
        candidates = candidates[inside[candidates] >= len(members) + 1 - k]
        for member in members:
            if inside[member] == len(members) - k:  # it can miss no more
                candidates = np.intersect1d(candidates, _row(graph, member), assume_unique=True)
        if not len(candidates) and len(members) < k and not constraints.connected:  # so any vertex fits
            candidates = np.setdiff1d(np.argsort(-degrees, kind="stable")[:k], members)[:1]
        if not len(candidates):
            return np.array(members, np.int32)
        members.append(int(candidates[np.argmax(inside[candidates] * (_MOST_VOTERS + 1) + near[candidates])]))
        inside[_row(graph, members[-1])] += 1
        candidates = np.setdiff1d(np.union1d(candidates, _row(graph, members[-1])), members)


def constraints_of(graph: Graph, result: Result) -> Constraints:
    return Constraints(*arguments.constraints(graph, result.containing, result.connected))

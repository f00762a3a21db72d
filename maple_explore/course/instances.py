"""d-BDD instances as networkx graphs: those inside a trace, and small ones to test answers on."""

import random
from collections.abc import Hashable, Iterator
from functools import cache
from itertools import combinations
from typing import Any, NamedTuple, TypeAlias

import networkx as nx
from matplotlib.figure import Figure

from maple_explore.course.drawing import draw
from maple_explore.graphs.graph import counted
from maple_explore.solver.deletion import dbdd
from maple_explore.tracing.replay import State
from maple_explore.tracing.trace import Trace, replay_of
from maple_explore.views.layout import LARGEST_DRAWING

Network: TypeAlias = "nx.Graph[Any]"
_SEED = 2023


class Instance(NamedTuple):
    """Delete candidates from ``graph`` until no degree is above ``d``."""

    graph: Network
    d: int
    candidates: frozenset[Hashable]

    @property
    def fixed(self) -> list[Hashable]:
        return [vertex for vertex in self.graph if vertex not in self.candidates]

    def fixed_neighbours(self, vertex: Hashable) -> int:
        return sum(other not in self.candidates for other in self.graph[vertex])

    def children(self, pivot: Hashable) -> int:
        """How many children Algorithm 2 makes around a pivot."""
        b = self.d - self.fixed_neighbours(pivot) + (pivot in self.candidates)
        return max(b, 0) + 1

    def picture(self, t: int | None = None, /, **groups: Any) -> Figure | None:
        if len(self.graph) > LARGEST_DRAWING:
            return None
        named = {name.replace("_", " "): members for name, members in groups.items()}
        title = f"d = {self.d}" if t is None else f"d = {self.d}, t = {t}"
        return draw(self.graph, {"fixed": self.fixed} | named, title=title)

    def least_deletion(self) -> frozenset[Hashable] | None:
        """A smallest solution, by the engine."""
        best, most = None, len(self.candidates)
        while (fewer := Problem(self.graph, self.d, most, self.candidates).solution()) is not None:
            best, most = fewer, len(fewer) - 1
        return best


class Move(NamedTuple):
    """What a reduction or a child does to the candidates."""

    delete: frozenset[Hashable] = frozenset()
    keep: frozenset[Hashable] = frozenset()


class Problem(NamedTuple):
    """An instance with a budget: the arguments of a student's search, reduction or branching."""

    graph: Network
    d: int
    t: int
    candidates: frozenset[Hashable]

    @property
    def instance(self) -> Instance:
        return Instance(self.graph, self.d, self.candidates)

    @property
    def case(self) -> str:
        size = counted(len(self.graph), "vertex", "vertices")
        return f"On a graph of {size} with d = {self.d} and t = {self.t}"

    def picture(self, **groups: Any) -> Figure | None:
        return self.instance.picture(self.t, **groups)

    def after(self, move: Move) -> "Problem":
        graph = self.graph
        if move.delete:
            graph = graph.copy()
            graph.remove_nodes_from(move.delete)
        return Problem(graph, self.d, self.t - len(move.delete), self.candidates - move.delete - move.keep)

    def solution(self) -> frozenset[Hashable] | None:
        """At most t candidates that solve it, by the engine, or None."""
        if self.t < 0:
            return None
        if all(degree <= self.d for _, degree in self.graph.degree):
            return frozenset()
        if any(self.instance.fixed_neighbours(vertex) > self.d for vertex in self.instance.fixed):
            return None
        return dbdd(self.graph, self.d, min(self.t, len(self.graph) - 1), self.candidates, method="fast")


def instance_at(trace: Trace, state: State) -> Instance:
    """The complement of a state's live vertices, in the order of the trace's graph."""
    vertices = [trace.graph.labels[vertex] for vertex in replay_of(trace).frame(state.step).live.tolist()]
    complement = nx.empty_graph(vertices)
    complement.add_edges_from(combinations(vertices, 2))
    complement.remove_edges_from(state.edges)
    return Instance(complement, state.d, state.candidates)


@cache
def small_graphs() -> tuple[Network, ...]:
    """Graphs of 3 to 9 vertices, smallest first, so that the first failure is easy to follow."""
    chance, graphs = random.Random(_SEED), []
    for size in range(3, 10):
        for density in (0.3, 0.45, 0.6, 0.75, 0.9) * 2:
            graphs.append(nx.empty_graph(size))
            graphs[-1].add_edges_from(e for e in combinations(range(size), 2) if chance.random() < density)
    return tuple(graphs)


def small_instances() -> Iterator[Instance]:
    """Instances on the small graphs. Each has a solution, since its fixed vertices are d-bounded."""
    chance = random.Random(_SEED)
    for graph in small_graphs():
        for d, share in ((1, 0), (1, 0.4), (0, 0.3), (2, 0.5)):
            instance = Instance(graph, d, frozenset(v for v in graph if chance.random() >= share))
            if all(instance.fixed_neighbours(vertex) <= d for vertex in instance.fixed):
                yield instance

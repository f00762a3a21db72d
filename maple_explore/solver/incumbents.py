"""The heuristics. None of their work is traced, only the k-plexes that they find."""

import threading

import numpy as np

from maple_explore.compiler.structs import zeros
from maple_explore.engine.adjacency import Adjacency
from maple_explore.engine.events import Rule
from maple_explore.engine.heuristics import Climb, local_search
from maple_explore.engine.search import Pause
from maple_explore.engine.state import Shared
from maple_explore.engine.swapping import Walk, fill_complement, wander
from maple_explore.solver import ordering
from maple_explore.solver.hooks import Dispatcher
from maple_explore.solver.method import Method, uses
from maple_explore.solver.ordering import SLICE, Peeled, n_edges
from maple_explore.solver.run import Run
from maple_explore.solver.worker import Worker, shared_cells

KERNELS = (local_search, fill_complement, wander)

_MATRIX_SIZES = range(65, 4097)  # vertices; with fewer, the exact search hardly needs the help
_LEAST_DENSITY = 0.1


def offer_suffix(run: Run, peeled: Peeled) -> None:
    """The first time that the unpeeled vertices form a k-plex."""
    if uses(run.method, Rule.DEGENERACY_SUFFIX) and len(peeled.order):
        left = np.arange(len(peeled.order), 0, -1, dtype=np.int32)
        first = int(np.argmax(left - peeled.degrees <= run.k))
        run.offer(peeled.graph.ids[peeled.order[first:]], Rule.DEGENERACY_SUFFIX)


class _TabuSearch:
    """On neighbour lists, for a graph of any size."""

    def __init__(self, graph: Adjacency, k: int, incumbent: int) -> None:
        self.state = climb = Climb(graph=graph, k=k, random=1 + graph.size)
        climb.halvings = (graph.size // (4 * incumbent + 4)).bit_length()
        climb.members, climb.inside = np.zeros((2, graph.size), np.int32)
        climb.entered, climb.barred = np.zeros((2, graph.size), np.int64)

    def advance(self, until: int) -> np.ndarray | None:
        return self.state.members[: self.state.size] if local_search(self.state, until) else None


class _MatrixWalk:
    """On a bit matrix, where a move costs the same whatever the degrees."""

    def __init__(self, graph: Adjacency, k: int) -> None:
        words = (graph.size + 63) >> 6
        self.state = walk = Walk(graph=graph, d=k - 1, words=words, random=graph.size)
        walk.missed = np.empty(graph.size * words, np.int64)
        walk.members, walk.once, walk.twice, walk.entered, walk.choices = np.zeros((5, words), np.int64)
        walk.misses, walk.penalty = zeros(64 * words), zeros(64 * words)
        fill_complement(walk)

    def advance(self, until: int) -> np.ndarray | None:
        if not wander(self.state, until):
            return None
        return np.flatnonzero(np.unpackbits(self.state.members.astype("<i8").view("u1"), bitorder="little"))


class Climber:
    """Local search on one graph, a given amount of work at a time."""

    def __init__(self, run: Run, graph: Adjacency) -> None:
        self._run = run
        self._owner = threading.current_thread()  # which alone watches the clock and draws progress
        is_dense = graph.size in _MATRIX_SIZES and 2 * n_edges(graph) >= _LEAST_DENSITY * graph.size**2
        self._search = _MatrixWalk(graph, run.k) if is_dense else _TabuSearch(graph, run.k, len(run.best))

    def find(self, work: int) -> np.ndarray | None:
        """A k-plex larger than the incumbent, or None once the work is spent."""
        run, state = self._run, self._search.state
        state.target, stop = run.climbing_target, state.work + work
        while state.work < stop and state.target <= min(state.graph.size - 1, run.ceiling):
            if threading.current_thread() is self._owner:
                run.check()
            if (members := self._search.advance(min(stop, state.work + SLICE))) is not None:
                return state.graph.ids[members]
        return None


def climb(run: Run, graph: Adjacency) -> None:
    """Run the local search until it stalls: for longer where a wide gap promises a long search."""
    climber, edges = Climber(run, graph), n_edges(graph)
    gap = int(ordering.later_degrees(graph).max()) + run.k - len(run.best)
    patience = max(max(gap, 8) * min(edges, 50_000), edges) + 40 * len(run.best) * graph.size.bit_length()
    while (found := climber.find(patience)) is not None:
        run.offer(found, Rule.LOCAL_SEARCH)


def peel_neighbourhoods(run: Run, peeled: Peeled, edges: int) -> None:
    """Look for a k-plex among each vertex's later neighbours, by deleting those that miss the most.

    Only the end of the order is looked at, as far back as it holds the given number of edges.
    """
    offer_suffix(run, peeled)
    too_thin = np.searchsorted(np.maximum.accumulate(peeled.degrees), len(run.best) + 1 - run.k)
    graph = ordering.renumbered(peeled, max(int(too_thin), ordering.before_last(edges, peeled)), run.check)
    schedule, shared, work = ordering.vertex_schedule(graph), shared_cells(len(run.best) + 1), 32 * edges
    worker = Worker(schedule, shared, run.k, Method(), Dispatcher((), ()))
    worker.state.probing, pause = True, Pause.NONE
    while pause != Pause.FINISHED and worker.state.work < work:
        pause = worker.advance(min(worker.state.work + SLICE, work))
        for found in worker.take_found():
            run.offer(found, Rule.LOCAL_SEARCH)
            shared[Shared.TARGET] = len(run.best) + 1
        run.check()

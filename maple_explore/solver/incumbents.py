"""The heuristics. None of their work is traced, only the k-plexes that they find."""

import threading

import numpy as np

from maple_explore.engine.adjacency import Adjacency
from maple_explore.engine.events import Rule
from maple_explore.engine.heuristics import Climb, local_search
from maple_explore.engine.search import Pause
from maple_explore.engine.state import Shared
from maple_explore.solver import ordering
from maple_explore.solver.hooks import Dispatcher
from maple_explore.solver.method import Method, uses
from maple_explore.solver.ordering import SLICE, Peeled, n_edges
from maple_explore.solver.run import Run
from maple_explore.solver.worker import Worker, shared_cells


def offer_suffix(run: Run, peeled: Peeled) -> None:
    """The first time that the unpeeled vertices form a k-plex."""
    if uses(run.method, Rule.DEGENERACY_SUFFIX) and len(peeled.order):
        left = np.arange(len(peeled.order), 0, -1, dtype=np.int32)
        first = int(np.argmax(left - peeled.degrees <= run.k))
        run.offer(peeled.graph.ids[peeled.order[first:]], Rule.DEGENERACY_SUFFIX)


class Climber:
    """Local search on one graph, a given amount of work at a time."""

    def __init__(self, run: Run, graph: Adjacency) -> None:
        self._run = run
        self._owner = threading.current_thread()  # which alone watches the clock and draws progress
        self._climb = climb = Climb(graph=graph, k=run.k, random=1 + graph.size)
        climb.halvings = (graph.size // (4 * len(run.best) + 4)).bit_length()
        climb.members, climb.inside = np.zeros((2, graph.size), np.int32)
        climb.entered, climb.barred = np.zeros((2, graph.size), np.int64)

    def find(self, work: int) -> np.ndarray | None:
        """A k-plex larger than the incumbent, or None once the work is spent."""
        run, climb = self._run, self._climb
        climb.target, stop = len(run.best) + 1, climb.work + work
        while climb.work < stop and climb.target <= min(climb.graph.size - 1, run.ceiling):
            if threading.current_thread() is self._owner:
                run.check()
            if local_search(climb, min(stop, climb.work + SLICE)):
                return climb.graph.ids[climb.members[: climb.size]]
        return None


def climb(run: Run, graph: Adjacency) -> None:
    """Run the local search until it stalls for a small multiple of the work of reading the graph."""
    climber, edges = Climber(run, graph), n_edges(graph)
    patience = min(8 * edges, edges + 2_000_000) + 40 * len(run.best) * graph.size.bit_length()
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

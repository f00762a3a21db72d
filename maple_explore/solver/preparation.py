"""Everything before the anchors: the degeneracy order, the heuristics and whole-graph pruning."""

import numpy as np

from maple_explore.engine.adjacency import Adjacency
from maple_explore.engine.events import Action, Kind, Phase, Rule
from maple_explore.engine.heuristics import Climb, local_search
from maple_explore.solver import ordering
from maple_explore.solver.method import uses
from maple_explore.solver.ordering import SLICE, Peeled, n_edges
from maple_explore.solver.run import Run

_SMALL_GRAPH = 2_000  # edges; such a graph is pruned until nothing changes
_WORTHWHILE_SHARE = 0.25  # of the edges that a round must remove for another to follow


class Climber:
    """Local search on one graph, a given amount of work at a time."""

    def __init__(self, run: Run, graph: Adjacency) -> None:
        self._run = run
        self._climb = climb = Climb(graph=graph, k=run.k, random=1 + graph.size)
        climb.members, climb.inside = np.zeros((2, graph.size), np.int32)
        climb.entered, climb.barred = np.zeros((2, graph.size), np.int64)

    def find(self, work: int) -> np.ndarray | None:
        """A k-plex larger than the incumbent, or None once the work is spent."""
        run, climb = self._run, self._climb
        climb.target, stop = len(run.best) + 1, climb.work + work
        while climb.work < stop and climb.target <= min(climb.graph.size - 1, run.ceiling):
            if local_search(climb, min(stop, climb.work + SLICE)):
                return climb.graph.ids[climb.members[: climb.size]]
            run.check()
        return None


def _offer_suffix(run: Run, peeled: Peeled) -> None:
    """The first time that the unpeeled vertices form a k-plex."""
    if uses(run.method, Rule.DEGENERACY_SUFFIX) and len(peeled.order):
        left = np.arange(len(peeled.order), 0, -1, dtype=np.int32)
        first = int(np.argmax(left - peeled.degrees <= run.k))
        run.offer(peeled.graph.ids[peeled.order[first:]], Rule.DEGENERACY_SUFFIX)


def order_and_bound(run: Run) -> Peeled:
    """Peel the whole graph, which gives the bound d + k and the first incumbent."""
    run.begin(Phase.PEELING)
    any_vertices = np.arange(min(run.k, run.graph.n_vertices), dtype=np.int32)
    try:
        peeled = ordering.peel(ordering.adjacency_of(run.graph), run.check)
        run.degeneracy = int(peeled.degrees.max(initial=0))
        run.emit(Kind.PEEL, Rule.DEGENERACY_ORDER, vertex=peeled.order, value=peeled.degrees)
        run.bound(run.degeneracy + run.k, Rule.DEGENERACY_BOUND)
        run.begin(Phase.HEURISTIC)
        _offer_suffix(run, peeled)
    except BaseException:
        run.best = max(run.best, any_vertices, key=len)  # even a run that stops at once has an answer
        raise
    run.offer(any_vertices, Rule.ANY_VERTICES)
    return peeled


def core(run: Run, peeled: Peeled) -> Adjacency:
    """Drop the start of the order, up to the first vertex with p - k neighbours, and renumber."""
    dropped, least = 0, run.p - run.k
    if uses(run.method, Rule.CORE):
        strong = peeled.degrees >= least
        dropped = int(np.argmax(strong)) if strong.any() else len(strong)
    graph = ordering.renumbered(peeled, dropped, run.check)
    if dropped:
        run.counts["reductions", Rule.CORE] += dropped
        run.funnel.append((Rule.CORE.label, graph.size, n_edges(graph)))
    if dropped and run.hooks.listening:
        vertices, degrees = peeled.graph.ids[peeled.order[:dropped]], peeled.degrees[:dropped]
        run.emit(Kind.REDUCTION, Rule.CORE, action=Action.DELETE, vertex=vertices, value=degrees, limit=least)
    return graph


def _already_ordered(graph: Adjacency) -> Peeled:
    numbers = np.arange(graph.size, dtype=np.int32)
    return Peeled(graph, numbers, numbers, ordering.vertex_schedule(graph).degree)


def _climbed(run: Run, graph: Adjacency) -> Adjacency:
    """Run the local search until it stalls, and return the core that its incumbent leaves."""
    if not uses(run.method, Rule.LOCAL_SEARCH) or not graph.size:
        return graph
    run.begin(Phase.HEURISTIC)
    climber, p = Climber(run, graph), run.p
    while (found := climber.find(_patience(run, graph))) is not None:
        run.offer(found, Rule.LOCAL_SEARCH)
    run.begin(Phase.PRUNING)
    return graph if run.p == p or run.is_settled else core(run, _already_ordered(graph))


def _patience(run: Run, graph: Adjacency) -> int:
    """The local search gets a small multiple of the work of reading the graph once."""
    return min(8 * n_edges(graph), n_edges(graph) + 2_000_000) + 40 * run.p * graph.size.bit_length()


def _truss(run: Run, graph: Adjacency) -> Adjacency:
    least = run.p - 2 * run.k
    if least <= 0 or not uses(run.method, Rule.TRUSS):
        return graph
    emit = run.hooks.emit if run.hooks.listening else None
    rest = ordering.supported(graph, ordering.supports(graph, run.check), least, run.check, emit)
    if rest is not graph:
        run.counts["reductions", Rule.TRUSS] += n_edges(graph) - n_edges(rest)
        run.funnel.append((Rule.TRUSS.label, rest.size, n_edges(rest)))
    return rest


def prune(run: Run, whole: Peeled) -> Adjacency:
    """Shrink the graph for the current target, in rounds, for as long as they pay."""
    graph = _climbed(run, core(run, whole))
    while graph.size and not run.is_settled:
        edges, p = n_edges(graph), run.p
        rest = _truss(run, graph)
        if rest is graph:
            break
        peeled = ordering.peel(rest, run.check)
        _offer_suffix(run, peeled)
        graph = core(run, peeled)
        if n_edges(graph) <= (1 - _WORTHWHILE_SHARE) * edges and not run.is_settled:
            graph = _climbed(run, graph)
        elif edges > _SMALL_GRAPH and run.p == p:
            break
    return graph

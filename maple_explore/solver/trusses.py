"""The largest size that the core and truss rules cannot rule out, which for k = 1 is cd + 2.

Peeling edges one at a time gives it, but slowly. So that is done to an inner part of the graph alone, and
the rules are applied in bulk for one more than the result. Mostly they leave nothing.
"""

from maple_explore.engine.adjacency import Adjacency
from maple_explore.engine.events import NOBODY
from maple_explore.solver import ordering, sifting
from maple_explore.solver.ordering import Pause, n_edges

KERNELS = (*ordering.VERTEX_KERNELS, *ordering.EDGE_KERNELS, *ordering.TRUSS_KERNELS, *sifting.KERNELS)

_FIRST_PART = 20_000  # edges
_GROWTH = 4
_WORTHWHILE_SHARE = 0.1  # of the edges that a round must remove for another to follow


def _by_peeling(graph: Adjacency, k: int, pause: Pause) -> int:
    schedule = ordering.edge_schedule(graph, pause, k)
    return int((schedule.degree + k * (1 + (schedule.partner != NOBODY))).max(initial=0))


def _without_weak_edges(graph: Adjacency, least: int, pause: Pause) -> Adjacency:
    while least > 0 and (edges := n_edges(graph)):
        graph = ordering.supported(graph, ordering.supports(graph, pause), least, pause, None)
        if n_edges(graph) > (1 - _WORTHWHILE_SHARE) * edges:
            break
    return graph


def peeling_bound(graph: Adjacency, k: int, pause: Pause, known: int = 0) -> int:
    """The largest p for which the two rules leave an edge, or ``known`` if that is more.

    It is at most d + k and cd + 2k, and no k-plex with an edge is larger. A high ``known`` saves time.
    """
    part = _FIRST_PART
    if n_edges(graph) > part:
        known = peeling_bound(ordering.induced(graph, ordering.hubs(graph), pause), k, pause, known)
    while True:
        p = known + 1
        peeled = ordering.peel(sifting.sifted(graph, max(p - k, 1), p - 2 * k, pause).graph, pause)
        outer = ordering.before_last(part, peeled)
        known = max(known, _by_peeling(ordering.renumbered(peeled, outer, pause), k, pause))
        if not outer:
            return known
        graph, part = peeled.graph, _GROWTH * part
        if known < p:
            graph = _without_weak_edges(ordering.renumbered(peeled, 0, pause), p - 2 * k, pause)

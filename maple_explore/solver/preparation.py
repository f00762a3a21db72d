"""Everything before the anchors: the degeneracy order and whole-graph pruning."""

from typing import NamedTuple

import numpy as np

from maple_explore.compiler.structs import Int32s
from maple_explore.engine import adjacency, heuristics, trimming
from maple_explore.engine.adjacency import Adjacency
from maple_explore.engine.events import Action, Kind, Phase, Rule
from maple_explore.solver import incumbents, ordering
from maple_explore.solver.method import trims, uses
from maple_explore.solver.ordering import Peeled, n_edges
from maple_explore.solver.run import Run

KERNELS = (adjacency.truss, adjacency.copy_supported, trimming.trim, trimming.induce, heuristics.local_search)

_SMALL_GRAPH = 2_000  # edges; such a graph is pruned until nothing changes
_LARGE_GRAPH = 100_000  # edges; such a graph is trimmed before it is peeled
_HUB_SHARE = 1 / 64  # of the vertices
_SCOUTED_SHARE = 0.15  # of the edges; a larger core is not worth a heuristic of its own
_COSTLY_TRIANGLES = 2_000_000  # steps; before so many, a sample says whether counting would pay
_SAMPLE = 48
_WORTHWHILE_SHARE = 0.25  # of the edges that a round must remove for another to follow


class Ordered(NamedTuple):
    """The input in degeneracy order: first the trimmed vertices, each with a bound on its degree."""

    peeled: Peeled
    trimmed: Int32s = np.empty(0, np.int32)
    trimmed_degrees: Int32s = np.empty(0, np.int32)


def _hubs(graph: Adjacency) -> Int32s:
    degrees = ordering.degrees_of(graph)
    least = np.quantile(degrees[:: 1 + graph.size // 4096], 1 - _HUB_SHARE)
    return np.flatnonzero(degrees >= least)[: int(2 * _HUB_SHARE * graph.size) + 1].astype(np.int32)


def _assured_degree(run: Run) -> int:
    """The degree that the incumbent gives each of its vertices, so no more than the degeneracy."""
    return max(len(run.best) - run.k, 0)


def _scouted(run: Run, graph: Adjacency) -> Ordered:
    """Find an incumbent among the hubs, then in ever wider cores, and sort only the core that it leaves."""
    run.begin(Phase.HEURISTIC)
    peeled = ordering.peel(ordering.induced(graph, _hubs(graph), run.check), run.check)
    incumbents.offer_suffix(run, peeled)
    least = int(peeled.degrees.max())
    while True:
        safe = _assured_degree(run)
        least = max(least * 3 // 4, safe)
        run.charge_time_to(Phase.PEELING)
        rest, trimmed, degrees = ordering.trimmed(graph, least, run.check)
        if least > safe and n_edges(rest) > _SCOUTED_SHARE * n_edges(graph):
            least = safe
            continue
        peeled = ordering.peel(rest, run.check)
        if least > safe:
            run.charge_time_to(Phase.HEURISTIC)
            incumbents.peel_neighbourhoods(run, peeled)
        if least <= _assured_degree(run):
            run.begin(Phase.PEELING)
            run.emit(Kind.PEEL, Rule.TRIM, vertex=trimmed, value=degrees, limit=least)
            return Ordered(peeled, trimmed, degrees)


def _ordered(run: Run) -> Ordered:
    graph = ordering.adjacency_of(run.graph)
    if trims(run.method) and n_edges(graph) >= _LARGE_GRAPH:
        return _scouted(run, graph)
    run.begin(Phase.PEELING)
    return Ordered(ordering.peel(graph, run.check))


def order_and_bound(run: Run) -> Ordered:
    """Peel the whole graph, which gives the bound d + k and the first incumbent."""
    any_vertices = np.arange(min(run.k, run.graph.n_vertices), dtype=np.int32)
    try:
        whole = _ordered(run)
        peeled = whole.peeled
        run.degeneracy = int(peeled.degrees.max(initial=0))
        if run.hooks.listening:
            run.emit(
                Kind.PEEL, Rule.DEGENERACY_ORDER, vertex=peeled.graph.ids[peeled.order], value=peeled.degrees
            )
        run.bound(run.degeneracy + run.k, Rule.DEGENERACY_BOUND)
        run.begin(Phase.HEURISTIC)
        incumbents.offer_suffix(run, peeled)
    except BaseException:
        run.best = max(run.best, any_vertices, key=len)  # even a run that stops at once has an answer
        raise
    run.offer(any_vertices, Rule.ANY_VERTICES)
    return whole


def core(run: Run, ordered: Ordered) -> Adjacency:
    """Drop the start of the order, up to the first vertex with p - k neighbours, and renumber the others."""
    peeled, least, dropped = ordered.peeled, run.p - run.k, 0
    if uses(run.method, Rule.CORE):
        strong = peeled.degrees >= least
        dropped = int(np.argmax(strong)) if strong.any() else len(strong)
    graph = ordering.renumbered(peeled, dropped, run.check)
    if gone := dropped + len(ordered.trimmed):
        run.counts["reductions", Rule.CORE] += gone
        run.funnel.append((Rule.CORE.label, graph.size, n_edges(graph)))
    if gone and run.hooks.listening:
        first_peeled = peeled.graph.ids[peeled.order[:dropped]], peeled.degrees[:dropped]
        for vertices, degrees in ((ordered.trimmed, ordered.trimmed_degrees), first_peeled):
            run.emit(
                Kind.REDUCTION, Rule.CORE, action=Action.DELETE, vertex=vertices, value=degrees, limit=least
            )
    return graph


def _climbed(run: Run, graph: Adjacency) -> Adjacency:
    """The core that is left once local search has raised the target."""
    if not uses(run.method, Rule.LOCAL_SEARCH) or not graph.size or run.is_settled:
        return graph
    p = run.p
    run.begin(Phase.HEURISTIC)
    incumbents.climb(run, graph)
    if run.is_settled:
        return graph
    run.begin(Phase.PRUNING)
    numbers, degrees = np.arange(graph.size, dtype=np.int32), ordering.later_degrees(graph)
    if run.p == p or degrees[0] >= run.p - run.k:
        return graph
    return core(run, Ordered(Peeled(graph, numbers, numbers, degrees)))


def _truss_would_pay(graph: Adjacency, least: int) -> bool:
    """Whether counting triangles is cheap, or a sample of the edges finds enough that it would remove."""
    start, neighbours = graph.start, graph.neighbours
    if n_edges(graph) ** 2 // graph.size < _COSTLY_TRIANGLES:
        return True
    arcs = np.arange(1, _SAMPLE + 1) * 2_654_435_761 % len(neighbours)
    weak = 0
    for ends in zip(np.searchsorted(start, arcs, side="right") - 1, neighbours[arcs], strict=True):
        first, second = (neighbours[start[end] : start[end + 1]] for end in ends)
        weak += len(np.intersect1d(first, second, assume_unique=True)) < least
    return weak >= _WORTHWHILE_SHARE * _SAMPLE


def _truss(run: Run, graph: Adjacency) -> Adjacency:
    least = run.p - 2 * run.k
    if least <= 0 or not uses(run.method, Rule.TRUSS) or not _truss_would_pay(graph, least):
        return graph
    emit = run.hooks.emit if run.hooks.listening else None
    rest = ordering.supported(graph, ordering.supports(graph, run.check), least, run.check, emit)
    if rest is not graph:
        run.counts["reductions", Rule.TRUSS] += n_edges(graph) - n_edges(rest)
        run.funnel.append((Rule.TRUSS.label, rest.size, n_edges(rest)))
    return rest


def prune(run: Run, whole: Ordered) -> Adjacency:
    """Shrink the graph for the current target, in rounds, for as long as they pay."""
    graph = _climbed(run, core(run, whole))
    while graph.size and not run.is_settled:
        edges, p = n_edges(graph), run.p
        rest = _truss(run, graph)
        if rest is graph:
            break
        peeled = ordering.peel(rest, run.check)
        incumbents.offer_suffix(run, peeled)
        graph = core(run, Ordered(peeled))
        if n_edges(graph) <= (1 - _WORTHWHILE_SHARE) * edges:
            graph = _climbed(run, graph)
        elif edges > _SMALL_GRAPH and run.p == p:
            break
    return graph

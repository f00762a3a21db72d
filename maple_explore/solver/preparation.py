"""Everything before the anchors: the degeneracy order and whole-graph pruning."""

import numpy as np

from maple_explore.engine.adjacency import Adjacency
from maple_explore.engine.events import Action, Kind, Phase, Rule
from maple_explore.solver import incumbents, localising, ordering, sifting
from maple_explore.solver.method import trims, uses
from maple_explore.solver.ordering import Peeled, n_edges
from maple_explore.solver.run import Run
from maple_explore.solver.scouting import Ordered as Ordered
from maple_explore.solver.scouting import scouted

KERNELS = (*ordering.TRUSS_KERNELS, *sifting.KERNELS, *localising.KERNELS, *incumbents.KERNELS)

_SMALL_GRAPH = 2_000  # edges; such a graph is pruned until nothing changes
_LARGE_GRAPH = 100_000  # edges; such a graph is trimmed before it is peeled
_WORTH_SIFTING = 20_000  # edges
_COSTLY_TRIANGLES = 2_000_000  # steps; before so many, a sample says whether counting would pay
_SAMPLE = 48
_WORTHWHILE_SHARE = 0.25  # of the edges that a round must remove for another to follow


def _ordered(run: Run) -> Ordered:
    graph = ordering.adjacency_of(run.graph)
    if trims(run.method) and n_edges(graph) >= _LARGE_GRAPH:
        return scouted(run, graph)
    run.begin(Phase.PEELING)
    return Ordered(ordering.peel(graph, run.check))


def order_and_bound(run: Run) -> Ordered:
    """Peel the whole graph, which gives the bound d + k and the first incumbent."""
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
        run.best = max(run.best, run.any_vertices, key=len)  # even a run that stops at once has an answer
        raise
    run.offer(run.any_vertices, Rule.ANY_VERTICES)
    return whole


def _count(run: Run, rule: Rule, gone: int, rest: Adjacency) -> None:
    if gone:
        run.counts["reductions", rule] += gone
        run.funnel.append((rule.label, rest.size, n_edges(rest)))


def _emit_core(run: Run, vertices: np.ndarray, degrees: np.ndarray) -> None:
    least = run.p - run.k
    run.emit(Kind.REDUCTION, Rule.CORE, action=Action.DELETE, vertex=vertices, value=degrees, limit=least)


def core(run: Run, peeled: Peeled) -> Adjacency:
    """Drop the start of the order, up to the first vertex with p - k neighbours, and renumber the others."""
    dropped = 0
    if uses(run.method, Rule.CORE):
        strong = peeled.degrees >= run.p - run.k
        dropped = int(np.argmax(strong)) if strong.any() else len(strong)
    graph = ordering.renumbered(peeled, dropped, run.check)
    _count(run, Rule.CORE, dropped, graph)
    if dropped and run.hooks.listening:
        _emit_core(run, peeled.graph.ids[peeled.order[:dropped]], peeled.degrees[:dropped])
    return graph


def _without_layers(run: Run, whole: Ordered) -> Adjacency:
    """Drop the outer layers whose degrees are known to be below p - k."""
    graph, gone = whole.peeled.graph, 0
    for layer in whole.layers:
        if layer.least > run.p - run.k:
            graph = layer.graph
            break
        gone += layer.size
        for events in layer.events:
            _emit_core(run, events["vertex"], events["value"])
    _count(run, Rule.CORE, gone, graph)
    return graph


def _least_support(run: Run) -> int:
    return run.p - 2 * run.k if uses(run.method, Rule.TRUSS) else 0


def _sifts(run: Run, graph: Adjacency) -> bool:
    is_large = trims(run.method) and n_edges(graph) >= _WORTH_SIFTING
    return is_large and _least_support(run) > 0 and _has_weak_edges(graph, _least_support(run))


def _sift(run: Run, graph: Adjacency) -> Adjacency:
    emit = run.hooks.emit if run.hooks.listening else None
    rest, unlinked = sifting.sifted(graph, run.p - run.k, _least_support(run), run.check, emit)
    if unlinked:
        run.counts["reductions", Rule.CORE] += graph.size - rest.size
        _count(run, Rule.TRUSS, unlinked, rest)
    else:
        _count(run, Rule.CORE, graph.size - rest.size, rest)
    return rest


def _peeled_again(run: Run, graph: Adjacency) -> Peeled:
    peeled = ordering.peel(graph, run.check)
    incumbents.offer_suffix(run, peeled)
    return peeled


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
    return core(run, Peeled(graph, numbers, numbers, degrees))


def _has_weak_edges(graph: Adjacency, least: int) -> bool:
    """Whether a sample of the edges finds enough that are in fewer than ``least`` triangles."""
    start, neighbours = graph.start, graph.neighbours
    arcs = np.arange(1, _SAMPLE + 1) * 2_654_435_761 % len(neighbours)
    weak = 0
    for ends in zip(np.searchsorted(start, arcs, side="right") - 1, neighbours[arcs], strict=True):
        short, long = sorted((neighbours[start[end] : start[end + 1]] for end in ends), key=len)
        weak += int(np.count_nonzero(long.take(long.searchsorted(short), mode="clip") == short)) < least
        if weak >= _WORTHWHILE_SHARE * _SAMPLE:
            return True
    return False


def _truss(run: Run, graph: Adjacency) -> Adjacency:
    least, is_cheap = _least_support(run), n_edges(graph) ** 2 // graph.size < _COSTLY_TRIANGLES
    if least <= 0 or not (is_cheap or _has_weak_edges(graph, least)):
        return graph
    emit = run.hooks.emit if run.hooks.listening else None
    rest = ordering.supported(graph, ordering.supports(graph, run.check), least, run.check, emit)
    _count(run, Rule.TRUSS, n_edges(graph) - n_edges(rest), rest)
    return rest


def _first_round(run: Run, whole: Ordered) -> Adjacency:
    """Apply the rules that need no count of all the triangles, again while local search raises the target."""
    graph, peeled = _without_layers(run, whole), whole.peeled
    sifts = graph is not peeled.graph or _sifts(run, graph)
    while True:
        p = run.p
        if sifts and (rest := _sift(run, graph)) is not peeled.graph:
            peeled = _peeled_again(run, rest)
        graph = _climbed(run, core(run, peeled))
        sifts = run.p > p and not run.is_settled and _sifts(run, graph)
        if not sifts:
            return graph


def _local_cores(run: Run, graph: Adjacency) -> Adjacency:
    rest = localising.locally_dense(run, graph)
    _count(run, Rule.LOCAL_CORE, graph.size - rest.size, rest)
    return graph if rest is graph else _climbed(run, core(run, _peeled_again(run, rest)))


def prune(run: Run, whole: Ordered) -> Adjacency:
    """Shrink the graph for the current target, in rounds, for as long as they pay."""
    graph = _local_cores(run, _first_round(run, whole))
    while graph.size and not run.is_settled:
        edges, p = n_edges(graph), run.p
        rest = _truss(run, graph)
        if rest is graph:
            break
        graph = core(run, _peeled_again(run, rest))
        if n_edges(graph) <= (1 - _WORTHWHILE_SHARE) * edges:
            graph = _climbed(run, graph)
        elif edges > _SMALL_GRAPH and run.p == p:
            break
    return graph

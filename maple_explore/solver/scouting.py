"""A large graph's degeneracy and a first incumbent, from its dense parts alone."""

from typing import NamedTuple

import numpy as np

from maple_explore.engine.adjacency import Adjacency
from maple_explore.engine.events import Kind, Phase, Rule
from maple_explore.solver import incumbents, ordering
from maple_explore.solver.ordering import Peeled
from maple_explore.solver.run import Run
from maple_explore.solver.sifting import sifted

_SCOUTED_SHARE = 1 / 8  # of the vertices
_PROBED_SHARE = 1 / 32  # of the edges
_TOO_MANY_TO_SORT = 200_000  # edges among the hubs
_CLOSE_ENOUGH = 3 / 4  # of the degeneracy; an incumbent with such degrees prunes well
_WORTH_TRIMMING = 1 / 4  # of the arcs, the share that must be at vertices that may go


class Layer(NamedTuple):
    """Vertices that were peeled without sorting, because fewer than ``least`` neighbours were left."""

    graph: Adjacency  # before they went
    least: int
    size: int
    events: list[np.ndarray]  # their deletions, if anyone listens


class Ordered(NamedTuple):
    """A graph in degeneracy order: first the outer layers, then the rest."""

    peeled: Peeled
    layers: tuple[Layer, ...] = ()


def _assured_degree(run: Run) -> int:
    """The degree that the incumbent gives each of its vertices, so no more than the degeneracy."""
    return max(len(run.best) - run.k, 0)


def _among_hubs(run: Run, graph: Adjacency) -> int:
    """Look among the vertices of highest degree, and return their degeneracy."""
    hubs = ordering.induced(graph, ordering.hubs(graph), run.check)
    if ordering.n_edges(hubs) >= _TOO_MANY_TO_SORT:  # the order ends in the core that their hubs reach
        hubs = sifted(hubs, _among_hubs(run, hubs), 0, run.check).graph
    peeled = ordering.peel(hubs, run.check)
    incumbents.offer_suffix(run, peeled)
    return int(peeled.degrees.max())


def _among_triangles(run: Run, graph: Adjacency, least: int) -> None:
    """Look where a k-plex whose degrees reach ``least`` could be, which is seldom in many places."""
    if least > max(_assured_degree(run), run.k):
        run.charge_time_to(Phase.HEURISTIC)
        dense = sifted(graph, least, least - run.k, run.check).graph
        _probe(run, ordering.peel(dense, run.check))


def _probe(run: Run, peeled: Peeled) -> None:
    run.charge_time_to(Phase.HEURISTIC)
    incumbents.peel_neighbourhoods(run, peeled, int(_PROBED_SHARE * run.graph.n_edges))


def _trim(run: Run, graph: Adjacency, least: int, layers: list[Layer]) -> Adjacency:
    """The graph without most of what lies outside a core, unless little would go."""
    run.charge_time_to(Phase.PEELING)
    degrees = ordering.sampled_degrees(graph)
    # A vertex a little above the threshold tends to follow its neighbours out.
    if degrees[2 * degrees < 3 * least].sum() <= _WORTH_TRIMMING * degrees.sum():
        return graph
    events: list[np.ndarray] = []
    rest = sifted(graph, least, 0, run.check, events.append if run.hooks.listening else None).graph
    if rest is not graph:
        layers.append(Layer(graph, least, graph.size - rest.size, events))
    return rest


def scouted(run: Run, graph: Adjacency) -> Ordered:
    """Find an incumbent among the hubs and then in a wide core, and sort only an inner one."""
    run.begin(Phase.HEURISTIC)
    layers: list[Layer] = []
    inner = _among_hubs(run, graph)
    wide = min(int(_CLOSE_ENOUGH * inner), ordering.degree_of_top(_SCOUTED_SHARE, graph))
    wide = max(wide, _assured_degree(run))
    rest = _trim(run, graph, wide, layers)
    if layers:
        _among_triangles(run, rest, wide)
    if (inner := max(inner, _assured_degree(run))) > wide:
        rest = _trim(run, rest, inner, layers)
    peeled = ordering.peel(rest, run.check)
    if _assured_degree(run) < _CLOSE_ENOUGH * peeled.degrees.max():
        _probe(run, peeled)
    run.begin(Phase.PEELING)
    for layer in layers:
        for events in layer.events:
            run.emit(Kind.PEEL, Rule.TRIM, vertex=events["vertex"], value=events["value"], limit=layer.least)
    return Ordered(peeled, tuple(layers))

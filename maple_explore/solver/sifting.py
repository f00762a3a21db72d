"""The core and truss rules on a large graph, before it is sorted."""

from typing import NamedTuple

import numpy as np

from maple_explore.compiler.structs import Int32s, zeros
from maple_explore.engine import trimming
from maple_explore.engine.adjacency import Adjacency
from maple_explore.engine.events import EVENT, NOBODY, Action, Kind, Rule
from maple_explore.engine.trimming import Sieve
from maple_explore.solver import ordering
from maple_explore.solver.ordering import SLICE, Emit, Pause, n_edges

KERNELS = (trimming.sift, trimming.fold_rows, trimming.induce)

_EVENTS_AT_A_TIME = 1 << 16
_BITS_A_NEIGHBOUR = 16  # in a row, so that few strangers share a bit
_MOST_SPARE = 4  # times the least degree
_SLOW_PASS = 1 / 4  # of the vertices; if no more go, those with more neighbours to spare are tried
_LAST_PASS = 1 / 16
_WORTH_A_COPY = 0.4  # of the lists that are read, the share that still counts


class Sifted(NamedTuple):
    """What is left of a graph, and how many edges the truss rule took on the way."""

    graph: Adjacency
    unlinked: int


def _long_enough(graph: Adjacency, least_degree: int, emit: Emit | None) -> Int32s:
    """Delete the vertices whose whole list is too short, and return the others."""
    degrees = ordering.degrees_of(graph)
    if emit:
        weak = np.flatnonzero(degrees < least_degree)
        events = np.empty(len(weak), EVENT)
        events[:] = Kind.REDUCTION, Action.DELETE, Rule.CORE, NOBODY, NOBODY, 0, least_degree
        events["vertex"], events["value"] = graph.ids[weak], degrees[weak]
        emit(events)
    return np.flatnonzero(degrees >= least_degree).astype(np.int32)


def _one_pass(sieve: Sieve, pause: Pause, emit: Emit | None) -> None:
    sieve.selection.cursor = sieve.kept = sieve.kept_arcs = sieve.kept_length = 0
    sieve.near = np.empty(sieve.least_degree + sieve.most_spare + 2, np.int32)
    events = np.empty(sieve.event_room + sieve.most_spare + 3 if emit else 0, EVENT)
    sieve.events, finished = events.view(np.int32), False
    while not finished:
        sieve.recorded = 0
        finished = trimming.sift(sieve, SLICE)
        if emit:
            emit(events[: sieve.recorded].copy())
        pause()
    sieve.selection.size = sieve.kept


def _fold_rows(sieve: Sieve, pause: Pause) -> None:
    job, graph = sieve.selection, sieve.selection.graph
    # The second term keeps the rows smaller than twice the lists.
    degree = min(sieve.kept_arcs // job.size, 4 * n_edges(graph) // graph.size)
    sieve.words = 1 << (min(_BITS_A_NEIGHBOUR * degree, graph.size) // 64).bit_length()
    sieve.rows, sieve.marks = zeros(graph.size * sieve.words, np.int64), zeros(sieve.words, np.int64)
    job.cursor = 0
    ordering.finish(trimming.fold_rows, pause, sieve)


def sifted(
    graph: Adjacency, least_degree: int, least_support: int, pause: Pause, emit: Emit | None = None
) -> Sifted:
    """Take out most of the vertices that the two rules would, for as long as that is cheap.

    A vertex with few neighbours to spare goes once that many of its edges, and one more, prove weak. The
    others wait for a later pass, by when most have lost those neighbours too. So few edges are ever tried.
    """
    vertices = _long_enough(graph, least_degree, emit)
    sieve = Sieve(selection=ordering.selection(graph, vertices), credit=4 * n_edges(graph), most_spare=-1)
    sieve.least_degree, sieve.least_support = least_degree, least_support
    sieve.tracing, sieve.event_room = emit is not None, _EVENTS_AT_A_TIME
    while size := len(vertices):
        if sieve.most_spare >= 0 and not sieve.words:
            _fold_rows(sieve, pause)
        _one_pass(sieve, pause, emit)
        vertices, gone = vertices[: sieve.kept], size - sieve.kept
        can_try_more = (
            least_support > 0 and sieve.credit > 0 and sieve.most_spare < _MOST_SPARE * least_degree
        )
        if can_try_more and gone <= _SLOW_PASS * size:
            sieve.most_spare = max(2 * sieve.most_spare, least_degree)
        elif gone <= _LAST_PASS * size:
            break
        if sieve.kept_arcs < _WORTH_A_COPY * sieve.kept_length:
            graph = ordering.induced(graph, vertices, pause)
            vertices = np.arange(graph.size, dtype=np.int32)
            sieve.selection, sieve.words = ordering.selection(graph, vertices), 0
    return Sifted(ordering.induced(graph, vertices, pause), sieve.unlinked)

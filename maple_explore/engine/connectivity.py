"""The rules for an answer that must be connected, or must hold some vertices.

A k-plex of 2k - 1 vertices or more is connected anyway. Below that, a part of a connected one need not be
connected, but every rule that says "no k-plex of p vertices here" still holds.
"""

from maple_explore.compiler.bits import bit, ones, popcount, short_range
from maple_explore.compiler.decorators import helper, inline
from maple_explore.engine.events import NOBODY, Action, Kind, Rule
from maple_explore.engine.local_cores import piece_radius
from maple_explore.engine.slots import slot
from maple_explore.engine.state import (
    Outcome,
    Search,
    candidates,
    cut,
    delete,
    header,
    neighbours_of,
    record,
    record_reduction,
    write_event,
)
from maple_explore.engine.subproblems import list_survivors


@inline
def must_connect(s: Search) -> bool:
    return s.schedule.connected != 0 and s.p <= 2 * s.d


@helper
def reach(s: Search) -> None:
    """List the surviving neighbours, then the vertices within the radius, nearest first."""
    graph, tally, radius = s.schedule.graph, s.tally, piece_radius(s.p, s.d + 1)
    n_touched = list_survivors(s)
    n_near, first = s.n_listed, 1
    for _ in range(1, radius):
        stop = s.n_listed
        for index in range(first, stop):
            for arc in range(graph.start[s.listed[index]], graph.start[s.listed[index] + 1]):
                vertex = graph.neighbours[arc]
                if vertex >= s.anchor and tally[vertex] == 0:
                    s.listed[s.n_listed] = s.touched[n_touched] = vertex
                    s.n_listed, n_touched, tally[vertex] = s.n_listed + 1, n_touched + 1, 1
            s.work += 2 * (graph.start[s.listed[index] + 1] - graph.start[s.listed[index]])
        first = stop
    for index in range(n_touched):
        tally[s.touched[index]] = 0
    record(s, Kind.GATHER, Rule.REACH, 0, s.n_listed - n_near, radius)


@helper
def _anchors_component(s: Search) -> int:
    """Put it in ``chosen``, and return its size."""
    for word in short_range(s.words):
        s.chosen[word] = s.owners[word] = word == 0  # ``owners`` are reached, but not yet looked at
    size, is_growing = 0, True
    while is_growing:
        is_growing = False
        for word in short_range(s.words):
            waiting, s.owners[word] = s.owners[word], 0
            for vertex in ones(waiting, word):
                for block in short_range(s.words):
                    new = neighbours_of(s, vertex, block) & ~s.chosen[block]
                    s.chosen[block] |= new
                    s.owners[block] |= new
            size, is_growing = size + popcount(waiting), is_growing or waiting != 0
    s.work += 2 * size * s.words
    return size


@helper
def component(s: Search) -> Outcome:
    """Delete the candidates that no path joins to the anchor, or cut if a fixed vertex is among those."""
    size = _anchors_component(s)
    if size == s.size:
        return Outcome.NOTHING
    for word in short_range(s.words):
        for vertex in ones(s.fixed[word] & ~s.chosen[word], word):
            return cut(s, Rule.COMPONENT, vertex, size, 0)
    for word in short_range(s.words):
        apart = candidates(s, word) & ~s.chosen[word]
        if s.tracing:
            for vertex in ones(apart, word):
                record_reduction(s, Action.DELETE, Rule.COMPONENT, vertex, 0, size, 0)
        delete(s, Rule.COMPONENT, word, apart)
    return Outcome.CHANGED


@inline
def _record_required(s: Search, kind: Kind, action: Action, vertex: int) -> None:
    if s.tracing:
        write_event(s, header(kind, action, Rule.CONTAINING), s.schedule.graph.ids[vertex], NOBODY, 0, 0)


@helper
def containing(s: Search) -> Outcome:
    """In a subproblem that is just built, fix the required vertices, or cut if it lacks one."""
    schedule = s.schedule
    for index in range(schedule.n_required):
        if s.place[schedule.required[index]] == 0:
            s.cuts[slot(Rule.CONTAINING)] += 1
            _record_required(s, Kind.CUT, Action.NONE, schedule.required[index])
            return Outcome.CLOSED
    for index in range(schedule.n_required):
        vertex = s.place[schedule.required[index]] - 1
        s.fixed[vertex >> 6] |= bit(vertex)
        s.n_fixed += 1
        _record_required(s, Kind.DECISION, Action.KEEP, schedule.required[index])
    return Outcome.NOTHING

"""Copying a sparse graph in a new order, or without its edges in too few triangles.

Each kernel here works through the vertices from ``job.cursor`` on, stops after about ``work`` steps,
and returns whether it has finished.
"""

from maple_explore.compiler.bits import prefetch
from maple_explore.compiler.decorators import kernel
from maple_explore.compiler.structs import Int32s, Int64s, Struct
from maple_explore.engine.adjacency import Adjacency
from maple_explore.engine.events import EVENT_CELLS, Action, Kind, Rule


class Rebuild(Struct):
    """The making of ``new`` from ``old``."""

    old: Adjacency
    new: Adjacency
    cursor: int
    end: Int64s  # of each new list, so far
    order: Int32s  # the old vertices that stay
    place: Int32s  # in ``order``, or negative
    support: Int32s  # of each arc to a later neighbour
    least_support: int
    events: Int32s
    recorded: int
    tracing: bool


@kernel
def count_remaining(job: Rebuild, work: int) -> bool:
    """Put in ``end`` the number of neighbours that each staying vertex keeps."""
    old = job.old
    while job.cursor < job.new.size and work > 0:
        vertex = job.order[job.cursor]
        degree = 0
        for arc in range(old.start[vertex], old.start[vertex + 1]):
            degree += job.place[old.neighbours[arc]] >= 0
        job.end[job.cursor] = degree
        work -= 1 + old.start[vertex + 1] - old.start[vertex]
        job.cursor += 1
    return job.cursor == job.new.size


@kernel
def renumber(job: Rebuild, work: int) -> bool:
    """Fill the new lists. Visiting the vertices in their new order leaves each list sorted."""
    old, new = job.old, job.new
    while job.cursor < new.size and work > 0:
        vertex = job.order[job.cursor]
        new.later[job.cursor] = job.end[job.cursor]
        for arc in range(old.start[vertex], old.start[vertex + 1]):
            neighbour = job.place[old.neighbours[arc]]
            if neighbour >= 0:
                new.neighbours[job.end[neighbour]] = job.cursor
                job.end[neighbour] += 1
        work -= 1 + 4 * (old.start[vertex + 1] - old.start[vertex])
        job.cursor += 1
    return job.cursor == new.size


@kernel
def count_triangles(job: Rebuild, work: int) -> bool:
    """Find each edge's support: the number of common neighbours of its ends. ``place`` starts as zeros."""
    graph, support, place = job.old, job.support, job.place
    while job.cursor < graph.size and work > 0:
        first, stop = graph.later[job.cursor], graph.start[job.cursor + 1]
        for arc in range(
            graph.later[min(job.cursor + 1, graph.size - 1)], graph.start[min(job.cursor + 2, graph.size)]
        ):
            prefetch(graph.later, graph.neighbours[arc])
            prefetch(graph.start, graph.neighbours[arc] + 1)
        for arc in range(first, stop):
            place[graph.neighbours[arc]] = arc - first + 1
            prefetch(graph.neighbours, graph.later[graph.neighbours[arc]])
        for arc in range(first, stop - 1):
            middle = graph.neighbours[arc]
            found = 0
            # Which arcs close a triangle cannot be predicted, so they are listed without a branch.
            for closing in range(graph.later[middle], graph.start[middle + 1]):
                job.end[found] = closing
                found += place[graph.neighbours[closing]] != 0
            for index in range(found):
                closing = job.end[index]
                support[closing] += 1
                support[first + place[graph.neighbours[closing]] - 1] += 1
            support[arc] += found
            work -= 1 + graph.start[middle + 1] - graph.later[middle]
        for arc in range(first, stop):
            place[graph.neighbours[arc]] = 0
        work -= 1
        job.cursor += 1
    return job.cursor == graph.size


@kernel
def truss(job: Rebuild, work: int) -> bool:
    """Drop the edges whose support is too low, and put in ``end`` the degrees that are left."""
    graph = job.old
    while job.cursor < graph.size and work > 0:
        vertex = job.cursor
        for arc in range(graph.later[vertex], graph.start[vertex + 1]):
            neighbour = graph.neighbours[arc]
            if job.support[arc] >= job.least_support:
                job.end[vertex] += 1
                job.end[neighbour] += 1
            elif job.tracing:
                cell = job.recorded * EVENT_CELLS
                job.events[cell] = Kind.REDUCTION | Action.UNLINK << 8 | Rule.TRUSS << 16
                job.events[cell + 1], job.events[cell + 2] = graph.ids[vertex], graph.ids[neighbour]
                job.events[cell + 3], job.events[cell + 4] = job.support[arc], job.least_support
                job.recorded += 1
        work -= 1 + graph.start[vertex + 1] - graph.later[vertex]
        job.cursor += 1
    return job.cursor == graph.size


@kernel
def copy_supported(job: Rebuild, work: int) -> bool:
    """Fill the new lists with the edges that :func:`truss` left."""
    old, new = job.old, job.new
    while job.cursor < old.size and work > 0:
        vertex = job.cursor
        new.later[vertex] = job.end[vertex]
        for arc in range(old.later[vertex], old.start[vertex + 1]):
            if job.support[arc] >= job.least_support:
                neighbour = old.neighbours[arc]
                new.neighbours[job.end[vertex]], new.neighbours[job.end[neighbour]] = neighbour, vertex
                job.end[vertex] += 1
                job.end[neighbour] += 1
        work -= 1 + 4 * (old.start[vertex + 1] - old.later[vertex])
        job.cursor += 1
    return job.cursor == old.size

"""Peeling the thin part of a large graph without sorting it, and copying out what is left.

These kernels read the lists in order and look only into a bitmap, so unlike exact peeling they do
not slow down when the graph outgrows the processor's cache.
"""

from maple_explore.compiler.bits import bit, popcount, prefetch
from maple_explore.compiler.decorators import inline, kernel
from maple_explore.compiler.structs import Int32s, Int64s, Struct
from maple_explore.engine.adjacency import Adjacency


class Selection(Struct):
    """Some vertices of a graph, both listed in rising order and as a bitmap."""

    graph: Adjacency
    vertices: Int32s
    size: int
    bitmap: Int64s
    cursor: int

    least: int
    degrees: Int32s  # for each of ``vertices``, its selected neighbours when it was visited

    before: Int32s  # for each word of the bitmap, the ones in earlier words
    new: Adjacency


@inline
def _visit(job: Selection) -> int:
    if job.cursor + 12 < job.size:
        prefetch(job.graph.start, job.vertices[job.cursor + 12])
        ahead = job.graph.start[job.vertices[job.cursor + 6]]
        prefetch(job.graph.neighbours, ahead)
        prefetch(job.graph.neighbours, ahead + 16)
    return job.vertices[job.cursor]


@kernel
def trim(job: Selection, work: int) -> bool:
    """Visit each vertex once, and take it out of the bitmap if too few of its neighbours are in it."""
    graph = job.graph
    while job.cursor < job.size and work > 0:
        vertex, degree = _visit(job), 0
        for arc in range(graph.start[vertex], graph.start[vertex + 1]):
            degree += job.bitmap[graph.neighbours[arc] >> 6] >> (graph.neighbours[arc] & 63) & 1
        job.bitmap[vertex >> 6] ^= bit(vertex) if degree < job.least else 0
        job.degrees[job.cursor] = degree
        work -= 8 + graph.start[vertex + 1] - graph.start[vertex]
        job.cursor += 1
    return job.cursor == job.size


@kernel
def induce(job: Selection, work: int) -> bool:
    """Fill ``new`` with the subgraph on the selected vertices. Its lists need one spare place."""
    graph, new = job.graph, job.new
    while job.cursor < job.size and work > 0:
        vertex, first = _visit(job), new.start[job.cursor]
        end = first
        for arc in range(graph.start[vertex], graph.start[vertex + 1]):
            neighbour = new.neighbours[end] = graph.neighbours[arc]
            end += job.bitmap[neighbour >> 6] >> (neighbour & 63) & 1
        for arc in range(first, end):
            word, shift = new.neighbours[arc] >> 6, new.neighbours[arc] & 63
            new.neighbours[arc] = job.before[word] + popcount(job.bitmap[word] & ~(-1 << shift))
        work -= 8 + 2 * (graph.start[vertex + 1] - graph.start[vertex])
        job.cursor += 1
        new.start[job.cursor] = end
    return job.cursor == job.size

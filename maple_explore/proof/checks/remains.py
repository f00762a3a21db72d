"""What is left of a graph as vertices and edges are ruled out.

Rows stay sorted. A removed edge stays in them as ``~neighbour``, and a removed vertex as it was,
until the row is next tidied.
"""

from maple_explore.compiler.decorators import helper, inline, kernel
from maple_explore.compiler.structs import Int32s, Int64s, Struct
from maple_explore.engine.events import NOBODY

LOOKUP_COST = 16  # a binary search costs about as much as scanning this many entries


class Remains(Struct):
    """A graph in the input's vertex numbers."""

    start: Int64s
    end: Int64s
    entries: Int32s
    degree: Int32s  # negative once the vertex is gone
    vertices: Int32s  # those that it began with
    n_listed: int  # their number
    n_vertices: int
    n_edges: int
    marked: int  # the vertex whose neighbours have a 1 in ``marks``
    marks: Int32s
    work: int


class Suspects(Struct):
    """A ring of the vertices that `peel_away` must look at."""

    ring: Int32s
    is_waiting: Int32s
    first: int
    stop: int


@inline
def is_present(g: Remains, entry: int) -> bool:
    """Whether a vertex, or an entry of a row, is still there."""
    return (entry | g.degree[max(entry, 0)]) >= 0


@inline
def _named(entry: int) -> int:
    return max(entry, ~entry)


@helper
def find(g: Remains, vertex: int, other: int) -> int:
    """Where ``other`` stands in the row of ``vertex``, or NOBODY."""
    low, length = g.start[vertex], g.end[vertex] - g.start[vertex]
    while length > 1:
        half = length >> 1
        low += half if _named(g.entries[low + half]) <= other else 0
        length -= half
    return low if length == 1 and g.entries[low] == other else NOBODY


@helper
def _copy_row(g: Remains, vertex: int, target: Int32s, end: int) -> int:
    for arc in range(g.start[vertex], g.end[vertex]):
        target[end] = entry = g.entries[arc]
        end += is_present(g, entry)
    return end


@helper
def tidy(g: Remains, vertex: int) -> None:
    """Call before a row is read. It then holds few entries that are gone."""
    if 4 * (g.end[vertex] - g.start[vertex]) > 5 * g.degree[vertex]:
        g.end[vertex] = _copy_row(g, vertex, g.entries, g.start[vertex])
    g.work += 16 + g.degree[vertex]


@helper
def _mark(g: Remains, vertex: int) -> None:
    if g.marked != NOBODY:
        for arc in range(g.start[g.marked], g.end[g.marked]):
            g.marks[_named(g.entries[arc])] = 0
    g.marked = vertex
    for arc in range(g.start[vertex], g.end[vertex]):
        g.marks[_named(g.entries[arc])] = is_present(g, g.entries[arc])


@helper
def count_common(g: Remains, vertex: int, other: int) -> int:
    """The number of common neighbours of two vertices that are present."""
    if g.degree[vertex] > LOOKUP_COST * g.degree[other] and g.marked != vertex:
        vertex, other = other, vertex
    count = 0
    if g.degree[other] > LOOKUP_COST * g.degree[vertex]:
        tidy(g, vertex)
        for arc in range(g.start[vertex], g.end[vertex]):
            count += is_present(g, g.entries[arc]) and find(g, other, g.entries[arc]) != NOBODY
        return count
    if g.marked != vertex:
        tidy(g, vertex)
        _mark(g, vertex)
    tidy(g, other)
    for arc in range(g.start[other], g.end[other]):
        count += g.marks[max(g.entries[arc], 0)] & (g.entries[arc] >= 0)
    return count


@helper
def remove_vertex(g: Remains, vertex: int) -> None:
    """Remove a vertex that is present. This writes to no row."""
    for arc in range(g.start[vertex], g.end[vertex]):
        if g.entries[arc] >= 0:
            g.degree[g.entries[arc]] -= 1
    g.work += g.end[vertex] - g.start[vertex]
    g.n_vertices -= 1
    g.n_edges -= g.degree[vertex]
    g.degree[vertex] = -1
    if g.marked != NOBODY:
        g.marks[vertex] = 0


@helper
def _remove_arc(g: Remains, vertex: int, other: int) -> None:
    g.entries[find(g, vertex, other)] = ~other
    g.degree[vertex] -= 1
    if g.marked == vertex:
        g.marks[other] = 0


@helper
def has_edge(g: Remains, vertex: int, other: int) -> bool:
    return is_present(g, vertex) and is_present(g, other) and find(g, vertex, other) != NOBODY


@helper
def remove_edge(g: Remains, vertex: int, other: int) -> None:
    """Remove an edge that is present."""
    _remove_arc(g, vertex, other)
    _remove_arc(g, other, vertex)
    g.n_edges -= 1


@kernel
def copy_rows(g: Remains, copy: Remains) -> None:
    """Fill the rows of a copy, whose ``entries`` have one cell to spare."""
    end = 0
    for index in range(copy.n_listed):
        vertex = copy.vertices[index]
        copy.start[vertex] = end
        copy.end[vertex] = end = _copy_row(g, vertex, copy.entries, end)


@inline
def _suspect(g: Remains, suspects: Suspects, entry: int) -> None:
    if is_present(g, entry) and not suspects.is_waiting[entry]:
        suspects.ring[suspects.stop % g.n_listed], suspects.is_waiting[entry] = entry, 1
        suspects.stop += 1


@kernel
def peel_away(g: Remains, suspects: Suspects, least_degree: int, least_common: int, until: int) -> None:
    """Remove the vertices with too few neighbours and the edges with too few common ones."""
    while suspects.first < suspects.stop and g.work < until:
        vertex = suspects.ring[suspects.first % g.n_listed]
        suspects.first += 1
        suspects.is_waiting[vertex] = 0
        if g.degree[vertex] < least_degree:
            for arc in range(g.start[vertex], g.end[vertex]):
                _suspect(g, suspects, g.entries[arc])
            remove_vertex(g, vertex)
        elif least_common > 0:
            for arc in range(g.start[vertex], g.end[vertex]):
                other = g.entries[arc]  # it may be stale, since counting tidies rows
                if has_edge(g, vertex, other) and count_common(g, vertex, other) < least_common:
                    remove_edge(g, vertex, other)
                    _suspect(g, suspects, vertex)
                    _suspect(g, suspects, other)

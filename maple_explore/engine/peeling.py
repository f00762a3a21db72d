"""Degeneracy orders: of vertices, of edges, and the hybrid of the two."""

from maple_explore.compiler.bits import prefetch
from maple_explore.compiler.decorators import helper, inline, kernel
from maple_explore.compiler.structs import Int32s, Struct
from maple_explore.engine.adjacency import Adjacency, Schedule
from maple_explore.engine.events import NOBODY

STAYS = 2**31 - 1


class Queue(Struct):
    """Items sorted by a key that only falls. Those before ``taken`` have left, with their last key."""

    size: int
    key: Int32s
    order: Int32s
    place: Int32s
    first: Int32s  # the place where each key's items begin
    taken: int
    listed: Int32s  # room for one vertex's neighbours


@kernel
def sort_queue(queue: Queue) -> None:
    """Sort by counting. ``first`` starts as the place where each key's items end."""
    for item in range(queue.size - 1, -1, -1):
        place = queue.first[queue.key[item]] - 1
        queue.first[queue.key[item]] = place
        queue.order[place], queue.place[item] = item, place


@inline
def lower_key(queue: Queue, item: int) -> None:
    key = queue.key[item]
    front = max(queue.first[key], queue.taken)
    displaced, place = queue.order[front], queue.place[item]
    queue.order[place], queue.place[displaced] = displaced, place
    queue.order[front], queue.place[item] = item, front
    queue.first[key] = front + 1
    queue.key[item] = key - 1


@kernel
def degeneracy_order(graph: Adjacency, queue: Queue, work: int) -> bool:
    """Take out a vertex of least degree, again and again."""
    while queue.taken < graph.size and work > 0:
        vertex = queue.order[queue.taken]
        queue.taken += 1
        if queue.taken + 8 < graph.size:
            prefetch(graph.start, queue.order[queue.taken + 8])
            prefetch(graph.neighbours, graph.start[queue.order[queue.taken + 4]])
        # Which neighbours are left cannot be predicted, so they are listed without a branch.
        left = 0
        for arc in range(graph.start[vertex], graph.start[vertex + 1]):
            neighbour = queue.listed[left] = graph.neighbours[arc]
            left += queue.place[neighbour] >= queue.taken
        for index in range(left):
            lower_key(queue, queue.listed[index])
        work -= 4 * (1 + graph.start[vertex + 1] - graph.start[vertex])
    return queue.taken == graph.size


class EdgePeeling(Struct):
    """The making of a schedule with edge anchors."""

    schedule: Schedule
    k: int
    hybrid: bool
    vertices: Queue
    edges: Queue
    support: Int32s  # for each arc to a later neighbour
    edge_of: Int32s  # for each arc
    lower_end: Int32s  # for each edge
    upper_end: Int32s
    edges_left: int
    cursor: int


@inline
def _first_arc_from(graph: Adjacency, low: int, high: int, neighbour: int) -> int:
    while low < high:
        middle = (low + high) >> 1
        if graph.neighbours[middle] < neighbour:
            low = middle + 1
        else:
            high = middle
    return low


@inline
def _arc(graph: Adjacency, tail: int, head: int) -> int:
    return _first_arc_from(graph, graph.start[tail], graph.start[tail + 1], head)


@kernel
def number_edges(job: EdgePeeling, work: int) -> bool:
    """Give both arcs of each edge one number, and the edge queue its keys."""
    graph = job.schedule.graph
    while job.cursor < graph.size and work > 0:
        vertex = job.cursor
        for arc in range(graph.later[vertex], graph.start[vertex + 1]):
            edge, neighbour = job.edges_left, graph.neighbours[arc]
            job.edge_of[arc] = job.edge_of[_arc(graph, neighbour, vertex)] = edge
            job.lower_end[edge], job.upper_end[edge] = vertex, neighbour
            job.edges.key[edge] = job.support[arc]
            job.edges_left += 1
            work -= 16
        work -= 1
        job.cursor += 1
    return job.cursor == graph.size


@helper
def _remove_edge(job: EdgePeeling, small: int, large: int) -> int:
    """Take an edge out of its triangles, and return the work that this took."""
    graph, leaves = job.schedule.graph, job.schedule.leaves
    leaves[_arc(graph, small, large)] = leaves[_arc(graph, large, small)] = job.schedule.size
    job.edges_left -= 1
    if graph.start[small + 1] - graph.start[small] > graph.start[large + 1] - graph.start[large]:
        small, large = large, small
    match, stop = graph.start[large], graph.start[large + 1]
    for arc in range(graph.start[small], graph.start[small + 1]):
        if leaves[arc] != STAYS:
            continue
        third = graph.neighbours[arc]
        stride = 1
        while match + stride < stop and graph.neighbours[match + stride] < third:
            stride *= 2
        match = _first_arc_from(graph, match, min(match + stride, stop), third)
        if match < stop and graph.neighbours[match] == third and leaves[match] == STAYS:
            lower_key(job.edges, job.edge_of[arc])
            lower_key(job.edges, job.edge_of[match])
    return 8 * (graph.start[small + 1] - graph.start[small])


@kernel
def community_order(job: EdgePeeling, work: int) -> bool:
    """Take out an edge of least support, or in the hybrid a vertex whose bound is no worse."""
    schedule, vertices, edges = job.schedule, job.vertices, job.edges
    graph = schedule.graph
    while job.edges_left > 0 and work > 0:
        edge, vertex = edges.order[edges.taken], vertices.order[vertices.taken]
        lower, upper = job.lower_end[edge], job.upper_end[edge]
        work -= 16
        if schedule.leaves[_arc(graph, lower, upper)] != STAYS:  # it left with a vertex
            edges.taken += 1
            continue
        anchor = schedule.size
        if job.hybrid and vertices.key[vertex] + job.k <= edges.key[edge] + 2 * job.k:
            vertices.taken += 1
            schedule.last[vertex] = anchor
            schedule.vertex[anchor], schedule.partner[anchor] = vertex, NOBODY
            schedule.degree[anchor] = vertices.key[vertex]
            for arc in range(graph.start[vertex], graph.start[vertex + 1]):
                if schedule.leaves[arc] == STAYS:
                    work -= _remove_edge(job, vertex, graph.neighbours[arc])
                    lower_key(vertices, graph.neighbours[arc])
        else:
            edges.taken += 1
            schedule.vertex[anchor], schedule.partner[anchor] = lower, upper
            schedule.degree[anchor] = edges.key[edge]
            work -= _remove_edge(job, lower, upper)
            lower_key(vertices, lower)
            lower_key(vertices, upper)
        schedule.size += 1
    return job.edges_left == 0

"""Pruning for a target below 2k - 1, where a k-plex need not lie within two hops, nor be connected.

Each piece of it still has least degree p - k and a small radius. So a vertex can go if it is not in the
(p - k)-core of the ball around it.
"""

from maple_explore.compiler.decorators import helper, inline, kernel
from maple_explore.compiler.structs import Int32s, Struct
from maple_explore.engine.adjacency import Adjacency

GONE = -1


class LocalCores(Struct):
    """The tests of one graph for one target."""

    graph: Adjacency
    k: int
    p: int
    radius: int
    degree: Int32s  # or GONE
    ring: Int32s  # the vertices that wait for a test
    is_waiting: Int32s
    first: int
    stop: int
    ball: Int32s
    inside: Int32s  # 1 + a vertex's neighbours in the ball, or 0 outside it
    doomed: Int32s
    deleted: Int32s
    n_deleted: int
    work: int
    patience: int  # the work that it may spend without a deletion
    gives_up_at: int


@inline
def piece_radius(p: int, k: int) -> int:
    """How far apart two members of a k-plex of p vertices can be, if a path inside it joins them.

    One end misses all of the path but its neighbour. Also, every third vertex on it has p - k neighbours
    that none of the others has.
    """
    radius = 2
    while radius < k and (2 + (radius - 2) // 3) * (p - k + 1) + (radius - 2) % 3 <= p:
        radius += 1
    return radius


@helper
def _fill_ball(job: LocalCores, centre: int, radius: int) -> int:
    graph, first, size = job.graph, 0, 1
    job.ball[0], job.inside[centre] = centre, 1
    for distance in range(radius + 1):
        stop = size
        for index in range(first, stop):
            vertex = job.ball[index]
            for arc in range(graph.start[vertex], graph.start[vertex + 1]):
                other = graph.neighbours[arc]
                if distance < radius and job.inside[other] == 0 and job.degree[other] != GONE:
                    job.ball[size], job.inside[other] = other, 1
                    size += 1
                job.inside[vertex] += job.inside[other] > 0
            job.work += 4 + 3 * (graph.start[vertex + 1] - graph.start[vertex])
        first = stop
    return size


@helper
def _centre_is_peeled(job: LocalCores, size: int) -> bool:
    graph, least, n_doomed = job.graph, job.p - job.k, 0
    for index in range(size):
        job.doomed[n_doomed] = job.ball[index]
        n_doomed += job.inside[job.ball[index]] <= least
    while n_doomed > 0 and job.inside[job.ball[0]] > least:
        n_doomed -= 1
        vertex = job.doomed[n_doomed]
        for arc in range(graph.start[vertex], graph.start[vertex + 1]):
            other = graph.neighbours[arc]
            if job.inside[other] > least:
                job.inside[other] -= 1
                job.doomed[n_doomed] = other
                n_doomed += job.inside[other] == least
    return job.inside[job.ball[0]] <= least


@helper
def _delete_centre(job: LocalCores, size: int) -> None:
    graph, centre = job.graph, job.ball[0]
    for arc in range(graph.start[centre], graph.start[centre + 1]):
        job.degree[graph.neighbours[arc]] -= job.degree[graph.neighbours[arc]] != GONE
    job.degree[centre], job.deleted[job.n_deleted] = GONE, centre
    job.n_deleted, job.gives_up_at = job.n_deleted + 1, job.work + job.patience
    for index in range(1, size):
        if not job.is_waiting[job.ball[index]]:
            job.ring[job.stop % graph.size], job.is_waiting[job.ball[index]] = job.ball[index], 1
            job.stop += 1


@kernel
def local_cores(job: LocalCores, allowance: int) -> bool:
    """Test the waiting vertices for about so much work. Return whether it has finished."""
    until, job.radius = job.work + allowance, piece_radius(job.p, job.k)
    while job.first < job.stop and job.work < job.gives_up_at:
        if job.work >= until:
            return False
        centre = job.ring[job.first % job.graph.size]
        job.first, job.is_waiting[centre] = job.first + 1, 0
        size = _fill_ball(job, centre, job.radius if job.degree[centre] >= job.p - job.k else 1)
        if _centre_is_peeled(job, size):
            _delete_centre(job, size)
        for index in range(size):
            job.inside[job.ball[index]] = 0
    return True

"""Joining sets of vertices that overlap, by union and find.

Comparing every pair would take quadratic time, and four things avoid it. Sets that were listed close
together mostly overlap, so a first pass joins those. The sets of the largest group then need no turn of
their own, since any other set looks for them. And a set that shares ``overlap`` vertices with another
shares one of any ``size - overlap + 1`` of its own, so only the holders of its rarest vertices are tried.
Among those, a run of sets that are in its own group already is passed in one step.
"""

from maple_explore.compiler.decorators import helper, inline, kernel
from maple_explore.compiler.structs import Int32s, Int64s, Struct

_CLOSE_TOGETHER = 32  # places in the list


class Percolation(Struct):
    """Sets, and the groups that they have joined so far."""

    n_sets: int
    overlap: int
    start: Int64s  # set i is members[start[i]:start[i + 1]], with its rarest vertices first
    members: Int32s
    holders_start: Int64s  # likewise, the sets that hold each vertex
    holders: Int32s
    runs: Int32s  # by place in ``holders``: how many after it are known to be in the same group
    parent: Int32s
    marks: Int32s  # by vertex: 1 + the last set that had its turn and holds it
    giant: int  # a set of the largest group
    cursor: int


@inline
def _root(job: Percolation, index: int) -> int:
    while job.parent[index] != index:
        job.parent[index] = job.parent[job.parent[index]]
        index = job.parent[index]
    return index


@inline
def _mark(job: Percolation, index: int) -> None:
    for at in range(job.start[index], job.start[index + 1]):
        job.marks[job.members[at]] = index + 1


@helper
def _join_if_overlapping(job: Percolation, marked: int, other: int) -> bool:
    """Return whether the two sets are now in one group."""
    first, second = _root(job, marked), _root(job, other)
    if first == second:
        return True
    shared = 0
    for at in range(job.start[other], job.start[other + 1]):
        shared += job.marks[job.members[at]] == marked + 1
    if shared < job.overlap:
        return False
    job.parent[max(first, second)] = min(first, second)
    return True


@kernel
def join_close(job: Percolation, work: int) -> bool:
    """Compare each set with those just before it. Return whether all have had their turn."""
    while job.cursor < job.n_sets and work > 0:
        _mark(job, job.cursor)
        for other in range(max(job.cursor - _CLOSE_TOGETHER, 0), job.cursor):
            _join_if_overlapping(job, job.cursor, other)
        work -= _CLOSE_TOGETHER * (8 + job.start[job.cursor + 1] - job.start[job.cursor])
        job.cursor += 1
    return job.cursor == job.n_sets


@inline
def _after_run(job: Percolation, first: int, stop: int) -> int:
    """The next place among the holders with a set of another group. Groups only grow, so runs stay true."""
    group, place = _root(job, job.holders[first]), first
    while place < stop and _root(job, job.holders[place]) == group:
        place += 1 + job.runs[place]
    job.runs[first] = place - first - 1
    return place


@helper
def _take_turn(job: Percolation, index: int) -> int:
    """Join a set to all that it overlaps, or until it is in the largest group. Return the work done."""
    work = 8
    _mark(job, index)
    for at in range(job.start[index], job.start[index + 1] - job.overlap + 1):
        place, stop = job.holders_start[job.members[at]], job.holders_start[job.members[at] + 1]
        while place < stop:
            work += 32
            if not _join_if_overlapping(job, index, job.holders[place]):
                place += 1
            elif _root(job, index) == _root(job, job.giant):
                return work
            else:
                place = _after_run(job, place, stop)
    return work


@kernel
def join_all(job: Percolation, work: int) -> bool:
    """Give a turn to each set outside the largest group. Return whether all have had it."""
    while job.cursor < job.n_sets and work > 0:
        work -= 8 if _root(job, job.cursor) == _root(job, job.giant) else _take_turn(job, job.cursor)
        job.cursor += 1
    return job.cursor == job.n_sets

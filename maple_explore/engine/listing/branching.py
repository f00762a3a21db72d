"""Branching when listing: fix a candidate now, and leave a frame for the node that excludes it."""

from enum import IntEnum

from maple_explore.compiler.bits import bit, ones, popcount, short_range
from maple_explore.compiler.decorators import helper, inline
from maple_explore.compiler.lanes import lanes
from maple_explore.engine.events import NOBODY
from maple_explore.engine.listing.state import Goal, Listing
from maple_explore.engine.state import candidates, highest, holds, missed_by
from maple_explore.engine.subproblems import compact


class Frame(IntEnum):
    """The cells of a waiting node. From SETS on come a word each of live, fixed and excluded, and so on."""

    WORDS = 0
    MATRIX_AT = 1
    IDS_AT = 2
    SIZE = 3
    N_FIXED = 4
    SETS = 5


@helper
def _shrink(job: Listing) -> None:
    """Move to a smaller matrix over the live and the excluded vertices, if that pays."""
    s = job.search
    size = s.size
    for word in short_range(s.words):
        s.rest[word] = s.live[word]  # which `compact` renumbers
        s.live[word] |= job.excluded[word]
        s.size += popcount(job.excluded[word])
    compact(s)
    for word in short_range(s.words):
        job.excluded[word] = s.live[word] & ~s.rest[word]
        s.live[word] = s.rest[word]
    s.size = size


@helper
def _growing_pivot(job: Listing) -> int:
    """Below 2k - 1, a neighbour of the fixed vertices, which keeps the tree local; or NOBODY.

    It is one of a fixed vertex that still lacks neighbours or, if the k-plex must be connected, of any.
    """
    s = job.search
    for word in short_range(s.words):
        s.chosen[word] = s.fixed[word] & (lanes(s.slack, word) < s.p - s.n_fixed)
    lacking = highest(s, s.degree, s.chosen)
    if lacking == NOBODY and job.radius == 0:
        return NOBODY
    for word in short_range(s.words):
        touching = lanes(s.slack, word) > s.d - s.n_fixed
        s.chosen[word] = candidates(s, word) & (
            touching if lacking == NOBODY else ~missed_by(s, lacking, word)
        )
    return highest(s, s.degree, s.chosen)


@helper
def _excluded_pivot(job: Listing) -> int:
    """The excluded vertex that misses no fixed vertex and the fewest candidates, or NOBODY.

    It extends every k-plex that lacks those candidates, so only they need a branch, as in Bron and Kerbosch.
    """
    s, best = job.search, NOBODY
    for word in short_range(s.words):
        for vertex in ones(job.excluded[word] & (lanes(s.slack, word) >= s.d), word):
            best = vertex if best == NOBODY or s.degree[vertex] < s.degree[best] else best
    return best


@inline
def _pivot(job: Listing) -> int:
    """The vertex that misses the most or, if it is fixed, the one that does among those that it misses."""
    s = job.search
    pivot = _growing_pivot(job) if s.p <= 2 * s.d else NOBODY
    if pivot != NOBODY:
        return pivot
    pivot = _excluded_pivot(job) if job.goal == Goal.SPANNING else NOBODY
    if pivot == NOBODY:
        pivot = highest(s, s.degree, s.live)
        if not holds(s.fixed, pivot):
            return pivot
    for word in short_range(s.words):
        s.chosen[word] = candidates(s, word) & missed_by(s, pivot, word)
    return highest(s, s.degree, s.chosen)


@inline
def branch(job: Listing) -> None:
    """Fix the pivot, and put the node that excludes it on top of the frames."""
    s, frames, at = job.search, job.frames, job.frame_at[job.top]
    if s.words > 1:
        _shrink(job)
    pivot = _pivot(job)
    frames[at + Frame.WORDS], frames[at + Frame.MATRIX_AT] = s.words, s.matrix_at
    frames[at + Frame.IDS_AT], frames[at + Frame.SIZE] = s.ids_at, s.size - 1
    frames[at + Frame.N_FIXED] = s.n_fixed
    at += Frame.SETS
    for word in short_range(s.words):
        moved = bit(pivot) if word == pivot >> 6 else 0
        frames[at], frames[at + 1] = s.live[word] ^ moved, s.fixed[word]
        frames[at + 2] = job.excluded[word] | (moved if job.goal == Goal.MAXIMAL else 0)
        s.fixed[word] |= moved
        at += 3
    job.top += 1
    job.frame_at[job.top] = at
    s.n_fixed += 1
    s.fixed_changed = True


@inline
def resume(job: Listing) -> None:
    """Make the top frame the current node."""
    job.top -= 1
    s, frames, at = job.search, job.frames, job.frame_at[job.top]
    s.words, s.matrix_at = frames[at + Frame.WORDS], frames[at + Frame.MATRIX_AT]
    s.ids_at, s.size = frames[at + Frame.IDS_AT], frames[at + Frame.SIZE]
    s.n_fixed, s.fixed_changed = frames[at + Frame.N_FIXED], True
    at += Frame.SETS
    for word in short_range(s.words):
        s.live[word], s.fixed[word], job.excluded[word] = frames[at], frames[at + 1], frames[at + 2]
        at += 3

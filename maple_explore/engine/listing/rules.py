"""The rules of a node when listing.

A rule of the search is sound here if it loses no k-plex of p vertices, connected or not. That holds for
the bounds and what follows from them, but for no rule that keeps just one of several equal answers.
"""

from maple_explore.compiler.bits import ones, popcount, short_range
from maple_explore.compiler.decorators import helper, inline
from maple_explore.compiler.lanes import lanes
from maple_explore.engine.listing.quotas import apply_quotas, crowded_round
from maple_explore.engine.listing.state import Goal, Listing
from maple_explore.engine.nodes import bound_round
from maple_explore.engine.reductions import bounded_degree, fixed_conflict
from maple_explore.engine.state import (
    Outcome,
    Search,
    budget,
    candidates,
    changed_if,
    count_all_missed,
    missed_by,
    neighbours_of,
)


@inline
def _drop(job: Listing, word: int, hopeless: int) -> None:
    """Forget the candidates and the excluded vertices that fit in no k-plex of this node."""
    s = job.search
    doomed = candidates(s, word) & hopeless
    s.live[word] ^= doomed
    s.size -= popcount(doomed)
    job.excluded[word] &= ~hopeless


@inline
def _drop_conflicting(job: Listing) -> None:
    """`overfull` and `saturated`, for the excluded vertices too."""
    s = job.search
    for word in short_range(s.words):
        _drop(job, word, lanes(s.slack, word) < 0)
        for vertex in ones(s.fixed[word] & (lanes(s.slack, word) <= 0), word):
            for other in short_range(s.words):
                _drop(job, other, missed_by(s, vertex, other))


@inline
def _drop_high_degree(job: Listing) -> Outcome:
    """`first-order` and `high-degree`, for the excluded vertices too."""
    s = job.search
    size, limit = s.size, s.d + budget(s)
    for word in short_range(s.words):
        too_high = lanes(s.degree, word) > limit
        if too_high & s.fixed[word] != 0:
            return Outcome.CLOSED
        _drop(job, word, too_high)
    return changed_if(s.size < size)


@inline
def _is_dominated(job: Listing) -> bool:
    """Whether an excluded vertex misses at most d live ones, none of which misses d itself.

    It then extends every k-plex of the node. If the live set is a k-plex, this is the test of maximality.
    """
    s = job.search
    for word in short_range(s.words):
        for vertex in ones(job.excluded[word] & (lanes(s.degree, word) <= s.d), word):
            objectors = 0
            for other in short_range(s.words):
                objectors |= missed_by(s, vertex, other) & s.live[other] & (lanes(s.degree, other) >= s.d)
            if objectors == 0:
                return True
    return False


@helper
def _drop_unreachable(s: Search, radius: int) -> Outcome:
    """Delete what lies beyond ``radius`` live edges from the anchor, and cut if a fixed vertex does."""
    unreached, frontier, reached_next = s.rest, s.chosen, s.owners
    for word in short_range(s.words):
        unreached[word], frontier[word] = s.live[word], 0
    unreached[0] ^= 1
    frontier[0] = 1
    for _ in range(radius):
        for word in short_range(s.words):
            reached_next[word] = 0
        for word in short_range(s.words):
            for vertex in ones(frontier[word], word):
                for other in short_range(s.words):
                    reached_next[other] |= neighbours_of(s, vertex, other)
        for word in short_range(s.words):
            frontier[word] = reached_next[word] & unreached[word]
            unreached[word] ^= frontier[word]
    size = s.size
    s.work += 2 * size * s.words
    for word in short_range(s.words):
        if unreached[word] & s.fixed[word] != 0:
            return Outcome.CLOSED
        s.live[word] ^= unreached[word]
        s.size -= popcount(unreached[word])
    return changed_if(s.size < size)


@inline
def listing_round(job: Listing) -> Outcome:
    """Apply the rules until one changes anything. SOLVED means that the live set is to be listed."""
    s = job.search
    if s.fixed_changed:
        if fixed_conflict(s) == Outcome.CLOSED:
            return Outcome.CLOSED
        _drop_conflicting(job)
    if budget(s) < 0:
        return Outcome.CLOSED
    if job.goal == Goal.SPANNING and s.n_fixed >= s.p:
        s.size = s.n_fixed
        for word in short_range(s.words):
            s.live[word] = s.fixed[word]
    outcome = _drop_unreachable(s, job.radius) if job.radius > 0 else Outcome.NOTHING
    if job.goal == Goal.LARGER and outcome == Outcome.NOTHING:
        outcome = apply_quotas(job)
    if outcome != Outcome.NOTHING:
        return outcome
    count_all_missed(s, s.live, s.degree)
    if _is_dominated(job):
        return Outcome.CLOSED
    if not bounded_degree(s):
        outcome = _drop_high_degree(job)
        outcome = bound_round(s) if outcome == Outcome.NOTHING else outcome
    elif job.crowded_room == 0:
        return Outcome.SOLVED
    return crowded_round(job) if outcome == Outcome.NOTHING and job.crowded_room > 0 else outcome

"""The rules for a k-plex that may share only so many vertices with each of some groups.

A group is *crowded* if more of it is live than its quota allows.
"""

from maple_explore.compiler.bits import bit, ones, popcount, short_range
from maple_explore.compiler.decorators import helper, inline
from maple_explore.engine.events import NOBODY, Rule
from maple_explore.engine.listing.state import Listing
from maple_explore.engine.nodes import bound_round
from maple_explore.engine.reductions import bounded_degree, high_degree
from maple_explore.engine.state import (
    Outcome,
    budget,
    caller_id,
    candidates,
    changed_if,
    count_all_missed,
    highest,
    holds,
)


@inline
def _count_by_group(job: Listing) -> None:
    s, quotas = job.search, job.quotas
    for group in range(quotas.n_groups):
        job.room[group], job.n_candidates[group] = quotas.most[group], 0
    for word in short_range(s.words):
        for vertex in ones(s.live[word], word):
            for at in range(quotas.start[caller_id(s, vertex)], quotas.start[caller_id(s, vertex) + 1]):
                job.room[quotas.groups[at]] -= holds(s.fixed, vertex)
                job.n_candidates[quotas.groups[at]] += not holds(s.fixed, vertex)
    s.work += 4 * s.size + 2 * quotas.n_groups


@helper
def apply_quotas(job: Listing) -> Outcome:
    """Delete the candidates of the groups that are full, and put those of the other crowded ones aside."""
    s, quotas, size = job.search, job.quotas, job.search.size
    _count_by_group(job)
    job.crowded_room = 0
    for group in range(quotas.n_groups):
        if job.room[group] < 0:
            return Outcome.CLOSED
        job.crowded_room += job.room[group] if job.n_candidates[group] > job.room[group] else 0
    for word in short_range(s.words):
        job.crowded[word] = 0
        for vertex in ones(candidates(s, word), word):
            for at in range(quotas.start[caller_id(s, vertex)], quotas.start[caller_id(s, vertex) + 1]):
                if job.room[quotas.groups[at]] == 0:
                    s.size -= holds(s.live, vertex)
                    s.live[word] &= ~bit(vertex)
                elif job.n_candidates[quotas.groups[at]] > job.room[quotas.groups[at]]:
                    job.crowded[word] |= bit(vertex)
    return changed_if(s.size < size)


@inline
def _toggle_crowded(job: Listing, sign: int) -> None:
    s = job.search
    s.p += sign * job.crowded_room
    for word in short_range(s.words):
        s.live[word] ^= job.crowded[word]
        s.size += sign * popcount(job.crowded[word])


@helper
def crowded_round(job: Listing) -> Outcome:
    """The other vertices must hold a k-plex of p, less the room in the crowded groups. Try the rules on that.

    They are branched on first, since the few of a group that fit in are then easy to find. The pivot is
    left in ``degree``, as the vertex with the highest.
    """
    s, outcome, best = job.search, Outcome.NOTHING, NOBODY
    for word in short_range(s.words):
        for vertex in ones(job.crowded[word], word):
            best = vertex if best == NOBODY or s.degree[vertex] < s.degree[best] else best
    _toggle_crowded(job, -1)
    if budget(s) < 0:
        outcome = Outcome.CLOSED
    elif s.p > s.n_fixed:
        count_all_missed(s, s.live, s.degree)
        if not bounded_degree(s):
            outcome = high_degree(s, Rule.HIGH_DEGREE)
            outcome = bound_round(s) if outcome == Outcome.NOTHING else outcome
            for word in short_range(s.words):
                s.chosen[word] = candidates(s, word)
            best = highest(s, s.degree, s.chosen)
    _toggle_crowded(job, 1)
    if outcome == Outcome.NOTHING:
        s.degree[best] = s.size
    return outcome

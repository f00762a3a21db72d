"""Algorithm 5: vertices that have too few common neighbours cannot lie in one k-plex of size p.

For a set P with m missing pairs, too few is under p - k|P| + 2m. The second-order rule takes P to
be a pair; the higher-order rule takes larger sets that contain the fixed vertices.
"""

from maple_explore.compiler.bits import bit, first_bits, ones, popcount, short_range
from maple_explore.compiler.decorators import helper, inline
from maple_explore.compiler.lanes import lanes, set_lanes, where
from maple_explore.engine.events import NOBODY, Action, Rule
from maple_explore.engine.slots import slot
from maple_explore.engine.state import (
    Outcome,
    Search,
    candidates,
    cell,
    changed_if,
    count_all_missed,
    count_missed,
    cut,
    delete,
    holds,
    is_on,
    missed_by,
    neighbours_of,
    record_reduction,
)


@inline
def _count_shared(s: Search) -> int:
    """Put in ``counts`` how many neighbours each vertex has in ``chosen``, and return its size."""
    size = 0
    for word in short_range(s.words):
        size += popcount(s.chosen[word])
    count_all_missed(s, s.chosen, s.counts)
    for word in short_range(s.words):
        set_lanes(s.counts, word, where(s.chosen[word], size - 1, size) - lanes(s.counts, word))
    return size


@helper
def _shared_now(s: Search, vertex: int) -> int:
    count = 0
    for word in short_range(s.words):
        count += popcount(s.chosen[word] & neighbours_of(s, vertex, word))
    return count


@helper
def second_order(s: Search, end: int) -> Outcome:
    """Delete the vertices that share too few neighbours with one end of the anchor."""
    for word in short_range(s.words):
        s.chosen[word] = neighbours_of(s, end, word)
    _count_shared(s)
    size, least = s.size, s.p - 2 * (s.d + 1)
    for word in short_range(s.words):
        missed = missed_by(s, end, word)
        doomed = candidates(s, word) & (lanes(s.counts, word) < where(missed, least + 2, least))
        if s.tracing:
            for vertex in ones(doomed, word):
                limit = least + 2 * (missed & bit(vertex) != 0)
                record_reduction(
                    s, Action.DELETE, Rule.SECOND_ORDER, vertex, end, _shared_now(s, vertex), limit
                )
                s.live[word] ^= bit(vertex)
        delete(s, Rule.SECOND_ORDER, word, doomed)
    return changed_if(s.size < size)


@helper
def _least_for_fixed(s: Search) -> int:
    """Put the fixed vertices' common neighbours in ``rest``, and return how many there must be."""
    least = s.p - (s.d + 1) * s.n_fixed
    for word in short_range(s.words):
        s.rest[word] = candidates(s, word) & (lanes(s.slack, word) >= s.d)
        for vertex in ones(s.fixed[word], word):
            least += s.d - s.slack[vertex]
    return least


@helper
def higher_order(s: Search) -> Outcome:
    """Cut if the fixed vertices share too few neighbours; delete the candidates with which they would."""
    least = _least_for_fixed(s)
    for word in short_range(s.words):
        s.chosen[word] = s.rest[word]
    shared, size = _count_shared(s), s.size
    if shared < least:
        return cut(s, Rule.HIGHER_ORDER, NOBODY, shared, least)
    for word in short_range(s.words):
        limits = least + s.d - 1 - 2 * lanes(s.slack, word)
        doomed = candidates(s, word) & (lanes(s.counts, word) < limits)
        if s.tracing:
            for vertex in ones(doomed, word):
                limit = least + s.d - 1 - 2 * s.slack[vertex]
                record_reduction(
                    s, Action.DELETE, Rule.HIGHER_ORDER, vertex, NOBODY, _shared_now(s, vertex), limit
                )
                s.live[word] ^= bit(vertex)
        delete(s, Rule.HIGHER_ORDER, word, doomed)
    return changed_if(s.size < size)


@helper
def _unlink_below(s: Search, rule: Rule, vertex: int, least: int, per_slack: int) -> None:
    """Remove the edges from ``vertex`` to later candidates that have too few neighbours in ``chosen``."""
    if least - per_slack * (s.d - s.anchor_size) <= 0:
        return
    _count_shared(s)
    for word in range(vertex >> 6, s.words):
        ends = candidates(s, word) & ~missed_by(s, vertex, word) & ~first_bits(vertex + 1 - (word << 6))
        for other in ones(ends & (lanes(s.counts, word) < least - per_slack * lanes(s.slack, word)), word):
            if s.tracing:
                limit = least - per_slack * s.slack[other]
                record_reduction(s, Action.UNLINK, rule, vertex, other, _shared_now(s, other), limit)
                s.chosen[word] &= ~bit(other)
            s.matrix[cell(s, vertex, word)] |= bit(other)
            s.matrix[cell(s, other, vertex >> 6)] |= bit(vertex)
            s.reductions[slot(rule)] += 1
            s.unlinked = True


@helper
def unlink_pairs(s: Search, vertex: int) -> None:
    """Apply the edge forms of both rules to the edges from one candidate to later ones."""
    if holds(s.fixed, vertex) or not holds(s.live, vertex):
        return
    k = s.d + 1
    if is_on(s, Rule.SECOND_ORDER_EDGE):
        for word in short_range(s.words):
            s.chosen[word] = neighbours_of(s, vertex, word)
        _unlink_below(s, Rule.SECOND_ORDER_EDGE, vertex, s.p - 2 * k, 0)
    if is_on(s, Rule.HIGHER_ORDER_EDGE):
        least = _least_for_fixed(s) - 2 * k + 2 * count_missed(s, vertex, s.fixed) + 2 * s.d
        for word in short_range(s.words):
            s.chosen[word] = s.rest[word] & neighbours_of(s, vertex, word)
        _unlink_below(s, Rule.HIGHER_ORDER_EDGE, vertex, least, 2)

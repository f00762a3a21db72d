"""The rules that look at degrees in the complement: Algorithm 2's, and those that follow from slack."""

from maple_explore.compiler.bits import bit, lowest, ones, popcount, short_range
from maple_explore.compiler.decorators import helper, inline
from maple_explore.compiler.lanes import lanes, set_lanes
from maple_explore.compiler.structs import Int64s
from maple_explore.engine.events import NOBODY, Action, Rule
from maple_explore.engine.state import (
    Outcome,
    Search,
    budget,
    candidates,
    changed_if,
    count_all_missed,
    count_missed,
    cut,
    delete,
    keep,
    missed_by,
    record_reduction,
)


@helper
def _first_few(doomed: int, count: int) -> int:
    few = 0
    for vertex in ones(doomed, 0):
        if popcount(few) < count:
            few |= bit(vertex)
    return few


@inline
def until_overdrawn(s: Search, doomed: int) -> int:
    """Deletions stop at the first that takes the budget below zero: the node is lost by then."""
    return doomed if popcount(doomed) <= budget(s) + 1 else _first_few(doomed, budget(s) + 1)


@helper
def fixed_conflict(s: Search) -> Outcome:
    """Cut if a fixed vertex misses more than d fixed vertices. Brings ``slack`` up to date."""
    if not s.fixed_changed:
        return Outcome.NOTHING
    s.fixed_changed = False
    count_all_missed(s, s.fixed, s.slack)
    for word in short_range(s.words):
        slack = s.d - lanes(s.slack, word)
        set_lanes(s.slack, word, slack)
        for vertex in ones(s.fixed[word] & (slack < 0), word):
            return cut(s, Rule.FIXED_CONFLICT, vertex, s.d - s.slack[vertex], s.d)
    return Outcome.NOTHING


@helper
def overfull(s: Search) -> None:
    """Delete the candidates that miss more than d fixed vertices."""
    for word in short_range(s.words):
        doomed = until_overdrawn(s, candidates(s, word) & (lanes(s.slack, word) < 0))
        if s.tracing:
            for vertex in ones(doomed, word):
                record_reduction(s, Action.DELETE, Rule.OVERFULL, vertex, NOBODY, s.d - s.slack[vertex], s.d)
        delete(s, Rule.OVERFULL, word, doomed)


@helper
def _first_missed(s: Search, vertex: int, among: Int64s) -> int:
    word = 0
    while missed_by(s, vertex, word) & among[word] == 0:
        word += 1
    return (word << 6) + lowest(missed_by(s, vertex, word) & among[word])


@helper
def _delete_missed_by_chosen(s: Search, rule: Rule) -> None:
    for word in short_range(s.words):
        missed = 0
        for block in short_range(s.words):
            for vertex in ones(s.chosen[block], block):
                missed |= missed_by(s, vertex, word)
        s.work += 4 + s.words + s.n_fixed // 2
        doomed = until_overdrawn(s, candidates(s, word) & missed)
        if s.tracing:
            for vertex in ones(doomed, word):
                record_reduction(s, Action.DELETE, rule, vertex, _first_missed(s, vertex, s.chosen), s.d, s.d)
        delete(s, rule, word, doomed)


@inline
def saturated(s: Search) -> None:
    """Delete the candidates missed by a fixed vertex that has no slack."""
    some = 0
    for word in short_range(s.words):
        s.chosen[word] = s.fixed[word] & (lanes(s.slack, word) <= 0)
        some |= s.chosen[word]
    if some != 0:
        _delete_missed_by_chosen(s, Rule.SATURATED)


@helper
def subset_limit(s: Search) -> None:
    """Once an end of the anchor misses d vertices of S, S can take no other that it misses."""
    for word in short_range(s.words):
        s.chosen[word] = 0
    for end in range(s.anchor_size):
        s.chosen[0] |= (s.slack[end] == 0) << end
    if s.chosen[0] != 0:
        _delete_missed_by_chosen(s, Rule.SUBSET_LIMIT)


@inline
def bounded_degree(s: Search) -> bool:
    """Whether no live vertex misses more than d others, so that they form a k-plex."""
    too_many = 0
    for word in short_range(s.words):
        too_many |= s.live[word] & (lanes(s.degree, word) > s.d)
    return too_many == 0


@helper
def high_degree(s: Search, rule: Rule) -> Outcome:
    """Delete the candidates that miss more than d + t vertices, that is, have under p - k neighbours."""
    size, limit = s.size, s.d + budget(s)
    for word in short_range(s.words):
        doomed = until_overdrawn(s, candidates(s, word) & (lanes(s.degree, word) > limit))
        if s.tracing:
            left = s.size
            for vertex in ones(doomed, word):
                missed = count_missed(s, vertex, s.live)
                if rule == Rule.HIGH_DEGREE:
                    record_reduction(s, Action.DELETE, rule, vertex, NOBODY, missed, s.d + left - s.p)
                else:
                    record_reduction(s, Action.DELETE, rule, vertex, NOBODY, left - 1 - missed, s.p - s.d - 1)
                s.live[word] ^= bit(vertex)
                left -= 1
        delete(s, rule, word, doomed)
    return changed_if(s.size < size)


@helper
def first_order(s: Search) -> Outcome:
    """Cut if a fixed vertex has under p - k neighbours."""
    for word in short_range(s.words):
        for vertex in ones(s.fixed[word] & (lanes(s.degree, word) > s.d + budget(s)), word):
            return cut(s, Rule.FIRST_ORDER, vertex, s.size - 1 - s.degree[vertex], s.p - s.d - 1)
    return Outcome.NOTHING


@helper
def low_degree(s: Search) -> Outcome:
    """Keep a candidate if neither it nor any vertex that it misses has more than d to miss."""
    some = 0
    for word in short_range(s.words):
        s.chosen[word] = s.live[word] & (lanes(s.degree, word) > s.d)
        some |= candidates(s, word) & ~s.chosen[word]
    if some == 0:
        return Outcome.NOTHING
    count_all_missed(s, s.chosen, s.counts)
    n_fixed = s.n_fixed
    for word in short_range(s.words):
        harmless = candidates(s, word) & ~s.chosen[word] & (lanes(s.counts, word) <= 0)
        if s.tracing:
            for vertex in ones(harmless, word):
                record_reduction(s, Action.KEEP, Rule.LOW_DEGREE, vertex, NOBODY, s.degree[vertex], s.d)
        keep(s, Rule.LOW_DEGREE, word, harmless)
    return changed_if(s.n_fixed > n_fixed)


@inline
def _misses_one_class(s: Search, vertex: int) -> bool:
    """Whether the one or two live vertices that it misses are candidates that miss each other."""
    first = last = NOBODY
    for word in short_range(s.words):
        if missed_by(s, vertex, word) & s.fixed[word] != 0:
            return False
        for other in ones(missed_by(s, vertex, word) & s.live[word], word):
            first, last = last, other
    return first == NOBODY or missed_by(s, first, last >> 6) & bit(last) != 0


@helper
def simplicial(s: Search) -> Outcome:
    """For cliques: keep a candidate if those that it misses all miss each other.

    A clique holds at most one of them, and the candidate can take its place. Looking beyond two of them
    seldom finds more.
    """
    n_fixed = s.n_fixed
    for word in short_range(s.words):
        for vertex in ones(candidates(s, word) & (lanes(s.degree, word) <= 2), word):
            s.work += 8 + 2 * s.words
            if _misses_one_class(s, vertex):
                if s.tracing:
                    record_reduction(s, Action.KEEP, Rule.SIMPLICIAL, vertex, NOBODY, s.degree[vertex], 0)
                keep(s, Rule.SIMPLICIAL, word, bit(vertex))
    return changed_if(s.n_fixed > n_fixed)

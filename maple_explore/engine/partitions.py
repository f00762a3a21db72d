"""Partition bounds.

A part is a set of candidates that one fixed vertex, its owner, misses. At most the owner's slack of
them can stay, so each part forces deletions. The candidates in no part are the ``rest``.
"""

from maple_explore.compiler.bits import bit, ones, short_range
from maple_explore.compiler.decorators import helper, inline
from maple_explore.compiler.lanes import lanes
from maple_explore.engine.events import NOBODY, Action, Kind, Rule
from maple_explore.engine.state import (
    Outcome,
    Search,
    budget,
    candidates,
    count_missed,
    cut,
    keep,
    missed_by,
    record,
    record_reduction,
)


@inline
def start_partition(s: Search) -> None:
    s.n_parts = s.n_classes = s.needed = 0
    s.knows_losses = False
    for word in short_range(s.words):
        s.rest[word] = candidates(s, word)
        s.owners[word] = 0


@inline
def _add_part(s: Search, owner: int, size: int) -> None:
    s.parts[s.n_parts], s.part_sizes[s.n_parts] = owner, size
    s.n_parts += 1
    s.needed += max(size - s.slack[owner], 0)
    s.owners[owner >> 6] |= bit(owner)
    for word in short_range(s.words):
        s.rest[word] &= ~missed_by(s, owner, word)


@helper
def record_parts(s: Search, rule: Rule) -> None:
    if s.tracing:
        for part in range(s.n_parts):
            record(s, Kind.EVIDENCE, rule, s.parts[part], s.part_sizes[part], s.slack[s.parts[part]])


@inline
def _cut_if_over_budget(s: Search, rule: Rule) -> Outcome:
    if s.needed <= budget(s):
        return Outcome.NOTHING
    record_parts(s, rule)
    return cut(s, rule, NOBODY, s.needed, budget(s))


@helper
def partition_bound(s: Search) -> Outcome:
    """Algorithm 6: the fixed vertices take their parts in order of rising slack."""
    start_partition(s)
    for slack in range(s.d + 1):
        for word in short_range(s.words):
            level = (lanes(s.slack, word) <= slack) & (lanes(s.slack, word) >= slack)
            for owner in ones(s.fixed[word] & level, word):
                size = count_missed(s, owner, s.rest)
                if size > 0:
                    _add_part(s, owner, size)
    s.work += (s.d + s.n_fixed) * 4 * s.words
    return _cut_if_over_budget(s, Rule.PARTITION_BOUND)


@helper
def greedy_partition(s: Search) -> Outcome:
    """The next owner is the fixed vertex that misses the most of the rest for each unit of its slack."""
    n_contenders = 0
    for word in short_range(s.words):
        for vertex in ones(s.fixed[word] & (lanes(s.degree, word) > s.d), word):
            s.contenders[n_contenders] = vertex
            n_contenders += 1
    while n_contenders > 0 and s.needed <= budget(s):
        owner, part_size, part_slack, still_in = NOBODY, 0, 1, 0
        for index in range(n_contenders):
            vertex = s.contenders[index]
            size, slack = count_missed(s, vertex, s.rest), s.slack[vertex]
            s.contenders[still_in] = vertex
            still_in += size > slack
            if (size > slack) & (size * part_slack > part_size * slack):
                owner, part_size, part_slack = vertex, size, slack
        s.work += 4 * n_contenders * s.words
        n_contenders = still_in
        if owner != NOBODY:
            _add_part(s, owner, part_size)
    return _cut_if_over_budget(s, Rule.GREEDY_PARTITION)


@helper
def tight_partition(s: Search) -> Outcome:
    """If the parts use up the whole budget, keep all of the rest."""
    some = 0
    for word in short_range(s.words):
        some |= s.rest[word]
    if s.needed < budget(s) or some == 0:
        return Outcome.NOTHING
    record_parts(s, Rule.GREEDY_PARTITION)
    for word in short_range(s.words):
        if s.tracing:
            for vertex in ones(s.rest[word], word):
                record_reduction(s, Action.KEEP, Rule.TIGHT_PARTITION, vertex, NOBODY, s.needed, budget(s))
        keep(s, Rule.TIGHT_PARTITION, word, s.rest[word])
    return Outcome.CHANGED

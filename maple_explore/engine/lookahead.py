"""What the bound of the parts and classes would be if one more candidate were fixed.

Both rules leave in ``losses`` how far each candidate would bring it down, which guides the branching.
"""

from maple_explore.compiler.bits import ones, short_range
from maple_explore.compiler.decorators import helper, inline
from maple_explore.compiler.lanes import at_least, lanes, set_lanes, where
from maple_explore.engine.colouring import record_groups, take_out_class
from maple_explore.engine.events import NOBODY, Action, Rule
from maple_explore.engine.reductions import until_overdrawn
from maple_explore.engine.state import (
    Outcome,
    Search,
    candidates,
    count_all_missed,
    count_block_missed,
    delete,
    missed_by,
    record_reduction,
)


@helper
def _delete_hopeless(s: Search, rule: Rule) -> Outcome:
    """Given the candidates in no part (``chosen``) and the places that cost each its slack (``counts``)."""
    ceiling, some = s.size - s.needed + 1, 0
    for word in short_range(s.words):
        unfilled = at_least(lanes(s.counts, word) - lanes(s.slack, word), 0)
        losses = count_block_missed(s, word, s.owners) + unfilled + where(s.chosen[word], 1, 0)
        set_lanes(s.losses, word, losses)
        s.chosen[word] = candidates(s, word) & (losses > ceiling - s.p)
        some |= s.chosen[word]
    s.knows_losses = True
    if some == 0:
        return Outcome.NOTHING
    record_groups(s)
    for word in short_range(s.words):
        doomed = until_overdrawn(s, s.chosen[word])
        if s.tracing:
            for vertex in ones(doomed, word):
                record_reduction(s, Action.DELETE, rule, vertex, NOBODY, ceiling - s.losses[vertex], s.p)
        delete(s, rule, word, doomed)
    return Outcome.CHANGED


@inline
def lookahead(s: Search) -> Outcome:
    """Delete the candidates that, once fixed, would take the partition bound below p."""
    for word in short_range(s.words):
        s.chosen[word] = s.rest[word]
    count_all_missed(s, s.rest, s.counts)
    return _delete_hopeless(s, Rule.LOOKAHEAD)


@inline
def _count_places_in_part(s: Search, part: int) -> None:
    """Take a part out of ``chosen``, and add to ``counts`` its places that no neighbour can fill."""
    owner = s.parts[part]
    for word in short_range(s.words):
        s.group[word] = s.chosen[word] & missed_by(s, owner, word)
        s.chosen[word] ^= s.group[word]
    for word in short_range(s.words):
        spare = s.part_sizes[part] - s.slack[owner]
        # A vertex of another part that the owner misses takes one of the places itself.
        spares = where(missed_by(s, owner, word) & ~s.group[word], spare + 1, spare)
        places = at_least(count_block_missed(s, word, s.group) - spares, 0)
        set_lanes(s.counts, word, lanes(s.counts, word) + places)


@inline
def _count_places_in_classes(s: Search, word: int) -> None:
    counts = lanes(s.counts, word)
    for colour in range(s.n_classes):
        first, end = s.class_starts[colour], s.class_starts[colour + 1]
        places = where(0, 0, s.class_caps[colour] - (end - first))
        for place in range(first, end):
            places = places + where(missed_by(s, s.coloured[place], word), 1, 0)
        counts = counts + at_least(places, 0)
    set_lanes(s.counts, word, counts)
    s.work += 4 * s.n_classes + 3 * s.class_starts[s.n_classes]


@helper
def group_lookahead(s: Search) -> Outcome:
    """Lookahead that also asks whether a candidate has enough neighbours in each part and class."""
    for colour in range(s.n_classes):
        take_out_class(s, colour)
    count_all_missed(s, s.rest, s.counts)
    for word in short_range(s.words):
        s.chosen[word] = candidates(s, word)
        _count_places_in_classes(s, word)
    for part in range(s.n_parts):
        _count_places_in_part(s, part)
    return _delete_hopeless(s, Rule.GROUP_LOOKAHEAD)

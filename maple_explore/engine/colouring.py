"""The colour bound.

A colour class is a set of candidates that all miss each other. If c of them stay, each needs a slack
of c - 1, so at most k can. The classes are taken from the candidates that the parts leave, and force
deletions as the parts do.
"""

from maple_explore.compiler.bits import bit, popcount, short_range, topmost
from maple_explore.compiler.decorators import helper, inline
from maple_explore.engine.events import NOBODY, Kind, Rule
from maple_explore.engine.partitions import record_parts
from maple_explore.engine.state import FULL_RATE, Outcome, Search, budget, cut, missed_by, record

_LUCK = 3 * FULL_RATE // 16  # by how much a colouring may do better than the last one on the path


@inline
def grow_class(s: Search, first: int) -> int:
    """Move a class from ``chosen`` to ``coloured``, and return where it ends.

    It starts from the inner cores, so that the vertices left over are those with few neighbours.
    """
    end = first
    for word in range(s.words - 1, -1, -1):
        uncoloured = fitting = s.chosen[word]
        for place in range(first, end):
            fitting &= missed_by(s, s.coloured[place], word)
        while fitting != 0:
            vertex = (word << 6) + topmost(fitting)
            s.coloured[end] = vertex
            end += 1
            uncoloured ^= bit(vertex)
            fitting &= missed_by(s, vertex, word)
        s.chosen[word] = uncoloured
    return end


@inline
def _cap(s: Search, first: int, end: int) -> int:
    """The largest c for which c members have a slack of c - 1, and at least 1."""
    cap = min(end - first, s.d + 1)
    while cap > 1:
        able = 0
        for place in range(first, end):
            able += s.slack[s.coloured[place]] >= cap - 1
        if able >= cap:
            break
        cap -= 1
    return cap


@inline
def _colour(s: Search, n_rest: int, lacking: int) -> int:
    """Form classes until they force more deletions than are lacking, and return how many they force."""
    # For a clique, the branching wants just the classes that cannot fill it.
    most = s.p - s.n_fixed - 1 if s.d == 0 else n_rest
    forced = seen = first = 0
    while seen < n_rest and forced <= lacking and s.n_classes < most:
        end = grow_class(s, first)
        cap = _cap(s, first, end)
        seen += end - first
        if end - first > cap or s.d == 0:  # a lone vertex forces nothing, but may be in a conflict
            forced += end - first - cap
            s.class_caps[s.n_classes] = cap
            s.n_classes += 1
            s.class_starts[s.n_classes] = first = end
    if seen > 0:
        s.colour_rate = FULL_RATE * forced // seen
    s.work += 16 + seen * (5 + s.words)
    return forced


@inline
def take_out_class(s: Search, colour: int) -> None:
    for place in range(s.class_starts[colour], s.class_starts[colour + 1]):
        s.rest[s.coloured[place] >> 6] &= ~bit(s.coloured[place])


@helper
def record_groups(s: Search) -> None:
    """Trace the parts, and then the classes."""
    if s.tracing:
        record_parts(s, Rule.GREEDY_PARTITION)
        for colour in range(s.n_classes):
            for place in range(s.class_starts[colour], s.class_starts[colour + 1]):
                record(s, Kind.EVIDENCE, Rule.COLOUR_BOUND, s.coloured[place], colour, s.class_caps[colour])


@helper
def colour_bound(s: Search) -> Outcome:
    """Cut if the parts and classes force more than t deletions. Classes that come close are kept."""
    n_rest, lacking = 0, budget(s) - s.needed
    for word in short_range(s.words):
        s.chosen[word] = s.rest[word]
        n_rest += popcount(s.rest[word])
    if s.d > 0 and n_rest < s.p - s.n_fixed:
        return Outcome.NOTHING  # the parts decide such a node
    if s.d > 0 and (s.colour_rate + _LUCK) * n_rest < FULL_RATE * lacking:
        return Outcome.NOTHING  # classes shrink down the path, and an ancestor's were too small already
    forced = _colour(s, n_rest, lacking)
    if s.d > 0 and 5 * forced < 4 * lacking:
        s.n_classes = 0
        return Outcome.NOTHING
    s.needed += forced
    if s.needed > budget(s):
        record_groups(s)
        return cut(s, Rule.COLOUR_BOUND, NOBODY, s.needed, budget(s))
    return Outcome.NOTHING

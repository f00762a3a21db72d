"""Conflicts between colour classes, for cliques (Li and Quan 2010; San Segundo et al. 2015).

A class keeps at most one vertex. Suppose that a vertex stays, and that every class is to keep one too. The
vertex strikes out those that it misses. A class that has one vertex left must keep it, which strikes out
more. This is unit propagation. If it empties a class, the classes that it used cannot each keep a vertex, so
together they force one more deletion. No class is used for two conflicts.
"""

from maple_explore.compiler.bits import bit, ones, short_range
from maple_explore.compiler.decorators import helper, inline
from maple_explore.compiler.lanes import lanes, set_lanes
from maple_explore.engine.colouring import grow_class, record_groups
from maple_explore.engine.events import NOBODY, Action, Kind, Rule
from maple_explore.engine.state import (
    Outcome,
    Search,
    budget,
    cut,
    holds,
    keep,
    missed_by,
    record,
    record_reduction,
)

_MOST_FAILURES = 4  # with so many vertices left over the node will branch, and more trials seldom pay
_TRACED_BACK = -1  # in ``class_left``


@inline
def _index_classes(s: Search) -> None:
    """Make every class usable. Their members are in ``group``."""
    for word in short_range(s.words):
        s.group[word] = s.rest[word] & ~s.chosen[word]
        s.uncovered[word] = 0
    for block in range((s.n_classes + 63) >> 6):
        set_lanes(s.class_sizes, block, 0)
        set_lanes(s.conflict_of, block, 0)
    for colour in range(s.n_classes):
        s.class_sizes[colour] = s.class_starts[colour + 1] - s.class_starts[colour]
        for place in range(s.class_starts[colour], s.class_starts[colour + 1]):
            s.class_of[s.coloured[place]] = colour
    s.work += 16 + 4 * s.n_classes + s.size


@inline
def _propagate(s: Search, vertex: int, blocks: int) -> int:
    """The class that keeping the vertex empties, or NOBODY. ``owners`` holds what is not struck out."""
    first = stop = struck_out = 0
    for word in short_range(s.words):
        s.owners[word] = s.group[word]
    for block in range(blocks):
        sizes = lanes(s.class_sizes, block)
        set_lanes(s.class_left, block, sizes)
        for colour in ones((sizes > 0) & (sizes < 2), block):
            s.contenders[stop] = colour
            stop += 1
    reason = empty = NOBODY
    while True:
        for word in short_range(s.words):
            struck = s.owners[word] & missed_by(s, vertex, word)
            s.owners[word] ^= struck
            for other in ones(struck, word):
                colour = s.class_of[other]
                left = s.class_left[colour] - 1
                s.class_left[colour], s.reasons[other], s.contenders[stop] = left, reason, colour
                stop += left == 1
                empty = colour if left == 0 else empty
                struck_out += 1
        if empty != NOBODY or first == stop:
            break
        reason = s.contenders[first]
        first += 1
        for place in range(s.class_starts[reason], s.class_starts[reason + 1]):
            vertex = s.coloured[place] if holds(s.owners, s.coloured[place]) else vertex
        s.reasons[vertex] = NOBODY
    s.work += (first + 1) * (16 + 3 * s.words) + 2 * struck_out
    return empty


@inline
def _trace_back(s: Search, empty: int, conflict: int) -> None:
    """Put in the conflict the empty class, the classes that emptied it, and so on."""
    s.contenders[0], s.class_left[empty], first, stop = empty, _TRACED_BACK, 0, 1
    while first < stop:
        colour = s.contenders[first]
        first += 1
        s.conflict_of[colour] = conflict
        for place in range(s.class_starts[colour], s.class_starts[colour + 1]):
            reason = s.reasons[s.coloured[place]]
            if reason != NOBODY and s.class_left[reason] != _TRACED_BACK:
                s.contenders[stop], s.class_left[reason] = reason, _TRACED_BACK
                stop += 1
    s.work += 16 * stop


@inline
def _use_up(s: Search, conflict: int, blocks: int) -> None:
    for block in range(blocks):
        for colour in ones(lanes(s.conflict_of, block) >= conflict, block):
            s.class_sizes[colour] = 0
            for place in range(s.class_starts[colour], s.class_starts[colour + 1]):
                s.group[s.coloured[place] >> 6] &= ~bit(s.coloured[place])


@helper
def _record_conflicts(s: Search, n_first: int) -> None:
    """Trace the classes, and then each conflict. Its last class is the one whose members were tried."""
    record_groups(s)
    for tried in range(n_first, s.n_classes if s.tracing else 0):
        conflict, size = tried - n_first + 1, 1
        for colour in range(n_first):
            size += s.conflict_of[colour] == conflict
        for colour in range(n_first + 1):
            if colour == n_first or s.conflict_of[colour] == conflict:
                member = s.coloured[s.class_starts[tried if colour == n_first else colour]]
                record(s, Kind.EVIDENCE, Rule.CLASS_CONFLICT, member, conflict, size)


@helper
def class_conflict(s: Search) -> Outcome:
    """Find conflicts for the candidates that the colour bound has left over in ``chosen``.

    Its classes are one short of a clique of p vertices. Each further class that is in a conflict adds
    nothing to them. So one of the vertices that stay ``uncovered`` must be kept.
    """
    n_first, blocks, failures = s.n_classes, (s.n_classes + 63) >> 6, 0
    _index_classes(s)
    while s.needed + failures <= budget(s) and failures < _MOST_FAILURES:
        first = end = s.class_starts[s.n_classes]
        conflict = s.n_classes - n_first + 1
        for place in range(first, grow_class(s, first)):
            vertex = s.coloured[place]
            empty = _propagate(s, vertex, blocks)
            if empty == NOBODY:
                s.uncovered[vertex >> 6] |= bit(vertex)
                failures += 1
            else:
                _trace_back(s, empty, conflict)
                s.coloured[end] = vertex
                end += 1
        if end > first:
            _use_up(s, conflict, blocks)
            s.needed += end - first
            s.class_caps[s.n_classes] = 1
            s.n_classes += 1
            s.class_starts[s.n_classes] = end
    if s.needed < budget(s):
        for word in short_range(s.words):
            s.uncovered[word] |= s.chosen[word]
        return Outcome.NOTHING
    _record_conflicts(s, n_first)
    if s.needed > budget(s):
        return cut(s, Rule.CLASS_CONFLICT, NOBODY, s.needed, budget(s))
    for word in short_range(s.words):
        if s.tracing:
            for vertex in ones(s.uncovered[word], word):
                record_reduction(s, Action.KEEP, Rule.CLASS_CONFLICT, vertex, NOBODY, s.needed, budget(s))
        keep(s, Rule.CLASS_CONFLICT, word, s.uncovered[word])
        s.uncovered[word] = 0
    return Outcome.CHANGED

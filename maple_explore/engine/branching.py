"""Choosing a pivot, and making a branching's children one at a time from its frame on the stack."""

from maple_explore.compiler.bits import bit, lowest, ones, popcount, short_range
from maple_explore.compiler.decorators import helper, inline
from maple_explore.compiler.lanes import lanes, largest, set_lanes, where
from maple_explore.engine.colouring import take_out_class
from maple_explore.engine.events import NOBODY, Action, Kind, Rule
from maple_explore.engine.state import (
    MOST_WEIGHTED_WORDS,
    Search,
    budget,
    caller_id,
    candidates,
    header,
    highest,
    holds,
    is_on,
    missed_by,
    record,
    write_event,
)
from maple_explore.engine.weights import is_worth_weighing


@inline
def _weighted_words(s: Search) -> int:
    return s.words if is_on(s, Rule.WEIGHTED_BOUND) and s.words <= MOST_WEIGHTED_WORDS else 0


@inline
def _uncovered_words(s: Search) -> int:
    return s.words if s.d == 0 else 0


@helper
def push(s: Search, rule: Rule, pivot: int, children: int) -> None:
    stack, depth = s.stack, s.depth
    stack.rule[depth], stack.pivot[depth] = rule, pivot
    stack.children[depth], stack.next_child[depth] = children, 0
    stack.words[depth], stack.matrix_at[depth], stack.ids_at[depth] = s.words, s.matrix_at, s.ids_at
    stack.size[depth], stack.n_fixed[depth], stack.colour_rate[depth] = s.size, s.n_fixed, s.colour_rate
    at = stack.sets_at[depth]
    for word in short_range(s.words):
        stack.sets[at + 2 * word], stack.sets[at + 2 * word + 1] = s.live[word], s.fixed[word]
    for word in range(_uncovered_words(s)):
        stack.sets[at + 2 * s.words + word] = s.uncovered[word]
    stack.sets_at[depth + 1] = at + 2 * s.words + _uncovered_words(s)
    for word in range(_weighted_words(s)):
        set_lanes(stack.weights, stack.weights_at[depth] + word, lanes(s.weights, (s.ids_at >> 6) + word))
    stack.weights_at[depth + 1] = stack.weights_at[depth] + _weighted_words(s)
    s.depth += 1
    if not s.in_subset:
        s.branchings += 1
        s.children += children
    record(s, Kind.BRANCH, rule, pivot, children, 0 if pivot == NOBODY else s.degree[pivot])


@helper
def subset_branch(s: Search) -> None:
    """Decide whether a vertex that misses the anchor joins S; when none is left, start DBDD."""
    for word in short_range(s.words):
        missed = missed_by(s, 0, word) | missed_by(s, s.anchor_size - 1, word)
        s.chosen[word] = candidates(s, word) & missed
    pivot = highest(s, s.degree, s.chosen)
    if pivot == NOBODY:
        push(s, Rule.SUBSET_COMPLETE, NOBODY, 1)
    else:
        push(s, Rule.SUBSET_BRANCH, pivot, 2)


@helper
def pivot_branch(s: Search) -> None:
    """Algorithm 2's b + 1 children around a vertex of maximum degree."""
    pivot = highest(s, s.degree, s.live)
    if holds(s.fixed, pivot):
        push(s, Rule.FIXED_PIVOT, pivot, s.slack[pivot] + 1)
    else:
        push(s, Rule.CANDIDATE_PIVOT, pivot, max(s.slack[pivot] + 1, 0) + 1)


@inline
def _absorb(s: Search) -> None:
    """Put in ``rest`` the candidates outside the first parts and classes, which cannot fill a k-plex."""
    room = s.p - s.n_fixed - 1
    for word in short_range(s.words):
        s.rest[word] = candidates(s, word)
    for part in range(s.n_parts):
        room -= s.slack[s.parts[part]]
        if room < 0:
            return
        for word in short_range(s.words):
            s.rest[word] &= ~missed_by(s, s.parts[part], word)
    for colour in range(s.n_classes):
        room -= s.class_caps[colour]
        if room < 0:
            return
        take_out_class(s, colour)


@helper
def shortlist(s: Search) -> None:
    """Leave in ``rest`` the best candidates to branch on: those for which both children will soon close.

    Keeping a candidate closes soon if that lowers the bound much. Deleting it helps if the bound cannot
    absorb it: the more so the more deletions are to come, and the less so the further the bound is from a
    cut. Where the weighted bound applies, a high degree helps both children. The factors are measured.
    """
    _absorb(s)
    shortfall, unfilled = budget(s) - s.needed, max(s.p - s.n_fixed, 1)
    unabsorbed = max(25 + 16 * budget(s) // (s.d + 1) - 144 * shortfall // unfilled, 0)
    per_degree, best = 4 if is_worth_weighing(s) else 1, 0
    for word in short_range(s.words):
        degree = lanes(s.degree, word)
        loss = lanes(s.losses, word) if s.knows_losses else degree
        merit = loss * 24 + degree * per_degree + (s.d - lanes(s.slack, word)) * 8
        merit = where(candidates(s, word), merit + where(s.rest[word], unabsorbed, 0), -1)
        set_lanes(s.scores, word, merit)
        best = max(best, largest(merit))
    for word in short_range(s.words):
        s.rest[word] = lanes(s.scores, word) >= best
    s.work += 16 + (16 + s.n_parts) * s.words


@inline
def count_uncovered(s: Search) -> int:
    count = 0
    for word in range(_uncovered_words(s)):
        s.uncovered[word] &= candidates(s, word)
        count += popcount(s.uncovered[word])
    return count


@inline
def shortlist_uncovered(s: Search) -> None:
    """Of the candidates of which one must stay, branch on the one that misses the most."""
    pivot = highest(s, s.degree, s.uncovered)
    for word in short_range(s.words):
        s.rest[word] = bit(pivot) if word == pivot >> 6 else 0


@helper
def binary_branch(s: Search) -> None:
    """Keep or delete the first candidate of the shortlist."""
    word = 0
    while s.rest[word] == 0:
        word += 1
    push(s, Rule.BINARY_BRANCH, (word << 6) + lowest(s.rest[word]), 2)


@inline
def _decide(s: Search, rule: Rule, vertex: int, deleted: bool) -> None:
    if deleted:
        s.live[vertex >> 6] ^= bit(vertex)
        s.size -= 1
    else:
        s.fixed[vertex >> 6] |= bit(vertex)
        s.n_fixed += 1
    if s.tracing:
        head = header(Kind.DECISION, Action.DELETE if deleted else Action.KEEP, rule)
        write_event(s, head, caller_id(s, vertex), NOBODY, 0, 0)


@helper
def _decide_missed(s: Search, rule: Rule, pivot: int, n_kept: int, is_last: bool) -> None:
    """Keep the first candidates that the pivot misses, and delete the next one or, at last, all others."""
    seen = 0
    for word in short_range(s.words):
        for vertex in ones(candidates(s, word) & missed_by(s, pivot, word), word):
            if seen <= n_kept or is_last:
                _decide(s, rule, vertex, seen >= n_kept)
            seen += 1


@helper
def load_frame(s: Search, depth: int) -> None:
    """Go back to the node that branched at this depth."""
    stack = s.stack
    s.words, s.matrix_at, s.ids_at = stack.words[depth], stack.matrix_at[depth], stack.ids_at[depth]
    s.size, s.n_fixed, s.fixed_changed = stack.size[depth], stack.n_fixed[depth], True
    s.colour_rate = stack.colour_rate[depth]
    at = stack.sets_at[depth]
    for word in short_range(s.words):
        s.live[word], s.fixed[word] = stack.sets[at + 2 * word], stack.sets[at + 2 * word + 1]
    for word in range(_weighted_words(s)):
        set_lanes(s.weights, (s.ids_at >> 6) + word, lanes(stack.weights, stack.weights_at[depth] + word))
    s.in_subset = stack.rule[depth] == Rule.SUBSET_BRANCH
    s.starts_dbdd = stack.rule[depth] == Rule.SUBSET_COMPLETE


@helper
def make_child(s: Search, depth: int) -> None:
    """Apply the decisions of the next child to the node that :func:`load_frame` brought back."""
    stack = s.stack
    rule, pivot, child = stack.rule[depth], stack.pivot[depth], stack.next_child[depth]
    stack.next_child[depth] = child + 1
    is_last = child + 1 == stack.children[depth]
    inherits = rule == Rule.BINARY_BRANCH and is_last
    for word in range(_uncovered_words(s)):
        s.uncovered[word] = stack.sets[stack.sets_at[depth] + 2 * s.words + word] if inherits else 0
    if rule == Rule.BINARY_BRANCH:
        _decide(s, Rule.BINARY_BRANCH, pivot, is_last)
    elif rule == Rule.SUBSET_BRANCH:
        _decide(s, Rule.SUBSET_BRANCH, pivot, not is_last)
    elif rule == Rule.FIXED_PIVOT:
        _decide_missed(s, Rule.FIXED_PIVOT, pivot, child, is_last)
    elif rule == Rule.CANDIDATE_PIVOT:
        _decide(s, Rule.CANDIDATE_PIVOT, pivot, child == 0)
        if child > 0:
            _decide_missed(s, Rule.CANDIDATE_PIVOT, pivot, child - 1, is_last)

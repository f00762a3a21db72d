"""One round of rules at a node or an anchor. A round ends at the first rule that changes anything."""

from maple_explore.compiler.bits import bit, popcount, short_range
from maple_explore.compiler.decorators import helper, inline
from maple_explore.engine.branching import count_uncovered, shortlist, shortlist_uncovered
from maple_explore.engine.class_conflicts import class_conflict
from maple_explore.engine.colouring import colour_bound
from maple_explore.engine.common_neighbours import higher_order, second_order
from maple_explore.engine.events import NOBODY, Rule
from maple_explore.engine.lookahead import group_lookahead, lookahead
from maple_explore.engine.partitions import (
    greedy_partition,
    partition_bound,
    start_partition,
    tight_partition,
)
from maple_explore.engine.reductions import (
    bounded_degree,
    first_order,
    fixed_conflict,
    high_degree,
    low_degree,
    overfull,
    saturated,
    simplicial,
    subset_limit,
)
from maple_explore.engine.state import (
    Outcome,
    Search,
    budget,
    candidates,
    count_all_missed,
    cut,
    delete,
    highest,
    is_on,
    missed_by,
)
from maple_explore.engine.subproblems import degree_bound
from maple_explore.engine.symmetry import symmetric_images
from maple_explore.engine.weights import weighted_bound

NOTHING = Outcome.NOTHING
_ROOMY = 3  # from this d on, looking ahead part by part saves more time than it takes


@inline
def over_budget(s: Search) -> Outcome:
    """Cut if fewer than p vertices are left."""
    return cut(s, Rule.BUDGET, NOBODY, s.size, s.p) if budget(s) < 0 else NOTHING


@helper
def _common_neighbour_round(s: Search, ends: int) -> Outcome:
    for end in range(ends):
        if is_on(s, Rule.SECOND_ORDER) and second_order(s, end) != NOTHING:
            return Outcome.CHANGED
    return higher_order(s) if is_on(s, Rule.HIGHER_ORDER) and s.n_fixed > 1 else NOTHING


@helper
def neighbourhood_round(s: Search) -> Outcome:
    """The rules that need only the anchor's neighbours, before the two-hop vertices are gathered."""
    neighbours = 0
    for word in short_range(s.words):
        neighbours += popcount(candidates(s, word) & ~missed_by(s, s.anchor_size - 1, word))
    if degree_bound(s, neighbours) != NOTHING or fixed_conflict(s) != NOTHING:
        return Outcome.CLOSED
    return _common_neighbour_round(s, 1)


@helper
def probe_round(s: Search) -> Outcome:
    """A heuristic: delete the vertex that misses the most, until the others form a k-plex."""
    if budget(s) < 0:
        return Outcome.CLOSED
    count_all_missed(s, s.live, s.degree)
    if bounded_degree(s):
        return Outcome.SOLVED
    worst = highest(s, s.degree, s.live)
    delete(s, Rule.LOCAL_SEARCH, worst >> 6, bit(worst))
    return Outcome.CHANGED


@helper
def reduce_round(s: Search) -> Outcome:
    """Algorithm 5's vertex rules, for an anchor and again as S grows."""
    if over_budget(s) != NOTHING or fixed_conflict(s) != NOTHING:
        return Outcome.CLOSED
    subset_limit(s)
    if over_budget(s) != NOTHING:
        return Outcome.CLOSED
    count_all_missed(s, s.live, s.degree)
    outcome = NOTHING
    if is_on(s, Rule.FIRST_ORDER):
        outcome = first_order(s)
        if outcome == NOTHING:
            outcome = high_degree(s, Rule.FIRST_ORDER)
    if outcome == NOTHING:
        outcome = _common_neighbour_round(s, s.anchor_size)
    return outcome


@inline
def _consequences(s: Search) -> Outcome:
    """The reductions that follow from the parts and classes."""
    if s.d == 0 and s.n_classes > 0:  # for cliques, looking ahead does not pay
        return class_conflict(s) if is_on(s, Rule.CLASS_CONFLICT) else NOTHING
    only_parts = s.n_parts > 0 and s.n_classes == 0
    by_groups = s.d >= _ROOMY if only_parts else s.n_classes > 0
    outcome = NOTHING
    if by_groups and is_on(s, Rule.GROUP_LOOKAHEAD):
        outcome = group_lookahead(s)
    elif only_parts and is_on(s, Rule.LOOKAHEAD):
        outcome = lookahead(s)
    if outcome == NOTHING and only_parts and is_on(s, Rule.TIGHT_PARTITION):
        outcome = tight_partition(s)
    return outcome


@helper
def bound_round(s: Search) -> Outcome:
    """The bounds, and the reductions that follow from them."""
    if is_on(s, Rule.PARTITION_BOUND) and partition_bound(s) != NOTHING:
        return Outcome.CLOSED
    printed = s.needed if is_on(s, Rule.PARTITION_BOUND) else 0
    start_partition(s)
    if is_on(s, Rule.GREEDY_PARTITION) and greedy_partition(s) != NOTHING:
        return Outcome.CLOSED
    if is_on(s, Rule.COLOUR_BOUND) and colour_bound(s) != NOTHING:
        return Outcome.CLOSED
    outcome = _consequences(s)
    if outcome == NOTHING and is_on(s, Rule.WEIGHTED_BOUND):
        outcome = weighted_bound(s)
    s.needed = max(s.needed, printed)  # the search counts how far the best bound fell short
    return outcome


@helper
def dbdd_round(s: Search) -> Outcome:
    """Algorithm 2 up to its branching, with whichever further rules are on."""
    fixed_changed = s.fixed_changed
    if over_budget(s) != NOTHING or fixed_conflict(s) != NOTHING:
        return Outcome.CLOSED
    if fixed_changed:
        if is_on(s, Rule.OVERFULL):
            overfull(s)
        if is_on(s, Rule.SATURATED) and (s.d > 0 or not is_on(s, Rule.OVERFULL)):  # alike at d = 0
            saturated(s)
        if over_budget(s) != NOTHING:
            return Outcome.CLOSED
    if s.schedule.n_symmetries > 0 and is_on(s, Rule.SYMMETRY):
        outcome = symmetric_images(s, fixed_changed)
        if outcome != NOTHING:
            return outcome
    count_all_missed(s, s.live, s.degree)
    if bounded_degree(s):
        return Outcome.SOLVED
    if is_on(s, Rule.HIGH_DEGREE) and high_degree(s, Rule.HIGH_DEGREE) != NOTHING:
        return Outcome.CHANGED
    if is_on(s, Rule.LOW_DEGREE) and low_degree(s) != NOTHING:
        return Outcome.CHANGED
    if s.d == 0 and is_on(s, Rule.SIMPLICIAL) and simplicial(s) != NOTHING:
        return Outcome.CHANGED
    # While two of the candidates that the parent's bound left uncovered remain, it would fail again.
    outcome, s.needed = NOTHING, budget(s) + 1 - count_uncovered(s)
    if s.needed >= budget(s):
        outcome = bound_round(s)
    if outcome == NOTHING and s.binary:
        if count_uncovered(s) > 0:
            shortlist_uncovered(s)
        else:
            shortlist(s)
    return outcome

"""The checks of the bounds that rest on evidence, and of the reductions that follow from them.

Evidence describes the case as it stood then, its *basis*. The case only shrinks until the next node,
so what holds for all k-plexes of the basis holds for all of the case.
"""

from maple_explore.compiler.bits import ones
from maple_explore.compiler.decorators import helper, inline
from maple_explore.engine.events import Action, Kind, Rule
from maple_explore.proof.checks.registry import CUT, DELETE, EVIDENCE, KEEP, checks
from maple_explore.proof.checks.state import (
    BASIS_FIXED,
    BASIS_LIVE,
    FIXED,
    LIVE,
    REST,
    State,
    above,
    below,
    copy_case,
    count,
    count_missed,
    drop,
    holds,
    missed_by,
    misses,
    numbers,
    put,
    require,
    require_fixed,
    word_of,
)
from maple_explore.proof.faults import Fault

PARTS, WEIGHTS = 1, 2
LARGEST_WEIGHT = 1 << 20  # so that no sum overflows


@helper
def _rest_on(s: State, evidence: int) -> None:
    """Go on with the evidence of this sort, or begin afresh."""
    if s.evidence == evidence and (s.kind != Kind.EVIDENCE or s.previous_kind == Kind.EVIDENCE):
        return
    copy_case(s, LIVE, BASIS_LIVE)
    s.evidence, s.basis_budget, s.basis_n_fixed = evidence, s.size - s.p, count(s, FIXED)
    s.n_parts = s.forced = s.demand = 0
    for word in range(s.words):  # REST is the candidates in no part, or the vertices without a weight
        put(s, REST, word, word_of(s, LIVE, word) & ~(word_of(s, FIXED, word) if evidence == PARTS else 0))
    if evidence == WEIGHTS:
        require(s, s.basis_n_fixed < s.p, Fault.NOTHING_TO_WEIGH)
        for u in range(s.n_listed):
            s.scores[u] = 0


@inline
def _slack(s: State, u: int) -> int:
    return s.k - 1 - count_missed(s, u, BASIS_FIXED)


@checks(EVIDENCE, Rule.PARTITION_BOUND, Rule.GREEDY_PARTITION)
@helper
def part(s: State) -> None:
    """Of the candidates that a fixed vertex misses, no more than its slack can stay."""
    _rest_on(s, PARTS)
    require_fixed(s, s.u)
    size, slack = count_missed(s, s.u, REST), _slack(s, s.u)
    numbers(s, size, slack)
    for word in range(s.words):
        put(s, REST, word, word_of(s, REST, word) & ~missed_by(s, s.u, word))
    s.owners[s.n_parts], s.part_sizes[s.n_parts], s.slacks[s.n_parts] = s.u, size, slack
    s.n_parts += size > 0
    s.forced += max(size - slack, 0)


@checks(CUT, Rule.PARTITION_BOUND, Rule.GREEDY_PARTITION)
@helper
def partition_bound(s: State) -> None:
    _rest_on(s, PARTS)
    above(s, s.forced, s.basis_budget)


@checks(DELETE, Rule.LOOKAHEAD)
@helper
def lookahead(s: State) -> None:
    """Fixed, the vertex would use up slack of the owners that it misses, and own a part of the rest."""
    _rest_on(s, PARTS)
    size, in_rest = s.basis_n_fixed + 1, True
    for index in range(s.n_parts):
        is_missed = misses(s, s.owners[index], s.u)
        size += min(s.part_sizes[index] - (is_missed and in_rest), s.slacks[index] - is_missed)
        in_rest = in_rest and not is_missed
    s.found = size + count(s, REST) - in_rest - max(count_missed(s, s.u, REST) - _slack(s, s.u), 0)
    require(s, s.found <= s.value, Fault.PARTS_ALLOW_MORE)
    below(s, s.value, s.p)


@checks(KEEP, Rule.TIGHT_PARTITION)
@helper
def tight_partition(s: State) -> None:
    _rest_on(s, PARTS)
    numbers(s, s.forced, s.basis_budget)
    require(s, s.forced >= s.basis_budget, Fault.BUDGET_LEFT)
    require(s, holds(s, REST, s.u), Fault.IN_A_PART)


@checks(EVIDENCE, Rule.WEIGHTED_BOUND)
@helper
def weight(s: State) -> None:
    """This is about k-plexes of exactly p vertices, which is enough: each larger one holds such."""
    _rest_on(s, WEIGHTS)
    require(s, holds(s, REST, s.u), Fault.WEIGHT_MISPLACED)
    require(s, 0 <= s.value <= LARGEST_WEIGHT, Fault.WEIGHT_RANGE)
    drop(s, REST, s.u)
    excess = max(count_missed(s, s.u, LIVE) - (s.k - 1), 0)
    numbers(s, s.value, excess)
    s.demand += s.value * excess
    for word in range(s.words):
        for w in ones(missed_by(s, s.u, word) & word_of(s, LIVE, word) & ~word_of(s, FIXED, word), word):
            s.scores[w] += s.value
    if not holds(s, FIXED, s.u):
        # Were it deleted, all but p - |fixed| of the candidates that it misses would go too.
        s.scores[s.u] += s.value * max(min(excess, s.p - s.basis_n_fixed - _slack(s, s.u)), 0)


@helper
def _supply(s: State, deletions: int) -> int:
    """The sum of so many best scores. Any price bounds it, and the one that is sought gives it exactly."""
    low = high = 0
    for u in range(s.n_listed):
        high = max(high, s.scores[u])
    while low < high:
        price, n_above = (low + high) >> 1, 0
        for u in range(s.n_listed):
            n_above += s.scores[u] > price
        low = price + 1 if n_above > deletions else price if n_above == deletions else low
        high = high if n_above > deletions else price
    supply = deletions * high
    for u in range(s.n_listed):
        supply += max(s.scores[u] - high, 0)
    s.graph.work += 4 * s.n_listed
    return supply


@checks(CUT, Rule.WEIGHTED_BOUND)
@helper
def weighted_bound(s: State) -> None:
    _rest_on(s, WEIGHTS)
    below(s, _supply(s, s.basis_budget), s.demand)


@checks(DELETE, Rule.WEIGHTED_CHOICE)
@checks(KEEP, Rule.WEIGHTED_CHOICE)
@helper
def weighted_choice(s: State) -> None:
    _rest_on(s, WEIGHTS)
    numbers(s, s.scores[s.u], s.limit)
    if s.action == Action.DELETE:  # the best deletions without it
        otherwise = _supply(s, s.basis_budget + 1) - s.value
    else:  # the best with it, if the budget allows any
        otherwise = _supply(s, s.basis_budget - 1) + s.value if s.basis_budget > 0 else -1
    require(s, otherwise < s.demand, Fault.OTHER_CHOICE_PAYS)

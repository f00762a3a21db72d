"""The checks of the weighted bound, and of the reductions that follow from it."""

from maple_explore.compiler.bits import ones
from maple_explore.compiler.decorators import helper
from maple_explore.engine.events import Action, Rule
from maple_explore.proof.checks.evidence import WEIGHTS, begins_afresh, slack
from maple_explore.proof.checks.registry import CUT, DELETE, EVIDENCE, KEEP, checks
from maple_explore.proof.checks.state import (
    FIXED,
    LIVE,
    REST,
    State,
    below,
    count_missed,
    drop,
    holds,
    missed_by,
    numbers,
    put,
    require,
    word_of,
)
from maple_explore.proof.faults import Fault

LARGEST_WEIGHT = 1 << 20  # so that no sum overflows


@helper
def _rest_on_weights(s: State) -> None:
    """REST is the vertices that have no weight yet."""
    if begins_afresh(s, WEIGHTS):
        require(s, s.basis_n_fixed < s.p, Fault.NOTHING_TO_WEIGH)
        s.demand = 0
        for word in range(s.words):
            put(s, REST, word, word_of(s, LIVE, word))
        for u in range(s.n_listed):
            s.scores[u] = 0


@checks(EVIDENCE, Rule.WEIGHTED_BOUND)
@helper
def weight(s: State) -> None:
    """This is about k-plexes of exactly p vertices, which is enough: each larger one holds such."""
    _rest_on_weights(s)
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
        s.scores[s.u] += s.value * max(min(excess, s.p - s.basis_n_fixed - slack(s, s.u)), 0)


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
    _rest_on_weights(s)
    below(s, _supply(s, s.basis_budget), s.demand)


@checks(DELETE, Rule.WEIGHTED_CHOICE)
@checks(KEEP, Rule.WEIGHTED_CHOICE)
@helper
def weighted_choice(s: State) -> None:
    _rest_on_weights(s)
    numbers(s, s.scores[s.u], s.limit)
    if s.action == Action.DELETE:  # the best deletions without it
        otherwise = _supply(s, s.basis_budget + 1) - s.value
    else:  # the best with it, if the budget allows any
        otherwise = _supply(s, s.basis_budget - 1) + s.value if s.basis_budget > 0 else -1
    require(s, otherwise < s.demand, Fault.OTHER_CHOICE_PAYS)

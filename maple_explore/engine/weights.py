"""The weighted bound: a Lagrangian bound on the linear relaxation of d-BDD.

A live vertex that misses d + e others has an excess e: either it goes, or e of those do. Give each
vertex a weight. Deleting a candidate then pays off its score, which is the weight of the vertices
that it misses plus its own weighted excess. If the t best scores cannot pay the total weighted
excess, the node is lost. Any weights give a valid bound; a few subgradient steps from those of the
parent node find good ones.
"""

from maple_explore.compiler.bits import ones, popcount, short_range
from maple_explore.compiler.decorators import helper, inline
from maple_explore.compiler.lanes import at_least, at_most, lanes, largest, set_lanes, total, where
from maple_explore.engine.events import NOBODY, Action, Kind, Rule
from maple_explore.engine.state import (
    MOST_WEIGHTED_WORDS,
    Outcome,
    Search,
    budget,
    candidates,
    count_all_missed,
    cut,
    delete,
    is_on,
    keep,
    missed_by,
    record,
    record_reduction,
)

_POINT = 10  # binary places of the step and the scale
_ATTEMPTS = 6


@inline
def is_worth_weighing(s: Search) -> bool:
    """The relaxation is too weak to pay when most candidates must go."""
    return 4 * budget(s) < 5 * (s.p - s.n_fixed) and s.words <= MOST_WEIGHTED_WORDS


@helper
def _set_up(s: Search) -> int:
    """Find each vertex's excess and what its own deletion pays, and return a safe ceiling for weights."""
    degrees = 0
    for word in short_range(s.words):
        excess = where(s.live[word], at_least(lanes(s.degree, word) - s.d, 0), 0)
        set_lanes(s.excess, word, excess)
        # Only p vertices stay, so most of a large excess is paid off whether or not the vertex goes.
        own = at_least(at_most(excess, s.p - s.n_fixed - lanes(s.slack, word)), 0)
        set_lanes(s.own, word, where(candidates(s, word), own, 0))
        set_lanes(s.direction, word, 0)
        degrees += total(where(excess > 0, lanes(s.degree, word), 0))
    return min((1 << 29) // max(degrees, 1), 1 << 17)


@helper
def _move_weights(s: Search, step: int, ceiling: int) -> int:
    """Take a step, scale the largest weight to a quarter of the ceiling, and return the weighted excess."""
    first, top, demand = s.ids_at >> 6, 0, 0
    for word in short_range(s.words):
        moved = lanes(s.weights, first + word) + (lanes(s.direction, word) * step >> _POINT)
        moved = where(lanes(s.excess, word) > 0, at_most(at_least(moved, 0), ceiling), 0)
        set_lanes(s.weights, first + word, moved)
        top = max(top, largest(moved))
    scale = (ceiling << _POINT - 2) // max(top, 1)
    for word in short_range(s.words):
        weights = lanes(s.weights, first + word) * scale >> _POINT
        if top == 0:
            weights = where(lanes(s.excess, word) > 0, ceiling >> 2, 0)
        set_lanes(s.weights, first + word, weights)
        s.owners[word] = weights > 0
        demand += total(weights * lanes(s.excess, word))
    return demand


@helper
def _score(s: Search) -> int:
    """Fill ``scores``, with -1 for all but the candidates, and return the highest."""
    best = 0
    for block in short_range(s.words):
        scores = lanes(s.weights, (s.ids_at >> 6) + block) * lanes(s.own, block)
        for word in short_range(s.words):
            for vertex in ones(s.owners[word], word):
                scores = scores + where(missed_by(s, vertex, block), s.weights[s.ids_at + vertex], 0)
        scores = where(candidates(s, block), scores, -1)
        set_lanes(s.scores, block, scores)
        best = max(best, largest(scores))
    s.work += 100 + 2 * s.size * s.words
    return best


@helper
def _price(s: Search, high: int) -> int:
    """A score that at most t candidates exceed, and as near to t as there is."""
    low = 0
    while low < high:
        middle, above = (low + high) >> 1, 0
        for word in short_range(s.words):
            above += popcount(lanes(s.scores, word) > middle)
        if above == budget(s):
            return middle
        low, high = (middle + 1, high) if above > budget(s) else (low, middle)
    return high


@helper
def _steer(s: Search, price: int) -> int:
    """Turn ``direction`` toward the vertices whose excess the best deletions leave; return its square."""
    for word in short_range(s.words):
        s.chosen[word] = lanes(s.scores, word) > price
    count_all_missed(s, s.chosen, s.counts)
    square = 0
    for word in short_range(s.words):
        excess = lanes(s.excess, word)
        unpaid = excess - lanes(s.counts, word) - where(s.chosen[word], lanes(s.own, word), 0)
        direction = unpaid * 4 + (lanes(s.direction, word) * 11 >> 4)
        direction = where(excess > 0, where(s.owners[word], direction, at_least(direction, 0)), 0)
        set_lanes(s.direction, word, direction)
        square += total(direction * direction)
    return square


@helper
def _record_weights(s: Search) -> None:
    if s.tracing:
        for word in short_range(s.words):
            for vertex in ones(s.owners[word], word):
                weight = s.weights[s.ids_at + vertex]
                record(s, Kind.EVIDENCE, Rule.WEIGHTED_BOUND, vertex, weight, s.excess[vertex])


@helper
def weighted_choice(s: Search, price: int, margin: int) -> Outcome:
    """Settle the candidates whose score is so far from the price that the other choice loses the margin."""
    some = 0
    for word in short_range(s.words):
        s.chosen[word] = lanes(s.scores, word) > price + margin
        some |= s.chosen[word] | candidates(s, word) & (lanes(s.scores, word) < price - margin)
    if some == 0:
        return Outcome.NOTHING
    _record_weights(s)
    for word in short_range(s.words):
        cheap = candidates(s, word) & (lanes(s.scores, word) < price - margin)
        if s.tracing:
            for vertex in ones(s.chosen[word], word):
                score = s.scores[vertex]
                record_reduction(
                    s, Action.DELETE, Rule.WEIGHTED_CHOICE, vertex, NOBODY, score, price + margin
                )
            for vertex in ones(cheap, word):
                score = s.scores[vertex]
                record_reduction(s, Action.KEEP, Rule.WEIGHTED_CHOICE, vertex, NOBODY, score, price - margin)
        delete(s, Rule.WEIGHTED_CHOICE, word, s.chosen[word])
        keep(s, Rule.WEIGHTED_CHOICE, word, cheap)
    return Outcome.CHANGED


@helper
def weighted_bound(s: Search) -> Outcome:
    """Cut if no t deletions can pay off the weighted excess."""
    if not is_worth_weighing(s):
        return Outcome.NOTHING
    ceiling, step, price, margin = _set_up(s), 0, 0, 0
    for attempt in range(_ATTEMPTS):
        demand = _move_weights(s, step, ceiling)
        price = _price(s, _score(s))
        supply = budget(s) * price
        for word in short_range(s.words):
            supply += total(at_least(lanes(s.scores, word) - price, 0))
        margin = supply - demand
        if margin < 0:
            _record_weights(s)
            return cut(s, Rule.WEIGHTED_BOUND, NOBODY, supply, demand)
        if attempt > 0 and margin > 2 * price * (_ATTEMPTS - attempt):
            break
        step = min(((4 * margin + price // 2) << _POINT) // max(_steer(s, price), 1), 1 << 19)
    return weighted_choice(s, price, margin) if is_on(s, Rule.WEIGHTED_CHOICE) else Outcome.NOTHING

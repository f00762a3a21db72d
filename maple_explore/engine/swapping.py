"""Local search for dense graphs: a walk from k-plex to k-plex, on the bit matrix of the complement.

It adds a vertex if it can, and else swaps one in. When swaps lead nowhere it forces a random vertex in and
evicts what conflicts. Vertices with which it often got stuck are penalised, so it spreads over the graph.
The moves follow Zhou and Hao's tabu search for k-plexes, and the penalties Pullan and Hoos's for cliques.
"""

from maple_explore.compiler.bits import bit, first_bits, ones
from maple_explore.compiler.decorators import helper, inline, kernel
from maple_explore.compiler.lanes import lanes, set_lanes, where
from maple_explore.compiler.structs import Int32s, Int64s, Struct
from maple_explore.engine.adjacency import Adjacency
from maple_explore.engine.events import NOBODY

_SWAPS_A_MEMBER = 3  # in one round
_ROUNDS_A_START = 50
_LARGEST_PENALTY = 1 << 20


class Walk(Struct):
    """A local search that can be resumed."""

    graph: Adjacency
    d: int
    target: int
    words: int
    missed: Int64s  # a row for each vertex
    members: Int64s
    size: int
    misses: Int32s  # each vertex's number of non-neighbours among the members
    penalty: Int32s
    once: Int64s  # missed by a member that has no slack
    twice: Int64s  # missed by two such members
    entered: Int64s  # in this round; they may not be swapped in again
    choices: Int64s
    newest: int
    swaps: int
    rounds: int
    random: int
    work: int


@inline
def _vertices(walk: Walk, word: int) -> int:
    return first_bits(walk.graph.size - (word << 6))


@inline
def _missed_by(walk: Walk, vertex: int, word: int) -> int:
    return walk.missed[vertex * walk.words + word]


@inline
def _random(walk: Walk) -> int:
    """31 random bits."""
    walk.random = walk.random * 6364136223846793005 + 1442695040888963407
    return walk.random >> 33 & (1 << 31) - 1


@kernel
def fill_complement(walk: Walk) -> None:
    graph = walk.graph
    for vertex in range(graph.size):
        row = vertex * walk.words
        for word in range(walk.words):
            walk.missed[row + word] = _vertices(walk, word)
        walk.missed[row + (vertex >> 6)] ^= bit(vertex)
        for arc in range(graph.start[vertex], graph.start[vertex + 1]):
            walk.missed[row + (graph.neighbours[arc] >> 6)] ^= bit(graph.neighbours[arc])


@helper
def _flip(walk: Walk, vertex: int, step: int) -> None:
    """Add a vertex (step 1) or drop it (-1)."""
    walk.members[vertex >> 6] ^= bit(vertex)
    walk.size += step
    for word in range(walk.words):
        change = where(_missed_by(walk, vertex, word), step, 0)
        set_lanes(walk.misses, word, lanes(walk.misses, word) + change)
    walk.work += 12 + 8 * walk.words


@helper
def _pick(walk: Walk, sign: int) -> int:
    """The choice with the least (sign 1) or most (-1) misses and penalty, or NOBODY. Ties are random."""
    salt, best, seen = _random(walk) | 1, 1 << 62, 0
    for word in range(walk.words):
        for vertex in ones(walk.choices[word], word):
            cost = sign * (walk.misses[vertex] + walk.penalty[vertex])
            best = min(best, (cost << 12 | (vertex + 1) * salt >> 16 & 4095) << 16 | vertex)
            seen += 1
    walk.work += 24 + 3 * walk.words + 6 * seen
    return best & (1 << 16) - 1 if seen else NOBODY


@inline
def _mark_conflicts(walk: Walk) -> None:
    for word in range(walk.words):
        walk.once[word] = walk.twice[word] = 0
    for block in range(walk.words):
        for member in ones(walk.members[block] & (lanes(walk.misses, block) >= walk.d), block):
            for word in range(walk.words):
                walk.twice[word] |= walk.once[word] & _missed_by(walk, member, word)
                walk.once[word] |= _missed_by(walk, member, word)
            walk.work += 6 + 2 * walk.words


@helper
def _best_outsider(walk: Walk, barred: Int64s, most_misses: int) -> int:
    for word in range(walk.words):
        outside = _vertices(walk, word) & ~walk.members[word] & ~barred[word]
        walk.choices[word] = outside & (lanes(walk.misses, word) <= most_misses)
    walk.work += 12 * walk.words
    return _pick(walk, 1)


@helper
def _worst_conflict(walk: Walk, vertex: int, least_misses: int) -> int:
    for word in range(walk.words):
        missed = walk.members[word] & _missed_by(walk, vertex, word)
        walk.choices[word] = missed & (lanes(walk.misses, word) >= least_misses)
    return _pick(walk, -1)


@helper
def _force_in(walk: Walk, vertex: int) -> None:
    """Add a vertex, and evict members that it misses until the set is a k-plex again."""
    _flip(walk, vertex, 1)
    walk.entered[vertex >> 6] |= bit(vertex)
    walk.newest = vertex
    while True:
        leaving = _worst_conflict(walk, vertex, walk.d + 1)
        if leaving == NOBODY and walk.misses[vertex] <= walk.d:
            return
        _flip(walk, _worst_conflict(walk, vertex, 0) if leaving == NOBODY else leaving, -1)


@inline
def _next_round(walk: Walk) -> None:
    walk.rounds, walk.swaps = walk.rounds + 1, 0
    for word in range(walk.words):
        walk.entered[word] = 0
        rises = walk.members[word] & (lanes(walk.penalty, word) < _LARGEST_PENALTY)
        penalty = lanes(walk.penalty, word) + where(rises, 1, 0)
        set_lanes(walk.penalty, word, penalty - where(penalty > 0, walk.rounds % 2 == 0, 0))
    if walk.rounds % _ROUNDS_A_START == 0:
        for word in range(walk.words):
            for member in ones(walk.members[word], word):
                if member != walk.newest:
                    _flip(walk, member, -1)
    else:
        vertex = _random(walk) * walk.graph.size >> 31
        if not walk.members[vertex >> 6] & bit(vertex):
            _force_in(walk, vertex)


@kernel
def wander(walk: Walk, until: int) -> bool:
    """Move until ``members`` is maximal and reaches the target (true), or ``work`` reaches ``until``."""
    while walk.work < until:
        _mark_conflicts(walk)
        entering = _best_outsider(walk, walk.once, walk.d)
        if entering == NOBODY and walk.size >= walk.target:
            return True
        if entering == NOBODY and walk.swaps < _SWAPS_A_MEMBER * walk.size:
            walk.swaps += 1
            for word in range(walk.words):
                walk.twice[word] |= walk.entered[word]
            entering = _best_outsider(walk, walk.twice, walk.d + 1)
        if entering == NOBODY:
            _next_round(walk)
        else:
            _force_in(walk, entering)
    return False

"""For enumeration: whether a vertex outside the live set would extend every k-plex inside it."""

from maple_explore.compiler.bits import first_bits
from maple_explore.compiler.decorators import helper
from maple_explore.compiler.lanes import lanes
from maple_explore.engine.state import Search, count_all_missed


@helper
def is_dominated(s: Search) -> bool:
    """True if some outside vertex misses at most d live ones, none of which misses d itself.

    When the live set is a k-plex, this is exactly the test that it is not maximal.
    """
    some = 0
    for word in range(s.words):
        s.rest[word] = first_bits(s.n_listed - (word << 6)) & ~s.live[word] & (lanes(s.degree, word) <= s.d)
        s.chosen[word] = s.live[word] & (lanes(s.degree, word) >= s.d)
        some |= s.rest[word]
    if some == 0:
        return False
    count_all_missed(s, s.chosen, s.counts)
    some = 0
    for word in range(s.words):
        some |= s.rest[word] & (lanes(s.counts, word) <= 0)
    return some != 0

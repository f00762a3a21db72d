"""Numbering sparse ids with a hash table."""

import numpy as np
from numpy.typing import NDArray

from maple_explore.compiler.bits import prefetch
from maple_explore.compiler.decorators import inline, kernel

_LOOK_AHEAD = 24


@inline
def _slot(id: int, bits: int, multiplier: int) -> int:
    """One product alone can crowd evenly spaced ids into a few runs of slots."""
    product = id * multiplier
    return (product ^ product >> 29) * multiplier >> 64 - bits & (1 << bits) - 1


@kernel
def number_ids(
    ids: NDArray[np.signedinteger],
    table: NDArray[np.signedinteger],
    bits: int,
    multiplier: int,
    count: int,
    codes: NDArray[np.int32],
) -> int:
    """Give each new id the next code, from ``count`` on, and return the new count.

    ``table`` has ``2**bits`` pairs of an id and its code plus one. It must not fill up.
    """
    mask = (1 << bits) - 1
    for position in range(len(ids)):
        coming = ids[min(position + _LOOK_AHEAD, len(ids) - 1)]
        prefetch(table, 2 * _slot(coming, bits, multiplier))
        slot = _slot(ids[position], bits, multiplier)
        while table[2 * slot + 1] and table[2 * slot] != ids[position]:
            slot = slot + 1 & mask
        if not table[2 * slot + 1]:
            count += 1
            table[2 * slot], table[2 * slot + 1] = ids[position], count
        codes[position] = table[2 * slot + 1] - 1
    return count


@kernel
def renumber(codes: NDArray[np.int32], ranks: NDArray[np.int32]) -> None:
    """Replace each code with its rank, several times as fast as numpy's indexing."""
    for position in range(len(codes)):
        codes[position] = ranks[np.uint32(codes[position])]

"""Building sorted adjacency rows without leaving the processor's cache.

Both arcs of each edge are first dealt into buckets of consecutive rows. Each bucket is then small
enough to be radix-sorted in the cache. An arc is stored as its head, in the array that becomes the
result, and its row within the bucket.
"""

import numpy as np
from numpy.typing import NDArray

from maple_explore.compiler.bits import prefetch
from maple_explore.compiler.decorators import helper, kernel

_DIGIT_BITS = 11
DIGIT_VALUES = 1 << _DIGIT_BITS
# Unsigned indices spare numba's test for negative ones, which costs a third of the time here.
_index = np.uint64


@kernel
def count_arcs(
    sources: NDArray[np.uint32], targets: NDArray[np.uint32], shift: int, sizes: NDArray[np.int64]
) -> None:
    """Count the arcs of each bucket of ``2**shift`` rows, leaving out loops."""
    for edge in range(len(sources)):
        source, target = sources[edge], targets[edge]
        if source != target:
            sizes[_index(source >> shift)] += 1
            sizes[_index(target >> shift)] += 1


@kernel
def deal_arcs(
    sources: NDArray[np.uint32],
    targets: NDArray[np.uint32],
    shift: int,
    cursors: NDArray[np.int64],
    rows: NDArray[np.uint16],
    heads: NDArray[np.uint32],
) -> None:
    """Append each arc to its bucket."""
    mask = (1 << shift) - 1
    for edge in range(len(sources)):
        tail, head = sources[edge], targets[edge]
        if tail != head:
            for _ in range(2):
                bucket = _index(tail >> shift)
                slot = cursors[bucket]
                cursors[bucket] = slot + 1
                rows[_index(slot)] = tail & mask
                heads[_index(slot)] = head
                prefetch(rows, slot + 32)
                prefetch(heads, slot + 16)
                tail, head = head, tail


@helper
def _sort_by_digit(
    arcs: NDArray[np.int64], result: NDArray[np.int64], shift: int, bits: int, counts: NDArray[np.int64]
) -> None:
    mask = (1 << bits) - 1
    for digit in range(mask + 1):
        counts[digit] = 0
    for position in range(len(arcs)):
        counts[_index(arcs[position] >> shift & mask)] += 1
    total = 0
    for digit in range(mask + 1):
        total, counts[digit] = total + counts[digit], total
    for position in range(len(arcs)):
        arc = arcs[position]
        slot = counts[_index(arc >> shift & mask)]
        counts[_index(arc >> shift & mask)] = slot + 1
        result[_index(slot)] = arc


@kernel
def sort_buckets(
    bounds: NDArray[np.int64],
    shift: int,
    head_bits: int,
    rows: NDArray[np.uint16],
    heads: NDArray[np.uint32],
    scratch: NDArray[np.int64],
    counts: NDArray[np.int64],
    degrees: NDArray[np.int64],
) -> int:
    """Sort each bucket, pack and count its distinct arcs, and return where they end in ``heads``."""
    passes = (shift + head_bits + _DIGIT_BITS - 1) // _DIGIT_BITS
    bits = (shift + head_bits + passes - 1) // passes
    kept = bounds[0]
    for bucket in range(len(bounds) - 1):
        start, size = bounds[bucket], bounds[bucket + 1] - bounds[bucket]
        arcs, spare = scratch[:size], scratch[size : 2 * size]
        for position in range(size):
            slot = _index(start + position)
            arcs[position] = np.int64(rows[slot]) << head_bits | heads[slot]
        for digit in range(passes if size else 0):
            _sort_by_digit(arcs, spare, digit * bits, bits, counts)
            arcs, spare = spare, arcs
        previous = -1
        for position in range(size):
            arc = arcs[position]
            if arc != previous:
                heads[_index(kept)] = arc & (1 << head_bits) - 1
                kept += 1
                degrees[_index((bucket << shift) + (arc >> head_bits))] += 1
            previous = arc
    return kept

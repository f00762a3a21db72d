import pickle

import numba
import numpy as np
import pytest

from maple_explore.compiler import bits
from maple_explore.compiler.lanes import at_least, lanes, largest, overlaps, set_lanes, total, where
from maple_explore.compiler.structs import Int32s, Int64s, Struct

WORDS = [0, 1, -1, -(2**63), 2**63 - 1, *np.random.default_rng(0).integers(-(2**63), 2**63, 59).tolist()]


class Sample(Struct):
    count: int
    words: Int64s
    values: Int32s


def positions(word):
    return [position for position in range(64) if word >> position & 1]


def test_bit_operations_include_the_sign_bit():
    portable = numba.njit(bits._squeeze_by_loop)

    @numba.njit
    def run(word, mask):
        return [v for v in bits.ones(word, 2)], bits.popcount(word), bits.squeeze(word, mask)  # noqa: C416

    for word, mask in zip(WORDS, WORDS[2:] + WORDS[:2], strict=True):
        packed = sum((word >> position & 1) << place for place, position in enumerate(positions(mask)))
        listed, count, squeezed = run(word, mask)
        assert (listed, count) == ([128 + position for position in positions(word)], len(positions(word)))
        assert squeezed % 2**64 == portable(word, mask) % 2**64 == packed


def test_the_lowest_and_the_topmost_one():
    ends = numba.njit(lambda word: (bits.lowest(word), bits.topmost(word)))
    for word in WORDS[1:]:
        assert ends(word) == (positions(word)[0], positions(word)[-1])


def test_a_short_range_is_a_range():
    turns = numba.njit(lambda stop: [turn for turn in bits.short_range(stop)])  # noqa: C416
    assert all(turns(stop) == list(range(stop)) for stop in (-1, 0, 1, 2, 70))


def test_lanes_match_scalar_arithmetic():
    @numba.njit
    def run(sample, mask):
        set_lanes(sample.values, 0, where(mask, at_least(overlaps(sample.words, 0, mask) * 2 - 30, 0), -1))
        sample.count += 1
        values = lanes(sample.values, 0)
        return values > 3, total(values), largest(values)

    sample = Sample(words=np.array(WORDS), values=np.zeros(64, np.int32))
    for mask in WORDS:
        expected = [
            max(2 * len(positions(w & mask)) - 30, 0) if mask >> v & 1 else -1 for v, w in enumerate(WORDS)
        ]
        above, summed, most = run(sample, mask)
        assert sample.values.tolist() == expected
        assert (positions(above), summed, most) == (
            [v for v in range(64) if expected[v] > 3],
            sum(expected),
            max(expected),
        )
    copied = pickle.loads(pickle.dumps(sample))
    assert (copied.count, copied.values.tolist()) == (len(WORDS), expected)


def test_a_struct_refuses_an_array_that_it_would_misread():
    for wrong in (np.zeros(4, np.int64), np.zeros(8, np.int32)[::2]):
        with pytest.raises(TypeError, match="contiguous int32"):
            Sample(values=wrong)

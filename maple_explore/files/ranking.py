"""Replacing sparse ids with their ranks."""

import secrets
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import NDArray

from maple_explore.graphs import building, rows

Ids = NDArray[np.signedinteger]

_BLOCK = 1 << 15


def rank_ids(parts: list[Ids]) -> tuple[list[Ids], Ids]:
    """Return each part with ranks for ids, and the different ids in rising order."""
    if len(parts[0]) < building.COMPILED_FROM:
        labels = rows.distinct(np.concatenate(parts, dtype=np.int64))
        return [np.searchsorted(labels, part) for part in parts], labels
    with ThreadPoolExecutor(2) as pool:
        numbered = list(pool.map(_number, parts))
        labels = rows.distinct(np.concatenate([ids for _, ids, _ in numbered]), sorted_runs=True)

        def to_ranks(codes: Ids, ids: Ids, their_codes: Ids) -> Ids:
            ranks = np.empty(len(ids), np.int32)
            ranks[their_codes] = np.searchsorted(labels, ids)
            for start in range(0, len(codes), _BLOCK):
                codes[start : start + _BLOCK] = ranks.take(codes[start : start + _BLOCK])
            return codes

        return list(pool.map(to_ranks, *zip(*numbered, strict=True))), labels


def _number(ids: Ids) -> tuple[Ids, Ids, Ids]:
    """Return a code for each id, then the different ids in rising order and their codes."""
    from maple_explore.files.kernels.numbering import number_ids

    multiplier = secrets.randbits(63) | 1  # Unpredictable, so that no file can make all ids collide.
    codes = np.empty(len(ids), np.int32)
    bits, count = 0, 0
    table = np.zeros(2, np.int64)
    for start in range(0, len(ids), _BLOCK):
        block = ids[start : start + _BLOCK].astype(np.int64)
        if 3 * (count + len(block)) > 2 << bits:
            known, known_codes = _entries(table)
            in_order = np.empty_like(known)
            in_order[known_codes] = known
            bits = (3 * (count + len(block))).bit_length()
            table = np.zeros(2 << bits, np.int64)
            number_ids(in_order, table, bits, multiplier, 0, np.empty(count, np.int32))
        count = number_ids(block, table, bits, multiplier, count, codes[start : start + _BLOCK])
    known, known_codes = _entries(table)
    order = np.argsort(known)
    return codes, known[order], known_codes[order]


def _entries(table: Ids) -> tuple[Ids, Ids]:
    filled = 2 * np.flatnonzero(table[1::2])
    return table[filled], table[filled + 1] - 1

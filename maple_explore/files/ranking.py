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
    from maple_explore.files.kernels.numbering import renumber

    with ThreadPoolExecutor(2) as pool:
        numberings = [_Numbering(np.result_type(*(part for part in parts if part.size))) for _ in parts]
        coded = list(pool.map(_Numbering.codes, numberings, parts))
        ids = pool.map(lambda numbering: np.sort(numbering.ids()), numberings)
        labels = rows.distinct(np.concatenate(list(ids)), sorted_runs=True)

        def to_ranks(codes: Ids, numbering: _Numbering) -> Ids:
            ranks = np.empty(len(labels), np.int32)
            ranks[numbering.codes(labels)] = np.arange(len(labels), dtype=np.int32)
            renumber(codes, ranks)
            return codes

        ranked = pool.map(lambda codes, its: to_ranks(codes, its) if len(codes) else codes, coded, numberings)
        return list(ranked), labels.astype(np.int64)


class _Numbering:
    """Gives each new id the next code. Narrow ids get a narrow table, more of which stays in the cache."""

    def __init__(self, dtype: np.dtype) -> None:
        # Unpredictable, so that no file can make all ids collide.
        self._multiplier = secrets.randbits(63) | 1
        self._table: Ids = np.zeros(2, np.promote_types(dtype, np.int32))
        self._bits = self._count = 0

    def ids(self) -> Ids:
        """The ids so far, in the order of their codes."""
        filled = 2 * np.flatnonzero(self._table[1::2] != 0)
        ids: Ids = np.empty(self._count, self._table.dtype)
        ids[self._table[filled + 1] - 1] = self._table[filled]
        return ids

    def codes(self, ids: Ids) -> Ids:
        codes = np.empty(len(ids), np.int32)
        for start in range(0, len(ids), _BLOCK):
            if 3 * (self._count + _BLOCK) > 2 << self._bits:
                self._grow()
            self._number(ids[start : start + _BLOCK], codes[start : start + _BLOCK])
        return codes

    def _grow(self) -> None:
        known = self.ids()
        self._bits, self._count = (3 * (self._count + _BLOCK)).bit_length() + 1, 0
        self._table = np.zeros(2 << self._bits, self._table.dtype)
        self._number(known, np.empty(len(known), np.int32))

    def _number(self, ids: Ids, codes: Ids) -> None:
        from maple_explore.files.kernels.numbering import number_ids

        ids = np.require(ids, self._table.dtype, ["C", "A", "W"])
        self._count = number_ids(ids, self._table, self._bits, self._multiplier, self._count, codes)

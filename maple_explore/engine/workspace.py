"""The arrays of one search, which grow with the largest subproblem that it has met."""

import numpy as np

from maple_explore.compiler.structs import zeros
from maple_explore.engine.state import MOST_WEIGHTED_WORDS, Search, Stack
from maple_explore.graphs.memory import total_memory

EVENTS_PER_VERTEX = 6  # the most that one step records
_SETS = ("live", "fixed", "uncovered", "chosen", "rest", "owners", "group")
_OWN_SETS = ("own_candidates", "own_deleted", "own_kept")
_PER_VERTEX = ("degree", "slack", "counts", "scores", "losses", "class_of", "reasons")
_PER_GROUP = ("contenders", "parts", "part_sizes", "coloured", "class_starts", "class_caps")
_PER_CLASS = ("class_sizes", "class_left", "conflict_of")
_PER_WEIGHT = ("excess", "own", "direction")
_PER_DEPTH = ("rule", "pivot", "children", "next_child", "is_symmetric")
_PER_FRAME = ("words", "size", "n_fixed", "colour_rate")
_OFFSETS = ("matrix_at", "ids_at", "sets_at", "weights_at")
HISTOGRAMS = ("root_budgets", "depths", "shortfalls")
_ALWAYS_AFFORDABLE = 1 << 24  # bytes; asking the system takes longer than a small search


def grow(s: Search, n_workers: int) -> None:
    """Make room for a subproblem of the listed vertices."""
    words = max((s.n_listed + s.n_listed // 8 + 63) // 64, 4)
    capacity = 64 * words
    # Each compacted matrix is at most 3/4 as wide as the last, so all take under 16/7 of the first.
    matrix_cells, stack_cells = capacity * words * 16 // 7 + 64, (2 + (s.d == 0)) * words * (capacity + 2)
    _refuse_beyond_memory(s, 8 * (matrix_cells + stack_cells), n_workers)
    s.capacity, s.matrix = capacity, zeros(matrix_cells, np.int64)
    s.ids, s.weights = zeros(4 * capacity), zeros(4 * capacity)
    s.roles = zeros(s.schedule.graph.size if s.schedule.n_symmetries else 0)
    s.own_members = zeros(capacity, np.int64)
    for name in _SETS + _OWN_SETS:
        setattr(s, name, zeros(words, np.int64))
    for name in _PER_VERTEX + _PER_GROUP + _PER_CLASS + _PER_WEIGHT:
        setattr(s, name, zeros(capacity))
    weighted = 64 * min(words, MOST_WEIGHTED_WORDS)
    s.stack = Stack(
        sets=zeros(stack_cells, np.int64),
        weights=zeros(weighted * (weighted + 2)),
        symmetries=zeros((s.schedule.n_symmetries + 63) // 64 * (capacity + 2), np.int64),
        **{name: zeros(capacity + 2) for name in _PER_DEPTH + _PER_FRAME},
        **{name: zeros(capacity + 3, np.int64) for name in _OFFSETS},
    )
    for name in HISTOGRAMS:
        longer, counted = zeros(capacity + 3, np.int64), getattr(s, name)
        longer[: len(counted)] = counted
        setattr(s, name, longer)


def _refuse_beyond_memory(s: Search, needed: int, n_workers: int) -> None:
    if needed < _ALWAYS_AFFORDABLE:
        return
    allowed = total_memory() // 2 // n_workers
    if needed <= allowed:
        return
    fixes = ["a smaller k", "a larger min_size"]
    if s.schedule.complemented:
        fixes = ["a smaller graph, such as one connected component at a time"]
    elif 0 < s.p <= 2 * s.d:
        fixes = [f"min_size={2 * s.d + 1} (2k-1), which keeps each subproblem within two hops"]
    if n_workers > 1:
        fixes.append("fewer threads")
    raise MemoryError(
        f"A subproblem has {s.n_listed:,} vertices and needs {needed / 2**30:.1f} GiB, but only "
        f"{allowed / 2**30:.1f} GiB may be used for it. Try {' or '.join(fixes)}."
    )

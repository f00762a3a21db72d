"""The memory of one search kernel, and the handing of its subtrees to another."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from maple_explore.compiler.structs import Int32s, Int64s, zeros
from maple_explore.engine import search as kernels
from maple_explore.engine.events import EVENT, NOBODY, RULE_SLOTS
from maple_explore.engine.peeling import Schedule
from maple_explore.engine.search import Pause, Stage
from maple_explore.engine.state import Search, Shared, Stack
from maple_explore.graphs.memory import total_memory
from maple_explore.solver.hooks import Dispatcher
from maple_explore.solver.method import SWITCHES, Method
from maple_explore.solver.run import NO_NODE_LIMIT, Counts

_NUMBERS = (
    "nodes",
    "subset_nodes",
    "branchings",
    "children",
    "anchors",
    "skipped_anchors",
    "searched_anchors",
)
_TABLES = ("reductions", "cuts", "root_budgets")
_SETS = ("live", "fixed", "chosen", "rest", "owners")
_PER_VERTEX = (
    "degree",
    "slack",
    "counts",
    "scores",
    "contenders",
    "parts",
    "part_sizes",
    "excess",
    "own",
    "direction",
)
_PER_DEPTH = ("rule", "pivot", "children", "next_child", "words", "size", "n_fixed")
_EVENTS_PER_VERTEX = 6  # the most that one step records
_LARGEST_EVENT_BUFFER = 1 << 21
_ALWAYS_AFFORDABLE = 1 << 24  # bytes; asking the system takes longer than a small search


class Piece(NamedTuple):
    """An unsearched subtree, in the schedule's vertex numbers."""

    anchor: int
    anchor_size: int
    vertices: Int32s
    is_fixed: np.ndarray
    in_subset: bool
    starts_dbdd: bool


def shared_cells(p: int, first_anchor: int = 0) -> Int64s:
    cells = zeros(Shared.CELLS, np.int64)
    cells[Shared.TARGET], cells[Shared.NEXT_ANCHOR] = p, first_anchor
    return cells


def _members(words: Int64s, count: int) -> np.ndarray:
    return np.unpackbits(words[:count].astype("<i8").view(np.uint8), bitorder="little").astype(bool)


def _split(found: Int32s) -> Iterator[Int32s]:
    at = 0
    while at < len(found):
        first, at = at + 1, at + 1 + int(found[at])
        yield found[first:at]


class Worker:
    """Runs the search kernel, and gives it memory and event buffers as it asks for them."""

    def __init__(
        self,
        schedule: Schedule,
        shared: Int64s,
        k: int,
        method: Method,
        hooks: Dispatcher,
        n_workers: int = 1,
    ) -> None:
        size = schedule.graph.size + 1
        self.state = s = Search(schedule=schedule, shared=shared, anchor_stop=schedule.size, d=k - 1)
        s.enabled = sum(1 << SWITCHES[name] for name in method.rules)
        s.chooses_subset, s.binary = method.two_hop == "subsets", method.branching == "binary"
        s.listed, s.place, s.tally, s.touched = (zeros(size) for _ in range(4))
        s.reductions, s.cuts = zeros(RULE_SLOTS, np.int64), zeros(RULE_SLOTS, np.int64)
        s.root_budgets, s.most_budget = zeros(1, np.int64), 0
        s.found, s.node_limit = zeros(size), NO_NODE_LIMIT
        self._hooks = hooks
        self._n_workers = n_workers
        self._events = np.empty(0, EVENT)
        self._next_buffer = 2048  # it grows fast, since large arrays get huge pages and are cheaper to fill
        self._piece: Piece | None = None
        self._renew_events()

    def advance(self, until: int) -> Pause:
        """Run the kernel once. What it returns for memory or events has been seen to."""
        s = self.state
        pause = Pause(kernels.search(s, until))
        if s.tracing:
            self._flush()
        if pause == Pause.MEMORY:
            self._grow()
        elif pause == Pause.BUILT:
            self._fix_given()
        return pause

    def take_found(self) -> Iterator[Int32s]:
        """The k-plexes that the kernel has reported since the last call."""
        found, self.state.n_found = self.state.found[: self.state.n_found].copy(), 0
        return _split(found)

    def counts(self) -> Counts:
        counts: Counts = Counter({(name, 0): getattr(self.state, name) for name in _NUMBERS})
        for name in _TABLES:
            table = getattr(self.state, name)
            counts.update({(name, key): int(table[key]) for key in np.flatnonzero(table).tolist()})
        return counts

    def adopt(self, piece: Piece) -> None:
        """Search this subtree next. The worker must be between anchors."""
        s, self._piece = self.state, piece
        s.anchor, s.anchor_size, s.in_subset = piece.anchor, piece.anchor_size, piece.in_subset
        s.starts_dbdd = piece.starts_dbdd
        s.n_listed = s.n_eligible = len(piece.vertices)
        s.listed[: s.n_listed] = piece.vertices
        s.stage, s.cursor = Stage.BUILD_GIVEN, NOBODY

    def give_away(self) -> Piece | None:
        """Between nodes, split off the waiting subtree that is nearest to the root."""
        s = self.state
        if s.stage != Stage.NEXT_CHILD:
            return None
        waiting = np.flatnonzero(s.stack.next_child[: s.depth] < s.stack.children[: s.depth])
        if not len(waiting):
            return None
        kernels.give_away(s, int(waiting[0]))
        return self._current_node()

    def give_all_away(self) -> list[Piece]:
        """Between nodes, give up whatever is left of the current anchor."""
        return [self._current_node()] if self.state.stage == Stage.ROOT else list(iter(self.give_away, None))

    def _current_node(self) -> Piece:
        s = self.state
        live = np.flatnonzero(_members(s.live, s.words))
        vertices = s.ids[s.ids_at + live]
        return Piece(
            s.anchor,
            s.anchor_size,
            vertices,
            _members(s.fixed, s.words)[live],
            bool(s.in_subset),
            bool(s.starts_dbdd),
        )

    def _fix_given(self) -> None:
        assert self._piece is not None
        s = self.state
        is_fixed = np.zeros(64 * s.words, bool)
        is_fixed[: s.n_listed] = self._piece.is_fixed
        s.fixed[: s.words] = np.packbits(is_fixed, bitorder="little").view("<i8")
        s.n_fixed = int(is_fixed.sum())

    def _flush(self) -> None:
        # Hooks keep the batches that they are given, so the used part of a buffer is never written again.
        s = self.state
        batch, self._events = self._events[: s.recorded], self._events[s.recorded :]
        s.recorded = 0
        self._hooks.emit(batch)
        self._renew_events()

    def _renew_events(self) -> None:
        s = self.state
        s.tracing = self._hooks.listening
        if not s.tracing:
            return
        reserve = _EVENTS_PER_VERTEX * s.capacity + 16
        if len(self._events) <= reserve:
            self._events = np.empty(2 * reserve + self._next_buffer, EVENT)
            self._next_buffer = min(16 * self._next_buffer, _LARGEST_EVENT_BUFFER)
        s.events, s.event_room = self._events.view(np.int32), len(self._events) - reserve

    def _grow(self) -> None:
        s = self.state
        words = max((s.n_listed + s.n_listed // 8 + 63) // 64, 4)
        capacity = 64 * words
        # Each compacted matrix is at most 3/4 as wide as the last, so all take under 16/7 of the first.
        matrix_cells, stack_cells = capacity * words * 16 // 7 + 64, 2 * words * (capacity + 2)
        self._refuse_beyond_memory(8 * (matrix_cells + stack_cells))
        s.capacity, s.matrix = capacity, zeros(matrix_cells, np.int64)
        s.ids, s.weights = zeros(4 * capacity), zeros(4 * capacity)
        for name in _SETS:
            setattr(s, name, zeros(words, np.int64))
        for name in _PER_VERTEX:
            setattr(s, name, zeros(capacity))
        s.stack = Stack(
            sets=zeros(stack_cells, np.int64), **{name: zeros(capacity + 2) for name in _PER_DEPTH}
        )
        s.stack.matrix_at, s.stack.ids_at, s.stack.sets_at = (zeros(capacity + 3, np.int64) for _ in range(3))
        budgets = zeros(capacity + 1, np.int64)
        budgets[: len(s.root_budgets)] = s.root_budgets
        s.root_budgets, s.most_budget = budgets, capacity
        self._renew_events()

    def _refuse_beyond_memory(self, needed: int) -> None:
        if needed < _ALWAYS_AFFORDABLE:
            return
        s, allowed = self.state, total_memory() // 2 // self._n_workers
        if needed <= allowed:
            return
        fixes = ["a smaller k", "a larger min_size"]
        if s.schedule.complemented:
            fixes = ["a smaller graph, such as one connected component at a time"]
        elif 0 < s.p <= 2 * s.d:
            fixes = [f"min_size={2 * s.d + 1} (2k-1), which keeps each subproblem within two hops"]
        if self._n_workers > 1:
            fixes.append("fewer threads")
        raise MemoryError(
            f"A subproblem has {s.n_listed:,} vertices and needs {needed / 2**30:.1f} GiB, but only "
            f"{allowed / 2**30:.1f} GiB may be used for it. Try {' or '.join(fixes)}."
        )

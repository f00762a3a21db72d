"""The memory of one search kernel, and the handing of its subtrees to another."""

import copy
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from maple_explore.compiler.structs import Int32s, Int64s, zeros
from maple_explore.engine import search as kernels
from maple_explore.engine.adjacency import Schedule
from maple_explore.engine.events import EVENT, NOBODY, RULE_SLOTS
from maple_explore.engine.guides import Guide, Ledger
from maple_explore.engine.search import Pause, Stage
from maple_explore.engine.state import Search, Shared
from maple_explore.solver import workspace
from maple_explore.solver.hooks import Dispatcher
from maple_explore.solver.method import SWITCHES, Method
from maple_explore.solver.run import NO_NODE_LIMIT, Counts

_NUMBERS = (
    "work",
    "nodes",
    "subset_nodes",
    "branchings",
    "children",
    "anchors",
    "skipped_anchors",
    "searched_anchors",
)
_TABLES = ("reductions", "cuts", *workspace.HISTOGRAMS)
_LARGEST_TO_COPY = 4096  # vertices
_LARGEST_EVENT_BUFFER = 1 << 21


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
        s.root_budgets = s.depths = s.shortfalls = zeros(0, np.int64)
        s.anchor_nodes = zeros(size, np.int64)
        s.found, s.node_limit, s.turn = zeros(size), NO_NODE_LIMIT, NO_NODE_LIMIT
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
            workspace.grow(s, self._n_workers)
            self._renew_events()
        elif pause == Pause.BUILT:
            self._fix_given()
        return pause

    def report_to(self, hooks: Dispatcher) -> None:
        self._hooks = hooks
        self._renew_events()

    @property
    def is_cheap_to_copy(self) -> bool:
        return self.state.capacity <= _LARGEST_TO_COPY

    def twin(self, p: int) -> "Worker":
        """A worker at the same point, which looks for p vertices with no hook, limit or guide."""
        s, twin = self.state, copy.copy(self)
        shared = shared_cells(p, int(s.shared[Shared.NEXT_ANCHOR]))
        twin.state = s.copy(
            schedule=s.schedule, shared=shared, ledger=Ledger(), events=zeros(0), guide=Guide.NONE
        )
        twin.state.node_limit = twin.state.turn = NO_NODE_LIMIT
        twin.report_to(Dispatcher((), ()))
        return twin

    def take_found(self) -> Iterator[Int32s]:
        """The k-plexes that the kernel has reported since the last call."""
        found, self.state.n_found = self.state.found[: self.state.n_found].copy(), 0
        return _split(found)

    def counts(self) -> Counts:
        counts: Counts = Counter({(name, 0): getattr(self.state, name) for name in _NUMBERS})
        for name in _TABLES:
            table = getattr(self.state, name)
            counts.update({(name, key): int(table[key]) for key in np.flatnonzero(table).tolist()})
        searched = np.flatnonzero(self.state.anchor_nodes)
        vertices, nodes = self.state.schedule.graph.ids[searched], self.state.anchor_nodes[searched]
        counts.update(
            {("anchor_nodes", v): n for v, n in zip(vertices.tolist(), nodes.tolist(), strict=True)}
        )
        return counts

    def adopt(self, piece: Piece) -> None:
        """Search this subtree next. The worker must be between anchors."""
        s, self._piece = self.state, piece
        s.anchor, s.anchor_size, s.in_subset = piece.anchor, piece.anchor_size, piece.in_subset
        s.starts_dbdd = piece.starts_dbdd
        s.n_listed = len(piece.vertices)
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
        self._hooks.emit(batch, from_search=True)
        self._renew_events()

    def _renew_events(self) -> None:
        s = self.state
        s.tracing = self._hooks.follows_search
        if not s.tracing:
            return
        reserve = workspace.EVENTS_PER_VERTEX * s.capacity + 16
        if len(self._events) <= reserve:
            self._events = np.empty(2 * reserve + self._next_buffer, EVENT)
            self._next_buffer = min(16 * self._next_buffer, _LARGEST_EVENT_BUFFER)
        s.events, s.event_room = self._events.view(np.int32), len(self._events) - reserve

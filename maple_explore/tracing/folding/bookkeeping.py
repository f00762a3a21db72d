"""Keeping the ledger of a folded run within its allowance.

While it searches, the kernel records no event. It only keeps a row of counts for each node near the top
of the tree, and `scribe` afterwards searches those few nodes again with tracing on.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from maple_explore.compiler.structs import zeros
from maple_explore.engine.adjacency import Schedule
from maple_explore.engine.events import EVENT, NOBODY, RULE_SLOTS
from maple_explore.engine.guides import COLUMNS, Column, Guide, Ledger
from maple_explore.engine.ledger import refold
from maple_explore.engine.search import Stage
from maple_explore.engine.state import Search
from maple_explore.solver.worker import Worker

# The cost of the kept part is the work of searching it again, plus something for each row.
_ROW_COST = 2_000
_COST_OF_EVENT = 80
_SHARE = 40  # it may cost one part in this many of the whole search
_LEAST_ALLOWANCE = 5_000_000
_FEWEST_FOLDS = 16  # however much cannot be folded, a fold stays well below the whole


@dataclass
class Chapter:
    """One sweep, or the search of one fold."""

    schedule: Schedule
    restart: Callable[[], Worker]  # a new worker, at the point where this one began
    outside_before: int  # how many batches of events preceded it
    ends_inside_row: bool = False


class Pages(NamedTuple):
    """All that the scribe needs. A row whose anchor is -1 closes each chapter."""

    rows: np.ndarray
    tallies: np.ndarray
    chapters: list[Chapter]
    outside: list[np.ndarray]  # the events from outside the kernel; a row's epoch counts those before it


def _table(ledger: Ledger) -> np.ndarray:
    return ledger.rows.reshape(-1, COLUMNS)


def _tallies(ledger: Ledger) -> np.ndarray:
    return ledger.tallies.reshape(-1, RULE_SLOTS)


def _write_end(ledger: Ledger, s: Search, epoch: int) -> None:
    row = _table(ledger)[ledger.n_rows]
    row[:] = 0
    row[[Column.ANCHOR, Column.EPOCH, Column.WORK, Column.NODES]] = NOBODY, epoch, s.work, s.nodes
    ledger.n_rows += 1


def _is_inside_row(s: Search) -> bool:
    return s.stage not in (Stage.NEXT_ANCHOR, Stage.ROOT, Stage.NEXT_CHILD)


def _cost(ledger: Ledger, work: int) -> int:
    return work - ledger.hidden + _ROW_COST * ledger.n_rows


def _refolded(ledger: Ledger, work: int, allowance: int) -> np.ndarray:
    """Fold until the cost is allowed, and return where each row that is left came from."""
    origins, ceiling = np.arange(ledger.n_rows), work // _FEWEST_FOLDS
    while True:
        refold(ledger)
        origins = origins[_table(ledger)[: ledger.n_rows, Column.ORIGIN]]
        if _cost(ledger, work) <= allowance or ledger.threshold >= ceiling:
            return origins
        ledger.threshold = min(max(ledger.threshold * 3 // 2, _ROW_COST), ceiling)


class Book:
    """Accompanies the sweeps of one run. About ``max_events`` events are kept, or fewer."""

    def __init__(self, n_vertices: int, max_events: int) -> None:
        self._most = _COST_OF_EVENT * max_events
        self._ledger = Ledger(open_rows=zeros(n_vertices + 4), rows=zeros(0, np.int64))
        self._ledger.tallies = zeros(0, np.int64)
        self._make_room(256)
        self._chapters: list[Chapter] = []
        self._outside: list[np.ndarray] = []
        self._state: Search | None = None
        self._earlier_work = self._first_work = self._sketch_threshold = 0

    def on_outside(self, events: np.ndarray) -> None:
        self._outside.append(events)
        self._ledger.epoch = len(self._outside)

    def begin(self, worker: Worker, restart: Callable[[], Worker]) -> None:
        self._state = s = worker.state
        s.guide, s.ledger, self._first_work = Guide.LEDGER, self._ledger, s.work
        self._chapters.append(Chapter(s.schedule, restart, len(self._outside)))

    def tend(self) -> None:
        """Between two slices: fold more if the allowance is spent, and keep room for new rows."""
        ledger, work = self._ledger, self._work
        if _cost(ledger, work) > self._allowance and ledger.threshold < work // _FEWEST_FOLDS:
            self._fold_to(self._allowance * 7 // 8)
        if ledger.n_rows >= ledger.room:
            self._make_room(2 * ledger.n_rows)

    def end(self, is_complete: bool) -> None:
        s, ledger = self._state, self._ledger
        assert s is not None
        if not is_complete:  # what was not finished must not be folded
            self.on_outside(np.empty(0, EVENT))
            self._chapters[-1].ends_inside_row = _is_inside_row(s)
        _tallies(ledger)[ledger.n_rows] = s.reductions + (s.cuts << 32)
        _write_end(ledger, s, ledger.epoch)
        self._earlier_work, self._state, s.guide = self._work, None, Guide.NONE
        self._fold_to(self._allowance)
        self.tend()

    def pages(self) -> Pages:
        """Of a run that has ended."""
        ledger = self._ledger
        rows, tallies = _table(ledger)[: ledger.n_rows], _tallies(ledger)[: ledger.n_rows]
        return Pages(rows, tallies, self._chapters, self._outside)

    def sketch(self) -> Pages:
        """Of a run that goes on, between two slices: a copy, folded until it is quick to write out."""
        whole, s = self._ledger, self._state
        ledger = Ledger(rows=_table(whole)[: whole.n_rows + 1].copy().ravel(), n_rows=whole.n_rows)
        ledger.open_rows = zeros(len(whole.open_rows))
        ledger.threshold = max(whole.threshold, self._sketch_threshold)
        chapters = [Chapter(**vars(chapter)) for chapter in self._chapters]
        if s is not None:
            _tallies(whole)[whole.n_rows] = s.reductions + (s.cuts << 32)
            _write_end(ledger, s, whole.epoch + 1)
            chapters[-1].ends_inside_row = _is_inside_row(s)
        origins = _refolded(ledger, self._work, min(_LEAST_ALLOWANCE, self._most))
        self._sketch_threshold = ledger.threshold
        return Pages(_table(ledger)[: ledger.n_rows], _tallies(whole)[origins], chapters, list(self._outside))

    @property
    def _work(self) -> int:
        return self._earlier_work + (self._state.work - self._first_work if self._state else 0)

    @property
    def _allowance(self) -> int:
        return min(max(self._work // _SHARE, _LEAST_ALLOWANCE), self._most)

    def _fold_to(self, allowance: int) -> None:
        origins, tallies = _refolded(self._ledger, self._work, allowance), _tallies(self._ledger)
        moved = np.flatnonzero(origins != np.arange(len(origins)))
        tallies[moved] = tallies[origins[moved]]

    def _make_room(self, room: int) -> None:
        ledger = self._ledger
        for name, width in (("rows", COLUMNS), ("tallies", RULE_SLOTS)):
            larger = zeros((room + 2) * width, np.int64)  # with spare rows for the end of a chapter
            larger[: ledger.n_rows * width] = getattr(ledger, name)[: ledger.n_rows * width]
            setattr(ledger, name, larger)
        ledger.room = room

"""Writing the events of a folded run, by searching the unfolded part of its tree again."""

import numpy as np

from maple_explore.engine.events import EVENT, NOBODY, Kind, Rule
from maple_explore.engine.guides import Column, Guide, Plan
from maple_explore.engine.search import Pause
from maple_explore.solver.hooks import Dispatcher
from maple_explore.solver.ordering import SLICE
from maple_explore.solver.worker import Worker
from maple_explore.tracing.folding.bookkeeping import Chapter, Pages
from maple_explore.tracing.folding.orders import order_of
from maple_explore.tracing.folds import Folds, narrowed


class Collector:
    """A hook that holds a worker's events until they are taken."""

    def __init__(self, worker: Worker) -> None:
        self._batches: list[np.ndarray] = []
        worker.report_to(Dispatcher([self], ()))

    def on_events(self, events: np.ndarray) -> None:
        self._batches.append(events)

    def take(self) -> list[np.ndarray]:
        batches, self._batches = self._batches, []
        return batches


def joined(batches: list[np.ndarray]) -> np.ndarray:
    # As plain numbers, which numpy copies many times faster than records.
    return np.concatenate([np.empty(0, np.int32), *(batch.view(np.int32) for batch in batches)]).view(EVENT)


def number_folds(log: np.ndarray) -> np.ndarray:
    """Give each fold's event its row in the table, and return their steps."""
    steps = np.flatnonzero(log["kind"] == Kind.FOLD.value)
    log["value"][steps] = np.arange(len(steps))
    return steps


def _follow(worker: Worker, stop: int, work: float = np.inf) -> None:
    s, pause = worker.state, Pause.NONE
    s.plan.stop, until = stop, s.work + work
    while pause not in (Pause.GUIDE, Pause.FINISHED) and s.work < until:
        pause = worker.advance(int(min(s.work + SLICE, until)))
        s.n_found = 0


def _chapter(chapter: Chapter, rows: np.ndarray, outside: list[np.ndarray]) -> list[np.ndarray]:
    """Its events, with those from outside that fell between its rows."""
    worker, count = chapter.restart(), len(rows) - 1
    collector, s = Collector(worker), worker.state
    s.guide = Guide.PLAN
    s.plan = Plan(folded=rows[:, Column.FOLDED].astype(np.int32), p=rows[:, Column.P].astype(np.int32))
    epochs = np.append(chapter.outside_before, rows[:count, Column.EPOCH])
    batches = []
    for row in np.flatnonzero(np.diff(epochs)).tolist():
        _follow(worker, row)
        batches += collector.take() + outside[epochs[row] : epochs[row + 1]]
    if chapter.ends_inside_row and count:
        _follow(worker, count - 1)
        _follow(worker, count, rows[-1, Column.WORK] - rows[-2, Column.WORK])
    else:
        _follow(worker, count)
    s.guide = Guide.NONE
    return batches + collector.take()


def _floors(batches: list[np.ndarray]) -> int:
    targets = [batch for batch in batches if len(batch) == 1 and batch["kind"][0] == Kind.TARGET]
    return sum(int(target["rule"][0] == Rule.FLOOR) for target in targets)


def write_out(pages: Pages) -> tuple[np.ndarray, Folds]:
    rows, batches, written, first, schedules = pages.rows, [], 0, 0, {}
    ends = np.flatnonzero(rows[:, Column.ANCHOR] == NOBODY).tolist()
    for chapter, end in zip(pages.chapters, ends, strict=True):
        batches += pages.outside[written : chapter.outside_before]
        batches += _chapter(chapter, rows[first : end + 1], pages.outside)
        written = int(rows[end - 1, Column.EPOCH]) if end > first else chapter.outside_before
        schedules[_floors(pages.outside[: chapter.outside_before]) - 1] = chapter.schedule
        first = end + 1
    log, folded = joined(batches + pages.outside[written:]), np.flatnonzero(rows[:, Column.FOLDED])
    tallies = pages.tallies[folded + 1] - pages.tallies[folded]
    return log, Folds(
        step=number_folds(log),
        nodes=rows[folded + 1, Column.NODES] - rows[folded, Column.NODES],
        height=np.maximum(rows[folded, Column.DEEPEST] - np.maximum(rows[folded, Column.LEVEL], 1), 0),
        tallies=narrowed(np.hstack([tallies & 0xFFFF_FFFF, tallies >> 32])),
        orders={stage: order_of(schedule) for stage, schedule in schedules.items()},
        schedules=schedules,
    )

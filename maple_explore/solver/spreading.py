"""One pass over the anchors on an executor's workers, which may be other processes or machines.

A task runs for a fraction of a second and returns what it has not finished. Tasks hold no state
between calls, so one that is lost with its worker can simply run again, and each new one starts
from the best k-plex known anywhere.
"""

import os
import time
import warnings
from collections import deque
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from typing import Any, NamedTuple

import numpy as np

from maple_explore.compiler.structs import Int32s
from maple_explore.engine.adjacency import Schedule
from maple_explore.engine.events import Rule
from maple_explore.engine.search import Pause, Stage
from maple_explore.engine.state import Shared
from maple_explore.solver.compiling import ensure_compiled
from maple_explore.solver.hooks import Dispatcher
from maple_explore.solver.method import Method
from maple_explore.solver.ordering import SLICE
from maple_explore.solver.run import Counts, Outlook, Run, Stopped
from maple_explore.solver.sweep import anchor_bounds, climber_for, outlook
from maple_explore.solver.worker import Piece, Worker, shared_cells

_TASK_SECONDS = 0.25
_POLL_SECONDS = 0.05


class _Problem(NamedTuple):
    schedule: Schedule
    k: int
    method: Method
    ceiling: int


class _Task(NamedTuple):
    anchors: range
    pieces: list[Piece]

    @property
    def size(self) -> int:
        return len(self.anchors) + len(self.pieces)

    @property
    def first_anchor(self) -> int:
        return min([*self.anchors[:1], *(piece.anchor for piece in self.pieces)])

    def halves(self) -> tuple["_Task", "_Task"]:
        middle = len(self.anchors) // 2  # an odd anchor and an odd piece go to different halves
        return _Task(self.anchors[:middle], self.pieces[::2]), _Task(self.anchors[middle:], self.pieces[1::2])


class _Outcome(NamedTuple):
    best: Int32s
    counts: Counts
    unfinished: _Task


def _itself(problem: _Problem) -> _Problem:
    return problem


def _work_on(problem: _Problem, task: _Task, p: int, node_limit: int) -> _Outcome:
    ensure_compiled()
    shared, pieces = shared_cells(p, task.anchors.start), list(task.pieces)
    worker = Worker(problem.schedule, shared, problem.k, problem.method, Dispatcher((), ()))
    s, best, deadline = worker.state, np.empty(0, np.int32), time.monotonic() + _TASK_SECONDS
    s.anchor_stop, s.node_limit = task.anchors.stop, node_limit
    while len(best) < problem.ceiling:
        is_late = time.monotonic() > deadline
        if is_late and s.stage in (Stage.NEXT_ANCHOR, Stage.NEXT_CHILD):
            break
        pause = worker.advance(s.work + (1 if is_late else SLICE))
        if pause == Pause.FOUND:
            best = next(worker.take_found())
            shared[Shared.TARGET] = len(best) + 1
        elif pause == Pause.FINISHED and pieces:
            worker.adopt(pieces.pop())
        elif pause in (Pause.FINISHED, Pause.NODE_LIMIT):
            break
    pieces.extend(worker.give_all_away())
    return _Outcome(
        best, worker.counts(), _Task(range(shared[Shared.NEXT_ANCHOR], task.anchors.stop), pieces)
    )


def plain_executor(executor: Any) -> Executor:
    """The executor itself, or a Dask client's, set so that it never answers a repeated call from memory."""
    if isinstance(executor, type):
        raise TypeError(f"executor must be an object, not a class. Write executor={executor.__name__}().")
    if hasattr(executor, "get_executor"):
        return executor.get_executor(pure=False)
    if not hasattr(executor, "submit"):
        raise TypeError(
            f"executor must be a concurrent.futures executor or a dask.distributed.Client, not {executor!r}."
        )
    return executor


class _Spread:
    def __init__(self, run: Run, schedule: Schedule) -> None:
        self._run, self._executor = run, plain_executor(run.executor)
        self._schedule = schedule
        self._problem: Any = _Problem(schedule, run.k, run.method, run.ceiling)
        self._slots = 2 * (getattr(run.executor, "_max_workers", None) or os.cpu_count() or 1)
        if self._executor is not run.executor:
            self._slots = 2 * max(sum(run.executor.nthreads().values()), 1)
            # As the result of a task it is sent once, and unlike scattered data it survives a lost worker.
            with warnings.catch_warnings(action="ignore", category=UserWarning):
                self._problem = run.executor.submit(_itself, self._problem, pure=False)
        self._bounds, self._climber = anchor_bounds(schedule, run.k), climber_for(run, schedule)
        self._waiting = deque([_Task(range(schedule.size), [])] if schedule.size else [])
        self._running: dict[Future[_Outcome], tuple[_Task, int]] = {}

    def finish(self) -> None:
        run = self._run
        run.outlook = self._outlook
        try:
            while (self._waiting or self._running) and not run.is_settled:
                self._submit()
                for future in wait(self._running, _POLL_SECONDS, FIRST_COMPLETED).done:
                    self._collect(future)
                if not run.is_settled:
                    run.check()
        except BaseException:
            ended = [
                one for one in self._running if one.done() and not one.cancelled() and not one.exception()
            ]
            run.best = max([run.best, *(future.result().best for future in ended)], key=len)
            run.upper = self._outlook().upper
            raise
        finally:
            run.outlook = None
            for future in self._running:
                future.cancel()

    def _outlook(self) -> Outlook:
        tasks = [*self._waiting, *(task for task, _ in self._running.values())]
        unfinished = [task.first_anchor for task in tasks]
        return outlook(self._run, self._schedule, self._bounds, unfinished, [], self._slots // 2)

    def _submit(self) -> None:
        run, waiting = self._run, self._waiting
        while waiting and len(waiting) + len(self._running) < self._slots:
            largest = max(range(len(waiting)), key=lambda index: waiting[index].size)
            if waiting[largest].size < 2:
                break
            waiting.extend(half for half in waiting[largest].halves() if half.size)
            del waiting[largest]
        while waiting and len(self._running) < self._slots and run.nodes_left:
            nodes = max(run.nodes_left // self._slots, 1)
            future = self._executor.submit(_work_on, self._problem, waiting[0], run.p, nodes)
            self._running[future] = waiting.popleft(), nodes
            run.nodes_left -= nodes
        if not self._running:
            raise Stopped("node_limit")

    def _collect(self, future: Future[_Outcome]) -> None:
        run, outcome = self._run, future.result()
        run.offer(outcome.best, Rule.BOUNDED_DEGREE)
        if outcome.unfinished.size:
            self._waiting.append(outcome.unfinished)
        run.nodes_left += self._running.pop(future)[1] - outcome.counts["nodes", 0]
        run.counts.update(outcome.counts)
        if self._climber and outcome.unfinished.size and (found := self._climber.find(SLICE)) is not None:
            run.offer(found, Rule.LOCAL_SEARCH)


def spread(run: Run, schedule: Schedule) -> None:
    """Do what a `Sweep` does, on ``run.executor``."""
    _Spread(run, schedule).finish()

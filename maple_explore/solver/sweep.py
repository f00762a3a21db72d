"""One pass over the anchors, on one thread or several."""

import threading
from collections import deque
from collections.abc import Iterable

import numpy as np

from maple_explore.compiler.structs import Int32s
from maple_explore.engine.adjacency import Schedule
from maple_explore.engine.events import NOBODY, Phase, Rule
from maple_explore.engine.search import Pause, Stage
from maple_explore.engine.state import Shared
from maple_explore.solver.hooks import Dispatcher
from maple_explore.solver.incumbents import Climber
from maple_explore.solver.method import uses
from maple_explore.solver.ordering import SLICE
from maple_explore.solver.run import Companion, Outlook, Run, Stopped
from maple_explore.solver.worker import Piece, Worker, shared_cells

_NODES_AT_A_TIME = 1 << 14  # what a thread takes from the node limit
_FIRST_CLIMB = 2_000_000  # work after which local search gets another turn; each wait is twice the last
_FULL_CLIMB = 8_000_000  # it gets an eighth of the work so far, and beyond this much far less
_POLL_SECONDS = 0.02


def anchor_bounds(schedule: Schedule, k: int) -> np.ndarray:
    """For each place in the schedule, and its end, the largest size that the anchors from there on allow."""
    own = schedule.degree + np.where(schedule.partner == NOBODY, k, 2 * k)
    return np.append(np.maximum.accumulate(own[::-1])[::-1], 0)


def outlook(
    run: Run, schedule: Schedule, bounds: np.ndarray, unfinished: list[int], workers: list[Worker], count: int
) -> Outlook:
    first = min([schedule.size, *unfinished])
    # A d-BDD instance has no anchors.
    upper = min(run.upper, max(run.p - 1, int(bounds[first]))) if schedule.size else run.upper
    totals = [
        run.counts[name, 0] + sum(getattr(w.state, name) for w in workers) for name in ("nodes", "work")
    ]
    seconds = run.seconds - run.seconds_aside
    searching = seconds - (run.search_began or 0)
    return Outlook(schedule, first, upper, workers, count, np.array(totals, float), seconds, searching)


def climber_for(run: Run, schedule: Schedule) -> Climber | None:
    """Local search to take turns with the sweep, where a better incumbent would shorten it."""
    climbs = uses(run.method, Rule.LOCAL_SEARCH) and run.method.targets == "rising"
    return Climber(run, schedule.graph) if climbs else None


class Sweep:
    """Searches every anchor for a k-plex of ``run.p`` vertices, or until the run is settled."""

    def __init__(self, run: Run, schedule: Schedule, pieces: Iterable[Piece] = ()) -> None:
        self._run = run
        self._shared = shared_cells(run.p)
        self._workers = [
            Worker(schedule, self._shared, run.k, run.method, run.hooks, run.threads)
            for _ in range(run.threads)
        ]
        for worker in self._workers:
            worker.state.node_limit = 0
        self._climber = climber_for(run, schedule)
        self._bounds = anchor_bounds(schedule, run.k)

        self._changed = threading.Condition()  # guards the run and all that follows
        self._pieces: deque[Piece] = deque(pieces)
        self._idle = 0
        self._over = False
        self._error: BaseException | None = None

    def finish(self) -> None:
        run = self._run
        run.outlook = self._outlook
        try:
            if run.companion:
                self._work_accompanied(run.companion)
            elif len(self._workers) == 1:
                self._work(self._workers[0])
            else:
                self._supervise()
        except BaseException:
            for worker in self._workers:
                run.best = max([run.best, *worker.take_found()], key=len)
            run.upper = self._outlook().upper
            raise
        finally:
            run.outlook = None
            for worker in self._workers:
                run.counts.update(worker.counts())
                run.nodes_left += worker.state.node_limit - worker.state.nodes

    def _work_accompanied(self, companion: Companion) -> None:
        run, (worker,) = self._run, self._workers
        schedule, k, method = worker.state.schedule, run.k, run.method
        companion.begin(worker, lambda: Worker(schedule, shared_cells(0), k, method, Dispatcher((), ())))
        try:
            self._work(worker)
        finally:
            companion.end(is_complete=self._over)

    def _outlook(self) -> Outlook:
        with self._changed:
            busy = [worker.state.anchor for worker in self._workers]
            unfinished, workers = busy + [piece.anchor for piece in self._pieces], self._workers
            return outlook(
                self._run, workers[0].state.schedule, self._bounds, unfinished, workers, len(workers)
            )

    def _supervise(self) -> None:
        threads = [threading.Thread(target=self._work_apart, args=[worker]) for worker in self._workers]
        try:
            for thread in threads:
                thread.start()
            while not self._has_ended():
                self._run.check()
        finally:
            self._end()
            for thread in threads:
                if thread.ident is not None:
                    thread.join()
        if self._error is not None:
            raise self._error

    def _has_ended(self) -> bool:
        with self._changed:
            return self._changed.wait_for(lambda: self._over, _POLL_SECONDS)

    def _end(self, error: BaseException | None = None) -> None:
        with self._changed:
            self._over, self._error = True, self._error or error
            self._changed.notify_all()

    def _work_apart(self, worker: Worker) -> None:
        try:
            self._work(worker)
        except BaseException as error:
            self._end(error)

    def _work(self, worker: Worker) -> None:
        s, alone = worker.state, len(self._workers) == 1
        climbs = self._climber is not None and worker is self._workers[0]
        if climbs:  # at fixed amounts of work, so that slicing and tracing never change the search
            s.turn = _FIRST_CLIMB
        stride = 1 if self._run.hooks.follows_closely else self._run.slice // (1 if alone else 4)
        while not self._over:
            wanted = self._idle > len(self._pieces)
            until = s.work + (
                1 if wanted and s.stage == Stage.EXAMINE else stride // 16 if wanted else stride
            )
            pause = worker.advance(until)
            if pause == Pause.FOUND:
                self._offer(worker, next(worker.take_found()), Rule.BOUNDED_DEGREE)
            elif pause == Pause.NODE_LIMIT:
                self._allow_nodes(worker)
            elif pause == Pause.FINISHED:
                self._wait_for_piece(worker)
            elif pause == Pause.TURN:
                self._climb(worker)
            elif wanted:
                self._share(worker)
            if self._run.companion:
                self._run.companion.tend()
            if alone and not self._over:
                self._run.check()

    def _offer(self, worker: Worker, vertices: Int32s, rule: Rule) -> None:
        with self._changed:
            self._run.offer(vertices, rule)
            self._shared[Shared.TARGET] = worker.state.p = self._run.p
            if self._run.is_settled:
                self._end()

    def _climb(self, worker: Worker) -> None:
        assert self._climber is not None
        turn = worker.state.turn
        work, worker.state.turn = min(turn // 8, _FULL_CLIMB + turn // 64), 2 * turn
        self._run.charge_time_to(Phase.HEURISTIC)
        for _ in range(0, work, SLICE):
            while not self._over and (found := self._climber.find(min(work, SLICE))) is not None:
                self._offer(worker, found, Rule.LOCAL_SEARCH)
        self._run.charge_time_to(Phase.SEARCH)

    def _allow_nodes(self, worker: Worker) -> None:
        with self._changed:
            if not self._run.nodes_left:
                raise Stopped("node_limit")
            share = max(1, min(_NODES_AT_A_TIME, self._run.nodes_left // (2 * len(self._workers))))
            self._run.nodes_left -= share
            worker.state.node_limit += share

    def _share(self, worker: Worker) -> None:
        with self._changed:
            if (piece := worker.give_away()) is not None:
                self._pieces.append(piece)
                self._changed.notify_all()

    def _wait_for_piece(self, worker: Worker) -> None:
        with self._changed:
            self._run.nodes_left += worker.state.node_limit - worker.state.nodes
            worker.state.node_limit = worker.state.nodes
            self._idle += 1
            if self._idle == len(self._workers) and not self._pieces:
                self._end()
            self._changed.wait_for(lambda: self._over or self._pieces)
            self._idle -= 1
            if not self._over:
                worker.adopt(self._pieces.popleft())

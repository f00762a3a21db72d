"""A better upper bound for a run that will not finish.

A size well above the optimum is refuted quickly, and each step down costs more, as in Algorithm 4. The
descent is a search of its own, so the run's nodes, counts and trace stay what they would be without it.
"""

import math
import time
from contextlib import suppress

from maple_explore.engine.events import Rule
from maple_explore.solver.foresight.forecaster import Forecaster
from maple_explore.solver.ordering import SLICE, vertex_schedule
from maple_explore.solver.run import Run
from maple_explore.solver.sweep import Sweep
from maple_explore.solver.trusses import peeling_bound

# At each share of the time limit: how many times too long the rest must look for the bound to get a turn.
_REVIEWS = ((0.5, 3.0), (0.75, 1.5), (0.9, 1.0))
_FORECAST_SHARE = 0.02
_SHARE_OF_REST = 0.9
_SHARE_WHEN_WATCHED = 0.08
_AFTER_CTRL_C = 0.6  # seconds
_SHARE_AFTER_NODE_LIMIT = 0.25
_SLICE_SECONDS = SLICE / 1e9
_SHORTEST = 10 * _SLICE_SECONDS


class _OutOfTime(Exception):
    pass


class _Descent:
    """One spell of refuting sizes. Unless it ``is_timed``, it counts work for time, and can be repeated."""

    def __init__(self, run: Run, seconds: float, is_timed: bool) -> None:
        assert run.schedule is not None
        self._run, self._is_timed = run, is_timed
        self._schedule = vertex_schedule(run.schedule.graph) if run.schedule.has_edges else run.schedule
        self._side = side = run.shadow()
        side.upper = run.known_upper
        side.watchers.append(self._tick)
        self._slices = 0  # outside the sweeps
        self._now = self._clock()
        self._end = self._stop = self._now + seconds

    def _clock(self) -> float:
        if self._is_timed:
            return time.perf_counter()
        side = self._side
        return (
            side.outlook().totals[1] if side.outlook else side.counts["work", 0]
        ) / 1e9 + self._slices * _SLICE_SECONDS

    def _tick(self) -> None:
        self._slices += self._side.outlook is None
        self._now = self._clock()
        self._run.proved_aside(self._side.best, self._side.upper)
        self._run.keep_watch()
        if self._now >= self._stop:
            raise _OutOfTime

    def _refutes(self, p: int, seconds: float) -> bool:
        side, self._stop = self._side, min(self._now + seconds, self._end)
        side.aim(p, Rule.SWEEP)
        try:
            Sweep(side, self._schedule).finish()
        except _OutOfTime:
            return False
        side.bound(max(side.p - 1, len(side.best)), Rule.EXHAUSTED)
        self._now = self._clock()
        return True

    def descend(self, peels: bool) -> None:
        try:
            with suppress(MemoryError):
                if peels:
                    self._peel()
                self._step_down()
        finally:
            self._run.proved_aside(self._side.best, self._side.upper)

    def _lowest_bound(self) -> int:
        """Refuting this size is the run's own task."""
        return max(self._run.floor, len(self._side.best) + 1)

    def _peel(self) -> None:
        """This bound is at most d + k and cd + 2k."""
        side, known = self._side, self._lowest_bound()
        self._stop = self._now + (self._end - self._now) * 0.75
        with suppress(_OutOfTime):
            side.bound(peeling_bound(self._schedule.graph, side.k, side.check, known), Rule.ANCHOR_BOUND)

    def _step_down(self) -> None:
        side, too_hard = self._side, 0
        cost, growth = _SLICE_SECONDS / 4, 1.0  # of the last size refuted, and with each step down
        while side.upper > self._lowest_bound() and (left := self._end - self._now) > cost * growth / 2:
            affordable = math.log(max(left / cost, 1)) / math.log(max(growth, 1.1))
            gap = side.upper + 1 - max(too_hard, self._lowest_bound())
            step = max(int(min(affordable / 2, gap / 3)), 1)
            p, started = side.upper + 1 - step, self._now
            if self._refutes(p, left if step == 1 else min(left / 4, 16 * cost * growth**step)):
                last, cost = cost, max(self._now - started, _SLICE_SECONDS / 4)
                growth = max(cost / last, 1) ** (1 / step)
            else:
                too_hard = p


class Tightener:
    """Decides when a run's bound gets time, and how much."""

    def __init__(self, run: Run, forecaster: Forecaster) -> None:
        self._run, self._forecaster = run, forecaster
        self._reviews = list(_REVIEWS)
        self._next_turn = 1.0
        self._peeled: object = None

    def _spend(self, seconds: float, is_timed: bool = True) -> None:
        run = self._run
        peels, self._peeled = self._peeled is not run.schedule, run.schedule
        _Descent(run, seconds, is_timed).descend(peels)

    def watch(self) -> None:
        run = self._run
        if run.outlook is None:
            return
        if run.is_watched and run.seconds >= self._next_turn:
            self._next_turn = 2 * run.seconds
            self._spend(_SHARE_WHEN_WATCHED * run.seconds)
        while self._reviews and run.seconds >= self._reviews[0][0] * run.time_limit:
            if self._will_overrun(self._reviews.pop(0)[1]):
                self._reviews.clear()
                run.proved_aside(self._forecaster.scout.best, run.upper)
                self._spend(_SHARE_OF_REST * (run.time_limit - run.seconds))

    def _will_overrun(self, margin: float) -> bool:
        run, spent = self._run, self._run.seconds - self._run.seconds_aside
        run.forecast = forecast = self._forecaster.forecast(_FORECAST_SHARE * run.time_limit)
        needed = forecast.seconds_interval[0] if self._reviews else forecast.seconds
        is_unknown = not forecast.reliable and len(self._reviews) < 2
        return is_unknown or needed - spent > margin * (run.time_limit - run.seconds)

    def after_stop(self, reason: str) -> None:
        run = self._run
        if run.schedule is None or run.enough < run.graph.n_vertices:
            return
        with suppress(KeyboardInterrupt):
            if reason == "interrupted":
                self._peeled = None
                self._spend(_AFTER_CTRL_C)
            elif reason == "node_limit":
                self._peeled = None
                seconds = max(_SHARE_AFTER_NODE_LIMIT * run.counts["work", 0] / 1e9, _SHORTEST)
                self._spend(min(seconds, run.time_limit - run.seconds), math.isfinite(run.time_limit))

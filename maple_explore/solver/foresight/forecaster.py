"""Forecasting a run that is under way."""

import math
import time

import numpy as np

from maple_explore.engine.adjacency import Schedule
from maple_explore.engine.events import Rule
from maple_explore.solver.forecasts import Forecast, too_little
from maple_explore.solver.foresight.pooling import Pool
from maple_explore.solver.foresight.sampling import Estimate, Found, estimate
from maple_explore.solver.hooks import Dispatcher
from maple_explore.solver.incumbents import Climber
from maple_explore.solver.ordering import SLICE
from maple_explore.solver.run import Outlook, Run
from maple_explore.solver.worker import Worker, shared_cells

_CLIMBING_SHARE = 0.25
_MEASURED_FROM = 10_000_000  # work; the speed of a shorter search says less than that of the sample
_DEVIATIONS = 1.65  # for an interval that should hold nine times in ten
_LEAST_ERRORS = np.array([0.15, 0.3])  # of the logarithms of nodes and seconds, however large the sample
_LARGEST_ERROR = 1.0
_WORK_OF_A_NODE = 1000  # its order of magnitude
_REFRESH_SHARE = 0.02  # of a run's time that its progress bar may spend on forecasts


def _first_anchor_within(schedule: Schedule, vertices: np.ndarray) -> int:
    is_inside = np.append(np.isin(schedule.graph.ids, vertices), True)  # the last stands for NOBODY
    return int(np.argmax(np.append(is_inside[schedule.vertex] & is_inside[schedule.partner], True)))


class Forecaster:
    """Looks ahead of one run, between its slices, and leaves the run as it was."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self.scout = run.shadow()  # it holds the best k-plex that the run is expected to find
        self._climber: tuple[Schedule, Climber] | None = None
        self._due, self._pool = 0.5, Pool()

    def refresh(self) -> None:
        """A watcher that keeps ``run.forecast`` up to date while someone looks at it."""
        run = self._run
        if run.seconds >= self._due and run.outlook and run.is_shown:
            wait = min(max(run.seconds / 4, 1), 60)
            self._due = run.seconds + wait
            outlook = run.outlook()
            fresh = self.forecast(min(_REFRESH_SHARE * wait, run.time_limit - run.seconds))
            done = int(outlook.totals[0]), outlook.seconds
            run.forecast = self._pool.add(fresh, wait, done, len(self.scout.best))

    def forecast(self, seconds: float) -> Forecast:
        run, deadline = self._run, time.perf_counter() + seconds
        if run.outlook is None:
            return too_little(run.counts["nodes", 0], run.seconds, "the search proper has not begun")
        outlook = run.outlook()
        self._climb(outlook.schedule, time.perf_counter() + _CLIMBING_SHARE * seconds)
        while True:
            try:
                return self._summed(outlook, self._parts(outlook, deadline))
            except Found as found:
                self.scout.offer(found.args[0], Rule.LOCAL_SEARCH)

    def _climb(self, schedule: Schedule, deadline: float) -> None:
        scout = self.scout
        scout.best, scout.upper = max(scout.best, self._run.best, key=len), self._run.upper
        if self._climber is None or self._climber[0] is not schedule:
            self._climber = schedule, Climber(scout, schedule.graph)
        most = min(scout.upper, schedule.graph.size - 1)
        while time.perf_counter() < deadline and scout.climbing_target <= most:
            if (found := self._climber[1].find(SLICE // 4)) is not None:
                scout.offer(found, Rule.LOCAL_SEARCH)

    def _sweep(self, outlook: Outlook, p: int, seconds: float, is_underway: bool) -> Estimate | None:
        run, schedule, known = self._run, outlook.schedule, len(self.scout.best)
        # A sweep for a size that exists ends at the first k-plex: at the scout's anchor, or before.
        stop = _first_anchor_within(schedule, self.scout.best) + 1 if p <= known else schedule.size

        def start() -> Worker:
            if is_underway and outlook.worker and outlook.worker.is_cheap_to_copy:
                worker = outlook.worker.twin(p)
            else:
                shared = shared_cells(p, outlook.first if is_underway else 0)
                worker = Worker(schedule, shared, run.k, run.method, Dispatcher((), ()))
            worker.state.anchor_stop = min(stop, schedule.size)
            return worker

        part = estimate(start, seconds, known)
        return part._replace(totals=part.totals / 3, error=_LARGEST_ERROR) if part and p <= known else part

    def _parts(self, outlook: Outlook, deadline: float) -> list[Estimate] | None:
        """An estimate for each sweep that is left, or None if an important one lacks it."""
        run, known = self._run, len(self.scout.best)
        if run.method.targets == "rising":
            part = self._sweep(outlook, max(run.p, known + 1), deadline - time.perf_counter(), True)
            return part and [part]
        lowest = min(max(known, len(run.best) + 1, run.floor), run.p)
        sampled: dict[int, Estimate] = {}
        # The lower the target, the longer its sweep. Most of the time goes to the last few.
        for p in sorted({min(lowest + above, run.p) for above in (0, 1, 2, 3, 5, 8, 16, 32)} | {run.p}):
            seconds = (deadline - time.perf_counter()) * (1 if p == run.p else 0.4)
            if part := self._sweep(outlook, p, seconds, p == run.p):
                sampled[p] = part
            elif p <= lowest + 1:
                return None
        whole = [p for p in sampled if known < p < run.p]
        if not whole:
            return list(sampled.values())
        points = np.log1p([*(sampled[p].totals for p in whole), outlook.totals / 2])
        for p in set(range(whole[0], run.p)) - sampled.keys():
            totals = np.expm1([np.interp(p, [*whole, run.p], column) for column in points.T])
            sampled[p] = sampled[whole[0]]._replace(totals=totals)
        return list(sampled.values())

    def _summed(self, outlook: Outlook, parts: list[Estimate] | None) -> Forecast:
        run, size = self._run, len(self.scout.best)
        done = np.array([outlook.totals[0], outlook.seconds])
        if parts is None:
            return too_little(int(done[0]), outlook.seconds, "no sample of the tree was completed")
        totals = np.array([part.totals for part in parts])
        shares = totals[:, 1] / max(totals[:, 1].sum(), 1)
        errors = np.array([part.error for part in parts])
        error = float(np.linalg.norm(shares * np.minimum(errors, _LARGEST_ERROR)))
        rate = shares @ [part.seconds_per_work for part in parts] / outlook.n_workers
        if outlook.totals[1] >= _MEASURED_FROM:
            rate = outlook.seconds_searching / outlook.totals[1]
        left = totals.sum(axis=0) * [1, rate]
        factors = np.exp(_DEVIATIONS * np.hypot(error, _LEAST_ERRORS))
        (nodes, seconds), low, high = done + left, done + left / factors, done + left * factors
        note = f"It assumes that no {run.asked_k}-plex has more than {max(size, run.floor - 1)} vertices."
        is_reliable = bool(shares[np.isinf(errors)].sum() < 0.5)
        if not is_reliable:
            # A thin sample can miss every large tree, and see nothing but the building of subproblems.
            high[0] = max(high[0], done[0] + totals[:, 1].sum() * factors[0] / _WORK_OF_A_NODE)
            note = f"Too little to go on: the sample of the tree is thin. Allow more seconds. {note}"
        elif max(size + 1, run.least_size) < 2 * run.k - 1 <= run.floor:
            high[:], is_reliable = math.inf, False
            note += f" It leaves out the search for smaller ones, which min_size={run.floor} would skip."
        of_nodes, of_seconds = zip(low.tolist(), high.tolist(), strict=True)
        return Forecast(round(nodes), float(seconds), of_nodes, of_seconds, False, is_reliable, note)

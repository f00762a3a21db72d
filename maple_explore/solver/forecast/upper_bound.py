"""A better upper bound for a run that will not finish, and the division of its time limit.

A size well above the optimum is refuted quickly, and each step down costs more, as in Algorithm 4. The
descent is a search of its own, so the run's nodes, counts and trace stay what they would be without it.
"""

import math
from collections.abc import Callable
from contextlib import suppress

from maple_explore.engine.events import Rule
from maple_explore.engine.whole_graph.ordering import SLICE, is_small_and_dense
from maple_explore.engine.whole_graph.schedule import vertex_schedule
from maple_explore.engine.whole_graph.truss_bound import peeling_bound
from maple_explore.solver.forecast.forecaster import Forecaster
from maple_explore.solver.forecast.incumbent import Improver
from maple_explore.solver.forecast.probing import is_out_of_reach
from maple_explore.solver.method import uses
from maple_explore.solver.run import Run
from maple_explore.solver.run.control import NO_LIMIT, WORK_PER_SECOND, Control, Stopped
from maple_explore.solver.run.sweep import sweep

# At each share of the time limit: how many times too long the rest must look for the bound to get a turn.
_REVIEWS = ((0.5, 3.0), (0.75, 1.5), (0.9, 1.0))
_CHECKPOINTED_REVIEWS = ((0.95, 1.0),)  # the next call gains from all the time that the search gets
_FORECAST_SHARE = 0.02
_SHARE_OF_REST = 0.9
_EARLY_REVIEWS = (0.04, 0.15)  # the shares of the time limit at which we ask if the search is out of reach
_LOCAL_SEARCH_UNTIL = (0.12, 0.24, 0.4)  # shares too; we ask again after a turn that finds a larger k-plex
# Of a descent, the most that goes to its peeling bound. In a dense graph, a few steps down pass it sooner.
_PEELING_SHARE, _PEELING_SHARE_IF_DENSE, _LEAST_DENSITY = 0.75, 0.1, 0.4
_SHARE_WHEN_WATCHED = 0.08
_AFTER_CTRL_C = 0.6  # seconds
_SHARE_AFTER_NODE_LIMIT = 0.25
_SLICE_SECONDS = SLICE / WORK_PER_SECOND
_SHORTEST = 10 * _SLICE_SECONDS


class _Descent:
    """Refutes sizes for so many seconds. If its clock counts work, it can be repeated."""

    def __init__(self, run: Run, seconds: float, counts_work: bool = False) -> None:
        schedule, threads = run.state.schedule, 1 if counts_work else run.control.threads
        assert schedule is not None
        self._run, self._seconds, self._graph = run, seconds, schedule.graph
        self._clock = Control(parent=run.control, threads=threads, counts_work=counts_work)
        self._side = run.side_run(self._clock)
        self._side.state.schedule = vertex_schedule(schedule.graph) if schedule.has_edges else schedule

    def descend(self, peels: bool = True) -> None:
        share = _PEELING_SHARE_IF_DENSE if is_small_and_dense(self._graph, _LEAST_DENSITY) else _PEELING_SHARE
        with suppress(MemoryError):
            if peels:
                self._ends_within(share * self._seconds, self._peel)
            self._step_down()

    def _ends_within(self, seconds: float, step: Callable[[], None]) -> bool:
        clock, state = self._clock, self._side.state
        clock.time_limit = min(clock.seconds + seconds, self._seconds)
        try:
            step()
        except Stopped as stopped:
            if stopped.control is not clock:
                raise
            return False
        finally:
            state.upper = self._side.known_upper
            self._run.note_side_result(state.best, state.upper)
        return True

    def _lowest_bound(self) -> int:
        """Refuting this size is the run's own task."""
        return max(self._run.state.floor, len(self._side.state.best) + 1)

    def _peel(self) -> None:
        """This bound is at most d + k and cd + 2k."""
        upper = peeling_bound(self._graph, self._side.question.k, self._clock.check, self._lowest_bound())
        self._side.bound(upper, Rule.ANCHOR_BOUND)

    def _refute(self) -> None:
        side = self._side
        sweep(side)
        side.bound(max(side.state.p - 1, len(side.state.best)), Rule.EXHAUSTED)

    def _step_down(self) -> None:
        state, clock, too_hard = self._side.state, self._clock, 0
        cost, growth = _SLICE_SECONDS / 4, 1.0  # of the last size refuted, and with each step down
        # That guess is in work. The cost in time depends on the machine, so a first step measures it.
        measures = not clock.counts_work
        while (
            state.upper > self._lowest_bound() and (left := self._seconds - clock.seconds) > cost * growth / 2
        ):
            affordable = math.log(max(left / cost, 1)) / math.log(max(growth, 1.1))
            gap = state.upper + 1 - max(too_hard, self._lowest_bound())
            step = 1 if measures else max(int(min(affordable / 2, gap / 3)), 1)
            p, started = state.upper + 1 - step, clock.seconds
            self._side.aim(p, Rule.SWEEP)
            if self._ends_within(
                left if step == 1 else min(left / 4, 16 * cost * growth**step), self._refute
            ):
                last, cost = cost, max(clock.seconds - started, _SLICE_SECONDS / 4)
                growth, measures = 1.0 if measures else max(cost / last, 1) ** (1 / step), False
            else:
                too_hard = p


def _may_leave_search_early(run: Run) -> bool:
    """Not if the search itself is wanted: to be resumed, looked at, counted or run by the paper's rules."""
    control, method = run.control, run.question.method
    is_followed = control.is_watched or run.has_listeners or run.recorder is not None
    if is_followed or control.is_checkpointed or control.nodes_left < NO_LIMIT:
        return False
    return uses(method, Rule.LOCAL_SEARCH) and method.targets == "rising"


class Tightener:
    """Decides when a run's bounds get time, and how much."""

    def __init__(self, run: Run, forecaster: Forecaster) -> None:
        self._run, self._forecaster = run, forecaster
        self._reviews = list(_CHECKPOINTED_REVIEWS if run.control.is_checkpointed else _REVIEWS)
        self._may_leave = _may_leave_search_early(run)
        self._early_reviews = list(_EARLY_REVIEWS if self._may_leave else ())
        self._improver = Improver(run)
        self._next_turn = 1.0
        self._peeled: object = None

    def _spend(self, seconds: float) -> None:
        schedule = self._run.state.schedule
        peels, self._peeled = self._peeled is not schedule, schedule
        with self._run.side_work():
            _Descent(self._run, seconds).descend(peels)

    def review(self) -> None:
        """An observer of the run."""
        run, control = self._run, self._run.control
        if run.sweep is None or run.is_on_side_work:
            return
        if control.is_watched and control.seconds >= self._next_turn:
            self._next_turn = 2 * control.seconds
            self._spend(_SHARE_WHEN_WATCHED * control.seconds)
        if self._early_reviews and control.seconds >= self._early_reviews[0] * control.time_limit:
            if control.seconds < _LOCAL_SEARCH_UNTIL[-1] * control.time_limit and is_out_of_reach(run):
                self._leave_search()
            passed = control.seconds / control.time_limit
            self._early_reviews = [share for share in self._early_reviews[1:] if share > passed]
        while self._reviews and control.seconds >= self._reviews[0][0] * control.time_limit:
            if self._will_overrun(margin := self._reviews.pop(0)[1]):
                self._reviews.clear()
                run.note_side_result(self._forecaster.expected.state.best, run.state.upper)
                self._spend(_SHARE_OF_REST * control.seconds_left)
                if self._may_leave and margin == _REVIEWS[0][1]:  # else the search may yet need the rest
                    self._improver.improve(control.seconds + control.seconds_left / 2)

    def _leave_search(self) -> None:
        """Give the time to local search and the bound, unless a larger k-plex brings the end within reach."""
        control = self._run.control
        for share in _LOCAL_SEARCH_UNTIL:
            if self._improver.improve(share * control.time_limit) and not is_out_of_reach(self._run):
                return
            self._forecaster.refresh()
        self._reviews.clear()
        self._spend(control.seconds_left)
        self._improver.improve(control.time_limit)  # the next step down would not have ended in time

    def _will_overrun(self, margin: float) -> bool:
        control, forecaster = self._run.control, self._forecaster
        forecaster.latest = forecast = forecaster.forecast(_FORECAST_SHARE * control.time_limit)
        needed = forecast.seconds_interval[0] if self._reviews else forecast.seconds
        is_unknown = not forecast.reliable and len(self._reviews) < 2
        return is_unknown or needed - self._run.own_seconds > margin * control.seconds_left


def tighten_after_stop(run: Run) -> None:
    """Ctrl-C and the node limit come without notice, so the bound gets its time afterwards."""
    control = run.control
    if run.state.schedule is None or run.question.decides:
        return
    try:
        if control.stop_reason == "interrupted":
            _Descent(run, _AFTER_CTRL_C).descend()
        elif control.stop_reason == "node_limit":
            worked = control.searched_work / WORK_PER_SECOND
            seconds = min(max(_SHARE_AFTER_NODE_LIMIT * worked, _SHORTEST), control.seconds_left)
            _Descent(run, seconds, counts_work=math.isinf(control.time_limit)).descend()
    except KeyboardInterrupt:  # A loop of calls must learn of it, or it would start the next one.
        control.stop_reason = "interrupted"

"""A folded search on a thread of its own, which others can look at while it runs."""

import threading
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from maple_explore.engine.events import EVENT, NOBODY, Kind, Phase
from maple_explore.files.inputs import GraphLike, as_graph
from maple_explore.solver.api import keep_in_order
from maple_explore.solver.driver import maximise
from maple_explore.solver.forecasts import Forecast
from maple_explore.solver.ordering import SLICE
from maple_explore.solver.result import Result
from maple_explore.solver.run import Run
from maple_explore.tracing.folding.bookkeeping import Pages
from maple_explore.tracing.recording import folded_trace, open_book
from maple_explore.tracing.trace import MAX_EVENTS, Trace


class Status(NamedTuple):
    """A search at one moment. ``forecast`` is of the whole run, and None until there is one."""

    seconds: float
    phase: str
    size: int
    upper_bound: int
    nodes: int
    rules: dict[str, int]
    forecast: Forecast | None


class LiveSearch:
    """Takes the options of `solve`, and starts. ``result`` and ``trace`` are None until the end."""

    def __init__(self, graph: GraphLike, k: int, **options: Any) -> None:
        self._run = run = Run(as_graph(graph), k, **{"method": "fast", **options, "progress": False})
        self._book = open_book(run, MAX_EVENTS)
        keep_in_order(run)
        run.slice = 5 * SLICE  # after each, the thread may wait some milliseconds for Python's lock
        run.is_watched = True
        run.watchers.append(self._serve)
        self.result: Result | None = None
        self.trace: Trace | None = None
        self.error: BaseException | None = None

        self._changed = threading.Condition()
        opening = np.array([(Kind.PHASE, 0, 0, NOBODY, NOBODY, Phase.PEELING, 0)], EVENT)
        self._sketch: tuple[Result, Pages] = self._so_far(), self._book.sketch()._replace(outside=[opening])
        self._is_wanted = self._is_stopping = self._is_over = False
        self._thread = threading.Thread(target=self._search, name="maple-explore search", daemon=True)
        self._thread.start()

    def _so_far(self) -> Result:
        return replace(self._run.result(), stop_reason="running", seconds=self._run.seconds)

    def _serve(self) -> None:
        """On the search's thread, between two slices."""
        if self._is_wanted:
            with self._changed:
                self._sketch, self._is_wanted = (self._so_far(), self._book.sketch()), False
                self._changed.notify_all()
        if self._is_stopping:
            self._is_stopping = False
            raise KeyboardInterrupt

    def _search(self) -> None:
        try:
            try:
                result = maximise(self._run)
            except Exception as error:
                self.error, result = error, getattr(error, "result", None) or self._run.result()
            self.result = result
            self.trace = folded_trace(self._run.graph, result, self._book.pages(), MAX_EVENTS)
        except Exception as error:
            self.error = self.error or error
        finally:
            with self._changed:
                self._is_over = True
                self._changed.notify_all()

    def snapshot(self, patience: float = 0.2) -> Trace:
        """The folded trace so far. If the search is busy for longer than ``patience``, an earlier one."""
        with self._changed:
            self._is_wanted = True
            self._changed.wait_for(lambda: self._is_over or not self._is_wanted, patience)
            result, pages = self._sketch
        return folded_trace(self._run.graph, result, pages, MAX_EVENTS) if self.trace is None else self.trace

    def status(self) -> Status:
        """As of the last snapshot, but for the time and the forecast."""
        run, result = self._run, self.result or self._sketch[0]
        seconds, stats = result.seconds if self.result else run.seconds, result.stats
        numbers = len(run.best), result.upper_bound, stats.nodes, stats.rules
        return Status(seconds, run.phase.label, *numbers, None if self.result else run.forecast)

    def stop(self) -> None:
        """Ask the search to end as it does at Ctrl-C."""
        self._is_stopping = True

    def wait(self, timeout: float | None = None) -> bool:
        """Whether the search has ended, after waiting for that."""
        with self._changed:
            return self._changed.wait_for(lambda: self._is_over, timeout)

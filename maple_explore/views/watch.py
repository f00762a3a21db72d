"""A search that is drawn while it runs."""

import threading
import time
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
import traitlets

from maple_explore.engine.events import EVENT, NOBODY, Action, Kind, Phase, Rule
from maple_explore.files.inputs import GraphLike
from maple_explore.solver.arguments import checked_seconds
from maple_explore.solver.method import MethodLike
from maple_explore.solver.progress import ProgressSetting
from maple_explore.solver.result import Result
from maple_explore.tracing.live import LiveSearch
from maple_explore.tracing.trace import Trace
from maple_explore.views import bundle, cells
from maple_explore.views.explorer import Explorer
from maple_explore.views.feed import Feed
from maple_explore.views.live_editions import LiveEditions
from maple_explore.views.open_folds import OpenFolds
from maple_explore.views.vitals import Vitals

INTERVAL = 0.2  # seconds between updates
GRACE = 3.0  # seconds that a search goes on once its last view has gone; moving a cell makes a new view
_FIRST_WAIT = 0.05  # seconds, so that a search which ends at once is simply shown whole
_REST = 2  # times its own cost that an update leaves to the search, if it is a slow one


def _showable(trace: Trace) -> Trace:
    """A search that has not begun is about to peel the graph."""
    opening = np.array([(Kind.PHASE, Action.NONE, Rule.NONE, NOBODY, NOBODY, Phase.PEELING, 0)], EVENT)
    return trace if len(trace) else Trace(trace.graph, trace.result, [opening], False)


class Watch(Explorer):
    """An explorer whose search is still running. Get one from `watch`.

    Attributes
    ----------
    result : Result or None
        None until the search has ended.
    trace : Trace
        The folded trace: so far, or of the whole run once it has ended.
    """

    _esm = bundle.script("watch.js")
    _changes = traitlets.Dict().tag(sync=True)
    _vitals = traitlets.Dict().tag(sync=True)

    def __init__(self, search: LiveSearch, time_limit: float) -> None:
        self._search, self._readings, self._editions = search, Vitals(time_limit), LiveEditions()
        self._is_held = self._is_turning = self._is_final = self._is_displayed = False
        self._views: set[float] = set()
        self._forget_cell = cells.on_rerun(search.stop)
        self._follower = threading.Thread(target=self._follow, name="maple-explore watch", daemon=True)
        search.wait(_FIRST_WAIT)
        super().__init__(_showable(search.snapshot(_FIRST_WAIT)), step=-1)
        self.observe(self._hold_for_python, "step")
        self.comm.on_close(lambda _message: search.stop())
        self._follower.start()

    @property
    def result(self) -> Result | None:
        return self._search.result if self._search.wait(0) else None

    @property
    def trace(self) -> Trace:
        return self._feed.trace if self._is_final else self._search.snapshot()

    def wait(self, timeout: float | None = None) -> Result | None:
        """Wait until the search has ended, and return its result; or None after ``timeout`` seconds.

        Interrupting the wait stops the search, as it does in `solve`. An error of the search is raised here.
        """
        deadline = time.monotonic() + checked_seconds(timeout, "timeout")
        try:
            while not self._search.wait(min(max(deadline - time.monotonic(), 0), INTERVAL)):
                if time.monotonic() >= deadline:
                    return None
        except KeyboardInterrupt:
            self._search.stop()
        self._follower.join()
        if self._search.error is not None:
            raise self._search.error
        return self._search.result

    def stop(self) -> Result | None:
        """End the search, and return the best k-plex so far with a valid upper bound."""
        self._search.stop()
        return self.wait()

    def close(self) -> None:
        """End the search and remove the view."""
        self._search.stop()
        with self._lock:
            super().close()

    def _begin(self) -> None:
        self._show(self._feed.trace, afresh=True)
        self._report()

    def _follow(self) -> None:
        """On a thread of its own, so that updates come whatever the notebook does meanwhile."""
        try:
            pause = INTERVAL
            while not self._search.wait(pause):
                began, cost = time.monotonic(), time.thread_time()
                if self._is_displayed:
                    self._update()
                pause = max(INTERVAL - (time.monotonic() - began), _REST * (time.thread_time() - cost))
            self._update()
        finally:
            self._search.stop()  # if the view fails, nothing is left to show that the search goes on
            self._forget_cell()

    def _update(self) -> None:
        trace = _showable(self._search.snapshot())
        with self._lock, self.hold_sync():
            if not self._is_held and not self._is_final:
                self._show(trace)
            self._report()

    def _report(self) -> None:
        search = self._search
        vitals = self._readings.read(search.status(), self.result, search.error)
        self._vitals = vitals | {"isHeld": self._is_held}

    def _turn_to(self, feed: Feed, step: int, horizon: int | None = None) -> None:
        self._is_turning = True
        try:
            super()._turn_to(feed, step, horizon)
        finally:
            self._is_turning = False

    def _show(self, trace: Trace, afresh: bool = False) -> None:
        """Publish the newest state: whole if it is the last, and otherwise as what has changed."""
        feed = Feed(trace, like=self._feed)
        self._turn_to(feed, len(trace) - 1)
        self._folds, self._is_held = OpenFolds(trace), False
        self._is_final = trace is self._search.trace
        if self._is_final:
            self._publish(afresh=afresh)
            return
        resources, is_key = self._editions.update(feed, is_key=not self._opening.get("isLive"))
        if resources is None:  # too large to send again and again, so it is shown as it stands
            self._is_held = True
            self._publish(afresh=afresh)
        elif is_key:
            self._series += afresh
            self._opening = self._next_edition(resources, series=self._series, isLive=True)
        else:
            self._changes = self._next_edition(resources, base=self._opening["edition"])
        self._editions.remember(self._edition, feed)

    def _hold(self, edition: int, step: int) -> None:
        """Keep to the edition that the reader saw, or to the newest if that one is long gone."""
        feed = self._editions.recent.get(edition, self._feed)
        self._turn_to(feed, min(step, len(feed.trace) - 1))
        self._folds, self._is_held, self._is_final = OpenFolds(feed.trace), True, False
        self._publish(most=self._first_picture_needs)
        if edition in self._editions.recent:
            self._valid_editions.add(edition)
        self._editions.recent.clear()

    def _hold_for_python(self, _change: Any) -> None:
        with self._lock:
            if not (self._is_turning or self._is_held or self._is_final):
                self._hold(self._edition, self.step)

    def _answer(self, request: dict[str, Any]) -> None:
        if "view" in request:
            self._count_view(request["view"], request["isShown"])
        elif "stop" in request:
            self._search.stop()
        elif "resume" in request:
            with self.hold_sync():
                self._show(_showable(self._search.snapshot()))
                self._report()
        elif "hold" in request or "open" in request:
            with self.hold_sync():
                if request["edition"] in self._editions.recent or not (self._is_held or self._is_final):
                    self._hold(request["edition"], request["step"])
                    self._report()
            super()._answer(request | {"open": request.get("open", NOBODY)})
        else:
            super()._answer(request)

    def _count_view(self, view: float, is_shown: bool) -> None:
        self._is_displayed = True
        self._views = self._views | {view} if is_shown else self._views - {view}
        if not self._views:
            timer = threading.Timer(GRACE, self._stop_if_unseen)
            timer.daemon = True
            timer.start()

    def _stop_if_unseen(self) -> None:
        if not self._views:
            self._search.stop()

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """A still picture of a running search would be stale at once, and would hold up the live one."""
        self._is_displayed = True
        if self._is_final:
            return super()._repr_mimebundle_(**options)
        return self._plain_bundle(**options)

    def __repr__(self) -> str:
        result = self._feed.trace.result
        return f"Watch(method={result.method.name!r}, k={result.k})"


def watch(
    graph: GraphLike,
    k: int,
    *,
    method: MethodLike = "fast",
    min_size: int = 1,
    time_limit: float | None = None,
    node_limit: int | None = None,
    threads: int = 1,
    hooks: Iterable[object] = (),
    progress: ProgressSetting = "auto",
    executor: Any = None,
    containing: Iterable[Hashable] = (),
    connected: bool = False,
) -> Watch:
    """Start `solve` in the background, and return at once a view of the search as it runs.

    The view shows the tree growing, the bounds closing in, the rules at work and the time left. Click a
    finished part to read it while the rest runs. The search ends when you stop it, run its cell again, or
    close the view.

    It takes the arguments of `solve`. The search runs on one thread, and the view stands for ``progress``.

    Examples
    --------
    >>> import networkx as nx
    >>> view = watch(nx.karate_club_graph(), 2)
    >>> view.wait().size, view.trace.complete
    (6, True)
    """
    search = LiveSearch(
        graph,
        k,
        method=method,
        min_size=min_size,
        containing=containing,
        connected=connected,
        time_limit=time_limit,
        node_limit=node_limit,
        threads=threads,
        hooks=hooks,
        executor=executor,
    )
    try:
        return Watch(search, checked_seconds(time_limit))
    except BaseException:
        search.stop()
        raise

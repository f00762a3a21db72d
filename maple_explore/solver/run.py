"""What the parts of one search share: the question, the limits, the incumbent and the counts."""

import time
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from maple_explore.compiler.structs import Int32s
from maple_explore.engine.adjacency import Schedule
from maple_explore.engine.events import EVENT, NOBODY, Action, Kind, Phase, Rule
from maple_explore.graphs import Graph
from maple_explore.solver import arguments
from maple_explore.solver.constraints import Constraints
from maple_explore.solver.forecasts import Forecast
from maple_explore.solver.hooks import Dispatcher, StopSearch
from maple_explore.solver.method import Method, MethodLike, as_method
from maple_explore.solver.ordering import SLICE
from maple_explore.solver.profile import Profile
from maple_explore.solver.progress import Progress, ProgressSetting, duration
from maple_explore.solver.result import Result, Stats

NO_NODE_LIMIT = 2**62
Counts = Counter[tuple[str, int]]  # a counter's name, then a rule, a budget or 0


class Stopped(Exception):
    """A limit was reached. The argument is the ``stop_reason``."""


class Companion(Protocol):
    """Something that stays with the one worker of each sweep."""

    def begin(self, worker: Any, restart: Callable[[], Any]) -> None: ...

    def tend(self) -> None: ...

    def end(self, is_complete: bool) -> None: ...


class Outlook(NamedTuple):
    """Where a sweep stands."""

    schedule: Schedule
    first: int  # the first anchor that is not finished
    upper: int  # the bound that this leaves
    workers: list[Any]  # those in this process, whose counts the run lacks as yet
    n_workers: int
    totals: np.ndarray  # the run's nodes and work so far
    seconds: float  # and its time, without looking ahead or aside
    seconds_searching: float

    @property
    def worker(self) -> Any:
        """The only worker, which stands still while the run is checked, or None."""
        return self.workers[0] if len(self.workers) == 1 else None


class Run:
    """One search, from its arguments to its result."""

    def __init__(
        self,
        graph: Graph,
        k: int,
        method: MethodLike,
        *,
        min_size: int = 1,
        time_limit: float | None = None,
        node_limit: int | None = None,
        threads: int = 1,
        hooks: Iterable[object] = (),
        progress: ProgressSetting = False,
        executor: Any = None,
        containing: Iterable[Hashable] = (),
        connected: bool = False,
    ) -> None:
        self.graph = graph
        self.asked_k = arguments.checked_k(k)
        self.k = min(self.asked_k, graph.n_vertices + 1)  # the same question, in numbers that fit the engine
        self.constraints = Constraints(*arguments.constraints(graph, containing, connected))
        self._asked_method = as_method(method)
        self.method = self.constraints.fit(self._asked_method)
        self.min_size = arguments.whole_number("min_size", min_size, 0)
        self.time_limit = arguments.checked_seconds(time_limit)
        self.nodes_left = NO_NODE_LIMIT
        if node_limit is not None:
            self.nodes_left = min(arguments.whole_number("node_limit", node_limit, 0), NO_NODE_LIMIT)
        self.threads = arguments.thread_count(threads)
        self.executor = executor
        self.hooks = Dispatcher(hooks, graph.labels)
        self.companion: Companion | None = None
        self.slice = SLICE
        self.watchers: list[Callable[[], None]] = []  # called between slices; they may raise to stop
        self.errands: list[Callable[[], None]] = []  # likewise, but they take time and may call keep_watch
        self.is_watched = False
        self._progress = Progress(progress)

        self.best: Int32s = np.empty(0, np.int32)
        self.upper = graph.n_vertices
        self.enough = graph.n_vertices  # a k-plex of this size ends the search
        self.p = 0  # the size that is looked for; 0 before the first target
        self.degeneracy: int | None = None
        self.floor = 0  # the least size that the pruned graph is good for
        self.schedule: Schedule | None = None
        self.outlook: Callable[[], Outlook] | None = None  # during a sweep
        self.forecast: Forecast | None = None
        self._best_aside, self._upper_aside = self.best, self.upper

        self.counts: Counts = Counter()
        self.funnel = [("input", graph.n_vertices, graph.n_edges)]
        self._heuristic_size = 0
        self.phase = Phase.PEELING
        self._seconds = dict.fromkeys(Phase, 0.0)
        self._started = self._phase_started = time.perf_counter()
        self.seconds_aside = 0.0  # spent on errands
        self.search_began: float | None = None
        self.stop_reason = "finished"
        self._is_running = True

    def shadow(self) -> "Run":
        """A run of ``fast``'s rules for the same question and incumbent, which nobody follows."""
        shadow = Run(self.graph, self.asked_k, Method(targets="descending"), min_size=self.min_size)
        shadow.constraints, shadow.method = self.constraints, self.constraints.fit(shadow.method)
        shadow.best, shadow.upper = max(self.best, self._best_aside, key=len), self.upper
        return shadow

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def is_shown(self) -> bool:
        return self.is_watched or self._progress.is_on

    @property
    def known_upper(self) -> int:
        return min(self.outlook().upper if self.outlook else self.upper, self._upper_aside)

    def proved_aside(self, best: Int32s, upper: int) -> None:
        """Note what a shadow has found. It counts only if this run stops, so it changes no step."""
        self._best_aside, self._upper_aside = (
            max(self._best_aside, best, key=len),
            min(self._upper_aside, upper),
        )

    def take_up_aside(self) -> None:
        with suppress(StopSearch):
            self.p = 0  # there is no next target
            self.offer(self._best_aside, Rule.LOCAL_SEARCH)

    @property
    def least_size(self) -> int:
        return max(self.min_size, len(self.constraints.containing))

    @property
    def any_vertices(self) -> Int32s:
        """An answer that needs no look at the edges, if the question has one."""
        return np.arange(min(self.k, self.graph.n_vertices) * self.constraints.are_none, dtype=np.int32)

    @property
    def climbing_target(self) -> int:
        """The next size at which whatever local search finds will do."""
        if self.constraints.containing:
            return self.graph.n_vertices + 1
        return max(len(self.best) + 1, (2 * self.k - 1) * self.constraints.connected)

    @property
    def ceiling(self) -> int:
        """The largest size that is still worth looking for."""
        return min(self.upper, self.enough)

    @property
    def is_settled(self) -> bool:
        return len(self.best) >= self.ceiling or self.p > self.ceiling

    def emit(
        self,
        kind: Kind,
        rule: Rule,
        *,
        action: Action = Action.NONE,
        vertex: ArrayLike = NOBODY,
        value: ArrayLike = 0,
        limit: int = 0,
    ) -> None:
        """Send one event to the hooks, or one for each of an array of vertices."""
        if self.hooks.listening:
            events = np.empty(np.size(vertex), EVENT)
            events["kind"], events["action"], events["rule"] = kind, action, rule
            events["vertex"], events["other"], events["value"], events["limit"] = vertex, NOBODY, value, limit
            self.hooks.emit(events)

    def begin(self, phase: Phase) -> None:
        self.charge_time_to(phase)
        self.emit(Kind.PHASE, Rule.NONE, value=phase)

    def charge_time_to(self, phase: Phase) -> None:
        now = time.perf_counter()
        self._seconds[self.phase] += now - self._phase_started
        self.phase, self._phase_started = phase, now

    def aim(self, p: int, rule: Rule) -> None:
        self.p = p
        self.emit(Kind.TARGET, rule, value=p)

    def bound(self, upper: int, rule: Rule) -> None:
        self.upper = min(self.upper, upper)
        self.emit(Kind.BOUND, rule, value=self.upper)

    def offer(self, vertices: Int32s, rule: Rule) -> None:
        """Take a k-plex as the incumbent if it is larger, and look for one more from now on."""
        size = len(vertices)
        if size <= len(self.best) or not self.constraints.admit(self.graph, self.k, vertices):
            return
        self.best = np.sort(vertices)
        if rule != Rule.BOUNDED_DEGREE:
            self._heuristic_size = size
        self.emit(Kind.MEMBER, rule, vertex=self.best)
        self.emit(Kind.INCUMBENT, rule, value=size)
        if 0 < self.p <= size < self.ceiling:
            self.aim(size + 1, Rule.RAISE)

    def check(self) -> None:
        """Between two slices of work: stop at the time limit, show progress, and run the errands."""
        self.keep_watch()
        started = time.perf_counter()
        try:
            for errand in self.errands:
                errand()
        finally:
            self.seconds_aside += time.perf_counter() - started

    def keep_watch(self) -> None:
        if not self._is_running:
            return
        if (seconds := self.seconds) >= self.time_limit:
            raise Stopped("time_limit")
        for watcher in self.watchers:
            watcher()
        if self._progress.is_due(seconds):
            self._show_progress(seconds)

    def _show_progress(self, seconds: float) -> None:
        status, share = f"{self.phase.label}: best {len(self.best)}, upper bound {self.known_upper}", 0.0
        if self.forecast and self.forecast.reliable:
            spent = seconds - self.seconds_aside
            left = max(self.forecast.seconds - spent, self.forecast.seconds / 20)
            status, share = f"{status}, about {duration(max(left, 1))} left", spent / (spent + left)
        if 0 < self.p < 2 * self.k - 1:
            status += f" (none has 2k-1 vertices; min_size={2 * self.asked_k - 1} would stop here)"
        self._progress.show(seconds, share, status)

    @contextmanager
    def running(self) -> Iterator[None]:
        """Time the block, and turn a limit, Ctrl-C or a hook's request into the reason for stopping."""
        self._started = self._phase_started = time.perf_counter()
        try:
            yield
        except Stopped as stopped:
            self.stop_reason = stopped.args[0]
        except KeyboardInterrupt:
            self.stop_reason = "interrupted"
        except StopSearch:
            self.stop_reason = "hook"
        except Exception as error:
            self.stop_reason = "memory" if isinstance(error, MemoryError) else "error"
            raise
        finally:
            self.charge_time_to(self.phase)
            self._progress.close()
            self._is_running = False

    def result(self) -> Result:
        """The answer so far, which may be asked for between slices too."""
        labels, tables = self.graph.labels, self._tables()
        members = self.best.tolist() if len(self.best) >= self.min_size else []
        return Result(
            vertices=frozenset(labels[vertex] for vertex in members),
            upper_bound=max(self.known_upper, len(self.best)),
            stop_reason=self.stop_reason,
            seconds=sum(self._seconds.values()),
            stats=self._stats(tables),
            k=self.asked_k,
            min_size=self.min_size,
            method=self._asked_method,
            containing=frozenset(labels[vertex] for vertex in self.constraints.containing),
            connected=self.constraints.connected,
            _graph=self.graph,
            _degeneracy=self.degeneracy,
            _profile=Profile(tables["anchor_nodes"], tables["depths"], tables["shortfalls"]),
        )

    def _tables(self) -> dict[str, dict[int, int]]:
        counts, tables = self.counts.copy(), defaultdict[str, dict[int, int]](dict)
        for worker in self.outlook().workers if self.outlook else ():
            counts.update(worker.counts())
        for (name, key), count in sorted(counts.items()):
            if count:
                tables[name][key] = count
        return tables

    def _stats(self, tables: dict[str, dict[int, int]]) -> Stats:
        counts = Counter({name: table.get(0, 0) for name, table in tables.items()})
        return Stats(
            nodes=counts["nodes"],
            subset_nodes=counts["subset_nodes"],
            branching_factor=counts["children"] / max(counts["branchings"], 1),
            reductions={Rule(rule).label: count for rule, count in tables["reductions"].items()},
            cuts={Rule(rule).label: count for rule, count in tables["cuts"].items()},
            anchors=counts["anchors"],
            anchors_skipped=counts["skipped_anchors"],
            anchors_searched=counts["searched_anchors"],
            budgets=tables["root_budgets"],
            funnel=tuple(self.funnel),
            heuristic_size=self._heuristic_size,
            seconds={phase.label: seconds for phase, seconds in self._seconds.items()},
        )

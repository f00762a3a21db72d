"""What the parts of one search share: the question, the limits, the incumbent and the counts."""

import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from maple_explore.compiler.structs import Int32s
from maple_explore.engine.events import EVENT, NOBODY, Action, Kind, Phase, Rule
from maple_explore.graphs import Graph
from maple_explore.solver import arguments
from maple_explore.solver.hooks import Dispatcher, StopSearch
from maple_explore.solver.method import MethodLike, as_method
from maple_explore.solver.progress import Progress, ProgressSetting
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
    ) -> None:
        self.graph = graph
        self.asked_k = arguments.checked_k(k)
        self.k = min(self.asked_k, graph.n_vertices + 1)  # the same question, in numbers that fit the engine
        self.method = as_method(method)
        self.min_size = arguments.whole_number("min_size", min_size, 0)
        self.time_limit = arguments.checked_seconds(time_limit)
        self.nodes_left = NO_NODE_LIMIT
        if node_limit is not None:
            self.nodes_left = min(arguments.whole_number("node_limit", node_limit, 0), NO_NODE_LIMIT)
        self.threads = arguments.thread_count(threads)
        self.executor = executor
        self.hooks = Dispatcher(hooks, graph.labels)
        self.companion: Companion | None = None
        self.watchers: list[Callable[[], None]] = []  # called between slices; they may raise to stop
        self._progress = Progress(progress)

        self.best: Int32s = np.empty(0, np.int32)
        self.upper = graph.n_vertices
        self.enough = graph.n_vertices  # a k-plex of this size ends the search
        self.p = 0  # the size that is looked for; 0 before the first target
        self.degeneracy: int | None = None
        self.outlook: Callable[[], tuple[float, int]] | None = None  # a sweep's share done, and its bound

        self.counts: Counts = Counter()
        self.funnel = [("input", graph.n_vertices, graph.n_edges)]
        self._heuristic_size = 0
        self._phase = Phase.PEELING
        self._seconds = dict.fromkeys(Phase, 0.0)
        self._started = self._phase_started = time.perf_counter()
        self._stop_reason = "finished"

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
        self._seconds[self._phase] += now - self._phase_started
        self._phase, self._phase_started = phase, now

    def aim(self, p: int, rule: Rule) -> None:
        self.p = p
        self.emit(Kind.TARGET, rule, value=p)

    def bound(self, upper: int, rule: Rule) -> None:
        self.upper = min(self.upper, upper)
        self.emit(Kind.BOUND, rule, value=self.upper)

    def offer(self, vertices: Int32s, rule: Rule) -> None:
        """Take a k-plex as the incumbent if it is larger, and look for one more from now on."""
        size = len(vertices)
        if size <= len(self.best):
            return
        self.best = np.sort(vertices)
        if rule != Rule.BOUNDED_DEGREE:
            self._heuristic_size = size
        self.emit(Kind.MEMBER, rule, vertex=self.best)
        self.emit(Kind.INCUMBENT, rule, value=size)
        if 0 < self.p <= size < self.ceiling:
            self.aim(size + 1, Rule.RAISE)

    def check(self) -> None:
        """Between two slices of work: stop at the time limit, and show progress."""
        seconds = time.perf_counter() - self._started
        if seconds >= self.time_limit:
            raise Stopped("time_limit")
        for watcher in self.watchers:
            watcher()
        if self._progress.is_due(seconds):
            fraction, upper = self.outlook() if self.outlook else (0.0, self.upper)
            status = f"{self._phase.label}: best {len(self.best)}, upper bound {upper}"
            if 0 < self.p < 2 * self.k - 1:
                status += f" (none has 2k-1 vertices; min_size={2 * self.asked_k - 1} would stop here)"
            self._progress.show(seconds, fraction, status)

    @contextmanager
    def running(self) -> Iterator[None]:
        """Time the block, and turn a limit, Ctrl-C or a hook's request into the reason for stopping."""
        self._started = self._phase_started = time.perf_counter()
        try:
            yield
        except Stopped as stopped:
            self._stop_reason = stopped.args[0]
        except KeyboardInterrupt:
            self._stop_reason = "interrupted"
        except StopSearch:
            self._stop_reason = "hook"
        except MemoryError:
            self._stop_reason = "memory"
            raise
        finally:
            self.charge_time_to(self._phase)
            self._progress.close()

    def result(self) -> Result:
        labels = self.graph.labels
        members = self.best.tolist() if len(self.best) >= self.min_size else []
        return Result(
            vertices=frozenset(labels[vertex] for vertex in members),
            upper_bound=max(self.upper, len(self.best)),
            stop_reason=self._stop_reason,
            seconds=sum(self._seconds.values()),
            stats=self._stats(),
            k=self.asked_k,
            min_size=self.min_size,
            method=self.method,
            _graph=self.graph,
            _degeneracy=self.degeneracy,
        )

    def _table(self, name: str) -> dict[int, int]:
        return {key: count for (table, key), count in sorted(self.counts.items()) if table == name and count}

    def _stats(self) -> Stats:
        counts = self.counts
        return Stats(
            nodes=counts["nodes", 0],
            subset_nodes=counts["subset_nodes", 0],
            branching_factor=counts["children", 0] / max(counts["branchings", 0], 1),
            reductions={Rule(rule).label: count for rule, count in self._table("reductions").items()},
            cuts={Rule(rule).label: count for rule, count in self._table("cuts").items()},
            anchors=counts["anchors", 0],
            anchors_skipped=counts["skipped_anchors", 0],
            anchors_searched=counts["searched_anchors", 0],
            budgets=self._table("root_budgets"),
            funnel=tuple(self.funnel),
            heuristic_size=self._heuristic_size,
            seconds={phase.label: seconds for phase, seconds in self._seconds.items()},
        )

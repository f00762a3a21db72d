"""Measuring every row of a study, here or on an executor's workers."""

import os
import time
import warnings
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Executor, Future, wait
from contextlib import closing
from typing import Any, NamedTuple

from maple_explore._files import PathLike
from maple_explore.files.inputs import GraphLike, as_graph
from maple_explore.graphs import Graph
from maple_explore.solver.arguments import checked_k, checked_seconds, whole_number
from maple_explore.solver.compiling import ensure_compiled
from maple_explore.solver.method import Method, MethodLike, as_method
from maple_explore.solver.progress import Progress, ProgressSetting
from maple_explore.solver.spreading import plain_executor
from maple_explore.studies.journal import Journal
from maple_explore.studies.rows import Row, Settings, blank_row, failure, fingerprint, measure

_LISTED_FILES = 5
_MOST_QUEUED_ROWS = 1024
_MOST_QUEUED_EDGES = 100_000_000  # each queued row holds a copy of its graph


class _Task(NamedTuple):
    row: Row
    graph: Graph
    settings: Settings


def plan(
    ks: int | Iterable[int],
    methods: MethodLike | Iterable[MethodLike],
    min_size: int | None,
    time_limit: float | None,
    node_limit: int | None,
) -> list[Settings]:
    """Check the arguments, and return the settings of each graph's rows."""
    several_ks = isinstance(ks, Iterable) and not isinstance(ks, str)
    all_ks = dict.fromkeys(map(checked_k, ks if several_ks else [ks]))  # type: ignore[arg-type]
    several_methods = isinstance(methods, Iterable) and not isinstance(methods, str | Method)
    all_methods = dict.fromkeys(map(as_method, methods if several_methods else [methods]))  # type: ignore
    if not all_ks or not all_methods:
        raise ValueError("A study needs at least one k and one method, such as ks=[2, 5], methods=['fast'].")
    floor = None if min_size is None else whole_number("min_size", min_size, 0)
    seconds = None if checked_seconds(time_limit) == float("inf") else checked_seconds(time_limit)
    nodes = None if node_limit is None else whole_number("node_limit", node_limit, 0)
    if max(*all_ks, floor or 0, nodes or 0) >= 2**61:
        raise ValueError("k, min_size and node_limit must be below 2**61 to fit a study's table.")
    return [
        Settings(k, method, 2 * k - 1 if floor is None else floor, seconds, nodes)
        for k in all_ks
        for method in all_methods
    ]


class Runner:
    """Fills ``rows``, in the order of the graphs and then of the settings."""

    def __init__(
        self,
        graphs: Mapping[str, GraphLike],
        settings: list[Settings],
        path: PathLike | None,
        executor: Any,
        progress: ProgressSetting,
    ) -> None:
        self._graphs, self._settings = graphs, settings
        self._executor = None if executor is None else plain_executor(executor)
        self._progress = Progress(progress)
        self._journal = Journal(path)
        self._places = [(name, each.fingerprint) for name in graphs for each in settings]
        self._done: dict[tuple[str, str], Row] = {}
        self._noted: list[str] = []  # files that the reader had to interpret
        self._started = time.perf_counter()

    @property
    def rows(self) -> list[Row]:
        return [self._done[place] for place in self._places if place in self._done]

    def run(self) -> bool:
        """Return whether every row is there. After Ctrl-C some are not."""
        try:
            with closing(self._progress):
                ensure_compiled()  # also fills the cache for workers on this machine
                if self._executor is None:
                    self._run_here()
                else:
                    self._run_on_workers(self._executor)
        except KeyboardInterrupt:
            done = f"{len(self._done)} of {len(self._places)} rows"
            warnings.warn(f"The study was interrupted after {done}.", stacklevel=3)
            return False
        if self._noted:
            rest = len(self._noted) - _LISTED_FILES
            listed = ", ".join(self._noted[:_LISTED_FILES]) + (f" and {rest} more" if rest > 0 else "")
            warnings.warn(f"Check that these files were read as you meant: {listed}.", stacklevel=3)
        return True

    def _show(self, doing: str = "") -> None:
        if self._progress.is_due(seconds := time.perf_counter() - self._started):
            done, total = len(self._done), len(self._places)
            self._progress.show(seconds, done / max(total, 1), f"{done} of {total} rows{doing}")

    def _finish(self, row: Row) -> None:
        self._journal.add(row)
        self._done[row["graph"], row["settings"]] = row

    def _tasks(self) -> Iterator[_Task]:
        """Read one graph at a time, and yield its rows that the file lacks."""
        for name, source in self._graphs.items():
            self._show()
            try:
                graph = as_graph(source)
            except Exception as error:
                for settings in self._settings:
                    self._finish(blank_row(name, None, settings) | failure(error))
                continue
            if graph.notes and isinstance(source, str | os.PathLike):
                self._noted.append(f"{name} ({'; '.join(graph.notes)})")
            content = fingerprint(graph)
            for settings in self._settings:
                row = blank_row(name, content, settings)
                if (stored := self._journal.find(row)) is None:
                    yield _Task(row, graph, settings)
                else:
                    self._finish(stored)

    def _run_here(self) -> None:
        for row, graph, settings in self._tasks():
            self._show(f", now {row['graph']} at k = {settings.k}")
            self._finish(row | measure(graph, row["content"], settings))

    def _run_on_workers(self, executor: Executor) -> None:
        queued: dict[Future[Row], _Task] = {}
        try:
            for task in self._tasks():
                with warnings.catch_warnings():
                    # Dask suggests scattering, but scattered data dies with its worker.
                    warnings.filterwarnings("ignore", "Sending large graph")
                    queued[executor.submit(measure, task.graph, task.row["content"], task.settings)] = task
                self._collect(queued, 0)
                while _is_full(queued):
                    self._collect(queued, 1)
            while queued:
                self._collect(queued, 1)
        except (BrokenExecutor, CancelledError) as error:
            raise RuntimeError(
                f"The executor stopped working after {len(self._done)} of {len(self._places)} rows, perhaps "
                "because a worker was killed. With path=, the same call on a new executor resumes."
            ) from error
        finally:
            for future in queued:
                future.cancel()

    def _collect(self, queued: dict[Future[Row], _Task], timeout: float) -> None:
        wait(queued, timeout, FIRST_COMPLETED)
        broken = None
        for future in [future for future in queued if future.done()]:
            row = queued.pop(future).row
            try:
                measured = future.result()
            except (BrokenExecutor, CancelledError) as error:
                broken = error
                continue
            except Exception as error:  # such as Dask's, for a row that kills every worker that takes it
                measured = failure(error)
            self._finish(row | measured)
        if broken is not None:
            raise broken
        self._show()


def _is_full(queued: Mapping[Future[Row], _Task]) -> bool:
    edges = sum(task.graph.n_edges for task in queued.values())
    return len(queued) >= _MOST_QUEUED_ROWS or (len(queued) > 1 and edges > _MOST_QUEUED_EDGES)

"""Measuring one row of a study. This is what runs on a worker."""

from collections.abc import Callable
from functools import cache

from maple_explore.graphs import Graph
from maple_explore.graphs.generators import gnp
from maple_explore.reports.summary import summarise
from maple_explore.solver.api import solve
from maple_explore.solver.driver import maximise
from maple_explore.solver.measures import measure_community_degeneracy
from maple_explore.solver.method import Method
from maple_explore.solver.run import Run
from maple_explore.studies.lease import Lease, watchdog
from maple_explore.studies.rows import Row, Settings, failure

_REMEMBERED_GRAPHS = 64
_community_degeneracies: dict[str, int] = {}  # by fingerprint: a worker gets a new copy with every row


class _WatchedRun(Run):
    """A hook could stop the search too, but it would slow it with events."""

    def __init__(self, graph: Graph, settings: Settings, watch: Callable[[], None]) -> None:
        super().__init__(graph, **vars(settings))
        self._watch = watch

    def check(self) -> None:
        self._watch()
        super().check()


@cache
def _warm_up(method: Method) -> None:
    """The first call of each kernel in a process is slower, even once it is compiled."""
    solve(gnp(30, 0.4), 2, method=method, node_limit=1_000, progress=False)


def _search(graph: Graph, content: str, settings: Settings, watch: Callable[[], None]) -> Row:
    _warm_up(settings.method)
    result = maximise(_WatchedRun(graph, settings, watch))
    if result.stop_reason == "interrupted":
        raise KeyboardInterrupt
    if (cd := _community_degeneracies.get(content)) is None:
        if len(_community_degeneracies) >= _REMEMBERED_GRAPHS:
            _community_degeneracies.clear()
        cd = _community_degeneracies[content] = measure_community_degeneracy(graph, watch)
    return summarise(result) | {
        "status": ("solved" if result.size else "none") if result.optimal else result.stop_reason,
        "community_degeneracy": cd,
        "community_gap": None if result.gap is None else cd + 2 * result.k - result.size,
    }


def measure(row: Row, graph: Graph, settings: Settings, lease: Lease | None = None) -> Row:
    """Return the row with its measurements, or with the error that prevented them."""
    watch = watchdog(lease)
    try:
        watch()
        return row | _search(graph, row["content"], settings, watch)
    except Exception as error:
        return row | failure(error)

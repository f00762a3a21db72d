"""One row of a study: its columns, what identifies it, and measuring it."""

import hashlib
import json
from dataclasses import asdict, dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

from maple_explore.graphs import Graph
from maple_explore.graphs.generators import gnp
from maple_explore.reports.summary import summarise
from maple_explore.solver.api import solve
from maple_explore.solver.method import Method

if TYPE_CHECKING:
    import pandas as pd

Row = dict[str, Any]

COLUMNS: dict[str, type] = {
    "graph": str,
    "k": int,
    "method": str,
    "status": str,
    "n_vertices": int,
    "n_edges": int,
    "degeneracy": int,
    "community_degeneracy": int,
    "size": int,
    "gap": int,
    "community_gap": int,
    "seconds": float,
    "nodes": int,
    "branching_factor": float,
    "upper_bound": int,
    "optimal": bool,
    "stop_reason": str,
    "min_size": int,
    "time_limit": float,
    "node_limit": int,
    "error": str,
}
STOPPED = ("time_limit", "node_limit")
_REMEMBERED_GRAPHS = 64
_community_degeneracies: dict[str, int] = {}  # by fingerprint: a worker gets a new copy with every row


@dataclass(frozen=True)
class Settings:
    """All that decides a row, apart from the graph."""

    k: int
    method: Method
    min_size: int
    time_limit: float | None
    node_limit: int | None

    @property
    def fingerprint(self) -> str:
        return "s" + hashlib.sha256(json.dumps(asdict(self), default=sorted).encode()).hexdigest()[:16]


def fingerprint(graph: Graph) -> str:
    """A hash of the edges. The letter keeps a spreadsheet from reading it as a number."""
    digest = hashlib.sha256(graph.indptr.astype("<i8", copy=False).data)
    digest.update(graph.indices.astype("<i4", copy=False).data)
    return "g" + digest.hexdigest()[:24]


def blank_row(name: str, content: str | None, settings: Settings) -> Row:
    asked = vars(settings) | {"graph": name, "method": settings.method.name, "optimal": False}
    return dict.fromkeys(COLUMNS) | asked | {"content": content, "settings": settings.fingerprint}


def failure(error: BaseException) -> Row:
    return {"status": "error", "error": " ".join(f"{type(error).__name__}: {error}".split())}


@cache
def _warm_up(method: Method) -> None:
    """The first call of each kernel in a process is slower, even once it is compiled."""
    solve(gnp(30, 0.4), 2, method=method, node_limit=1_000, progress=False)


def measure(graph: Graph, content: str, settings: Settings) -> Row:
    """Solve one instance. This is what runs on a worker."""
    try:
        _warm_up(settings.method)
        result = solve(graph, **vars(settings), progress=False)
        if result.stop_reason == "interrupted":
            raise KeyboardInterrupt
        if (cd := _community_degeneracies.get(content)) is None:
            if len(_community_degeneracies) >= _REMEMBERED_GRAPHS:
                _community_degeneracies.clear()
            cd = _community_degeneracies[content] = result.community_degeneracy
    except Exception as error:
        return failure(error)
    return summarise(result) | {
        "status": ("solved" if result.size else "none") if result.optimal else result.stop_reason,
        "community_degeneracy": cd,
        "community_gap": None if result.gap is None else cd + 2 * result.k - result.size,
    }


def as_frame(rows: list[Row]) -> "pd.DataFrame":
    """Whole numbers that may be missing get pandas' nullable type, so that they stay whole."""
    import pandas as pd

    dtypes = {str: object, int: "Int64", float: "float64", bool: "bool"}
    return pd.DataFrame(
        {
            name: pd.Series([row.get(name) for row in rows], dtype=dtypes[kind])
            for name, kind in COLUMNS.items()
        }
    )

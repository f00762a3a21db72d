"""Reading edge lists into a Graph, against pandas.read_csv on the same files."""

import statistics
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from benchmarks.common import Targets
from benchmarks.peers import Peers
from maple_explore.files.reading import read_graph

_REPEATS = 5
_MAX_GROWTH = 15


class Spelling(NamedTuple):
    """How a file writes the vertices 0, 1, ..., and the target for the larger of its two sizes."""

    spell: Callable[[np.ndarray], np.ndarray]
    n_edges: int
    max_ratio: float


_SPELLINGS = {
    "dense ids": Spelling(lambda ids: ids, 10_000_000, 1.5),
    "sparse ids": Spelling(lambda ids: ids * 1009, 10_000_000, 1.5),
    "names": Spelling(lambda ids: np.char.add("person", ids.astype(str)), 1_000_000, 3),
}


class Measurement(NamedTuple):
    seconds: float
    pandas_seconds: float
    peak_bytes: int


def _seconds_of(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def _measure(path: Path) -> Measurement:
    actions = [lambda: read_graph(path), lambda: pd.read_csv(path, sep=" ", header=None)]
    # The first round loads compiled code and fills the file cache.
    rounds = [[_seconds_of(action) for action in actions] for _ in range(_REPEATS + 1)][1:]
    ours, theirs = map(statistics.median, zip(*rounds, strict=True))
    tracemalloc.start()
    read_graph(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return Measurement(ours, theirs, peak)


def _measure_random(name: str, n_edges: int) -> Measurement:
    """Edges in random order, ten for each vertex."""
    ends = np.random.default_rng(0).integers(0, n_edges // 10, (n_edges, 2))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.txt")
        pd.DataFrame(_SPELLINGS[name].spell(ends)).to_csv(path, sep=" ", header=False, index=False)
        result = _measure(path)
    print(
        f"{name:10} {n_edges:>10,} edges: {result.seconds:.3f} s, read_csv {result.pandas_seconds:.3f} s, "
        f"{result.peak_bytes / n_edges:.0f} bytes an edge at the peak",
        flush=True,
    )
    return result


def reading(_: Peers, targets: Targets) -> None:
    for name, (_spell, n_edges, max_ratio) in _SPELLINGS.items():
        small, large = _measure_random(name, n_edges // 10), _measure_random(name, n_edges)
        targets.at_most(f"{name}, time over read_csv", large.seconds / large.pandas_seconds, max_ratio)
        targets.at_most(f"{name}, time for ten times the edges", large.seconds / small.seconds, _MAX_GROWTH)
        targets.at_most(f"{name}, memory for that", large.peak_bytes / small.peak_bytes, _MAX_GROWTH)

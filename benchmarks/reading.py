"""Reading numeric edge lists into a Graph, against pandas.read_csv on the same files.

Run as ``python -m benchmarks.reading``. It exits with 1 if a target is missed.
"""

import argparse
import statistics
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from maple_explore.files.reading import read_graph

MAX_RATIO = 1.5
MAX_GROWTH = 15.0
REPEATS = 5


class Measurement(NamedTuple):
    seconds: float
    pandas_seconds: float
    peak_bytes: int


def write_edges(path: Path, n_edges: int, spread: int) -> None:
    """Write edges in random order, ten for each vertex, with ids that are multiples of ``spread``."""
    ends = np.random.default_rng(0).integers(0, n_edges // 10, (n_edges, 2)) * spread
    pd.DataFrame(ends).to_csv(path, sep=" ", header=False, index=False)


def seconds_of(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def measure(path: Path) -> Measurement:
    actions = [lambda: read_graph(path), lambda: pd.read_csv(path, sep=" ", header=None)]
    # The first round loads compiled code and fills the file cache.
    rounds = [[seconds_of(action) for action in actions] for _ in range(REPEATS + 1)][1:]
    ours, theirs = map(statistics.median, zip(*rounds, strict=True))
    tracemalloc.start()
    read_graph(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return Measurement(ours, theirs, peak)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edges", type=int, default=10_000_000, help="edges in the larger file")
    parser.add_argument("--spread", type=int, default=1, help="multiply the ids, to make them sparse")
    arguments = parser.parse_args()
    results = []
    print(f"{'edges':>12} {'read_graph':>11} {'read_csv':>9} {'ratio':>6} {'peak bytes an edge':>19}")
    with tempfile.TemporaryDirectory() as folder:
        for n_edges in (arguments.edges // 10, arguments.edges):
            path = Path(folder, "edges.txt")
            write_edges(path, n_edges, arguments.spread)
            result = measure(path)
            results.append(result)
            print(
                f"{n_edges:>12,} {result.seconds:>9.3f} s {result.pandas_seconds:>7.3f} s "
                f"{result.seconds / result.pandas_seconds:>6.2f} {result.peak_bytes / n_edges:>19.1f}"
            )
    small, large = results
    checks = [
        ("time over read_csv", large.seconds / large.pandas_seconds, MAX_RATIO),
        ("growth of time for ten times the edges", large.seconds / small.seconds, MAX_GROWTH),
        ("growth of memory for ten times the edges", large.peak_bytes / small.peak_bytes, MAX_GROWTH),
    ]
    for name, value, target in checks:
        print(f"{name}: {value:.2f} ({'within' if value <= target else 'MISSES'} the target of {target})")
    return int(any(value > target for _, value, target in checks))


if __name__ == "__main__":
    sys.exit(main())

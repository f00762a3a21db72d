"""The package in a process of its own: an earlier release, or this one compiled for another processor."""

import json
import math
import os
import subprocess
import sys
import weakref
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.common import REPEATS, Row, graph_path

_LONG_PAIR = 20  # seconds; two runs that take longer together are not repeated

# It uses only names that every release has.
_SERVE = """
import functools, json, sys, time
import maple_explore as mx

read = functools.cache(mx.read_graph)
mx.solve(mx.datasets.gnp(70, 0.7), 2, progress=False)
print(flush=True)
for line in sys.stdin:
    counts, path, k, options = json.loads(line)
    graph, started = read(path), time.perf_counter()
    if counts:
        count = sum(mx.count_kplexes(graph, k, progress=False, **options).values())
        print(json.dumps([count, count, time.perf_counter() - started]), flush=True)
    else:
        result = mx.solve(graph, k, progress=False, **options)
        assert mx.is_kplex(graph, result.vertices, k)
        print(json.dumps([result.size, result.upper_bound, result.seconds]), flush=True)
"""


class Bounds(NamedTuple):
    lower: int
    upper: int
    seconds: float


class Process:
    """It waits between two calls, so that it can take turns with another."""

    def __init__(self, folder: Path, **environment: str) -> None:
        self._folder = folder
        self._child = subprocess.Popen(
            [sys.executable, "-c", _SERVE],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            cwd=folder,
            env=os.environ | {"PYTHONPATH": str(folder)} | environment,
        )
        weakref.finalize(self, self._child.kill)
        assert self._child.stdout
        self._child.stdout.readline()  # so that nothing is timed while it compiles

    def bounds(self, row: Row, **options: Any) -> Bounds:
        """Of the row's size, or of its count if it has one. They must agree with the row."""
        requests, answers, counts = self._child.stdin, self._child.stdout, "count" in row
        assert requests and answers
        options = {"min_size": int(row["min_size"])} if counts else options
        request = [counts, str(graph_path(row["graph"]).resolve()), int(row["k"]), options]
        print(json.dumps(request), file=requests, flush=True)
        if not (answer := answers.readline()):
            raise SystemExit(f"The package in {self._folder} failed on {row['graph']}, k={row['k']}.")
        bounds, optimum = Bounds(*json.loads(answer)), row.get("count") or row.get("size")
        known = optimum or row.get("at_least") or row["best_known"]
        if bounds.upper < int(known) or (optimum and bounds.lower > int(optimum)):
            raise SystemExit(f"Wrong answer from {self._folder} on {row['graph']}, k={row['k']}: {bounds}.")
        return bounds

    def seconds(self, row: Row, **options: Any) -> float:
        """Infinite if there was no proof."""
        bounds = self.bounds(row, **options)
        return bounds.seconds if bounds.lower == bounds.upper else math.inf


def in_turns(first: Callable[[], float], second: Callable[[], float]) -> tuple[float, float]:
    """The least time of each. They take turns, since a machine's speed drifts."""
    pairs = [(first(), second())]
    while len(pairs) < REPEATS and sum(pairs[0]) < _LONG_PAIR:
        pairs.append((first(), second()))
    firsts, seconds = zip(*pairs, strict=True)
    return min(firsts), min(seconds)

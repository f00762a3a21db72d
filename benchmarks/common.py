"""The public instances, and the reporting of targets."""

import csv
import math
import os
import statistics
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import maple_explore as mx
from maple_explore.graphs import Graph

DATA = (
    Path(os.environ.get("MAPLE_EXPLORE_TEST_DATA", Path(__file__).resolve().parents[2] / "shared")) / "graphs"
)
HARD, DENSE = DATA.parent / "hard", DATA.parent / "dense"
REPEATS = 3
_SHORT_RUN = 0.5  # seconds; a longer one varies too little to be worth repeating
CHECKOUT = Path(__file__).resolve().parents[1]

Row = dict[str, str]


class Targets:
    """Prints each measure beside its target, and remembers those that were missed."""

    def __init__(self) -> None:
        self.missed: list[str] = []

    def at_most(self, name: str, value: float, target: float) -> None:
        self._report(name, value, f"<= {target}", value <= target)

    def at_least(self, name: str, value: float, target: float) -> None:
        self._report(name, value, f">= {target}", value >= target)

    def _report(self, name: str, value: float, target: str, is_met: bool) -> None:
        print(f"{name}: {value:.3g} (target {target}){'' if is_met else '  MISSED'}", flush=True)
        if not is_met:
            self.missed.append(name)


def rows(name: str, folder: Path = DATA) -> list[Row]:
    with open(folder / name, newline="") as file:
        return list(csv.DictReader(file))


def instances_of(name: str) -> list[Row]:
    return [row for row in rows("instances.csv", HARD) if row["set"] == name]


def graph_path(name: str) -> Path:
    paths = [folder / f"{name}.mtx.gz" for folder in (DATA, HARD, DENSE)]
    return next((path for path in paths if path.exists()), paths[0])


@cache
def public_graph(name: str) -> Graph:
    return mx.read_graph(graph_path(name))


def median(measure: Callable[[], float]) -> float:
    """The median of a few measurements, or the first alone if it is slow or infinite."""
    started = time.perf_counter()
    first = measure()
    if first == math.inf or time.perf_counter() - started > _SHORT_RUN:
        return first
    return statistics.median([first, *(measure() for _ in range(REPEATS - 1))])


def solve_seconds(graph: Graph, k: int, size: int | None = None, **options: Any) -> float:
    """The median time of solving, with every answer checked."""

    def measure() -> float:
        result = mx.solve(graph, k, progress=False, **options)
        if (
            not result.optimal
            or size not in (None, result.size)
            or not mx.is_kplex(graph, result.vertices, k)
        ):
            raise SystemExit(f"Wrong answer: expected size {size}, got {result}.")
        return result.seconds

    return median(measure)

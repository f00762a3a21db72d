"""The public instances, and the reporting of targets."""

import csv
import os
import statistics
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import maple_explore as mx
from maple_explore.graphs import Graph

DATA = (
    Path(os.environ.get("MAPLE_EXPLORE_TEST_DATA", Path(__file__).resolve().parents[2] / "shared")) / "graphs"
)
REPEATS = 3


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


def rows(name: str) -> list[dict[str, str]]:
    with open(DATA / name, newline="") as file:
        return list(csv.DictReader(file))


@cache
def public_graph(name: str) -> Graph:
    return mx.read_graph(DATA / f"{name}.mtx.gz")


def median(measure: Callable[[], float]) -> float:
    return statistics.median(measure() for _ in range(REPEATS))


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

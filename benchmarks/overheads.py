"""Threads, tracing, reading and start-up."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import maple_explore as mx
from benchmarks.common import CHECKOUT, Targets, median, public_graph, solve_seconds
from benchmarks.peers import Peers
from maple_explore.graphs import generators
from maple_explore.tracing.trace import Trace

# No speed instance takes `fast` a second, so these are harder ones on the same graphs.
_LONG = [("brock200_2", 4), ("p_hat300-1", 6), ("brock200_3", 3), ("p_hat700-1", 3)]
_TRACED = [
    ("johnson8-4-4", 6, "fast"),
    ("johnson8-4-4", 2, "maple"),
    ("brock200_2", 2, "fast"),
    ("socfb-Duke14", 2, "fast"),
    ("socfb-Duke14", 20, "fast"),
    ("soc-slashdot", 5, "fast"),
    ("tech-WHOIS", 5, "maple"),
]
_SMALL_SOLVE = "import maple_explore as mx; mx.solve(mx.datasets.example('first-tree'), 2)"
_COLD_START = """
import time
started = time.perf_counter()
import maple_explore as mx
mx.trace(mx.datasets.example("first-tree"), 2)
traced = time.perf_counter()
mx.course.prepare()
print(traced - started, time.perf_counter() - traced)
"""


def threads(_: Peers, targets: Targets) -> None:
    instances = [(name, public_graph(name), k) for name, k in _LONG]
    for name, graph, k in [*instances, ("mesh", generators.stencil_mesh((44, 45, 45)), 5)]:
        one = solve_seconds(graph, k)
        targets.at_least(
            f"two threads on {name}, k={k} ({one:.1f} s)", one / solve_seconds(graph, k, threads=2), 1.6
        )


def _tracing_one(name: str, k: int, method: str, targets: Targets) -> None:
    def record() -> Trace:
        return mx.trace(public_graph(name), k, method=method, max_events=10**9, progress=False)

    def pair() -> float:  # back to back, so that a drift of the machine's speed cancels
        return (
            record().result.seconds / mx.solve(public_graph(name), k, method=method, progress=False).seconds
        )

    ratio = median(pair)
    events = record().array
    targets.at_most(f"tracing {method} on {name}, k={k} ({len(events):,} events)", ratio, 1.5)
    targets.at_most("  bytes an event", events.nbytes / len(events), 32)


def tracing(_: Peers, targets: Targets) -> None:
    for instance in _TRACED:
        _tracing_one(*instance, targets)


def _process_seconds(code: str, **environment: str) -> float:
    started = time.perf_counter()
    subprocess.run(
        [sys.executable, "-c", code], check=True, capture_output=True, env=os.environ | environment
    )
    return time.perf_counter() - started


def _cold_start(package: Path, cache: str) -> list[float]:
    """The seconds of a first trace, and then of the rest of `prepare`."""
    environment = os.environ | {"NUMBA_CACHE_DIR": cache, "PYTHONPATH": str(package)}
    done = subprocess.run(
        [sys.executable, "-c", _COLD_START], check=True, capture_output=True, cwd=package, env=environment
    )
    return list(map(float, done.stdout.split()))


def start_up(peers: Peers, targets: Targets) -> None:
    with tempfile.TemporaryDirectory() as cache:
        ours = _cold_start(CHECKOUT, cache)
        warm = median(lambda: _process_seconds(_SMALL_SOLVE, NUMBA_CACHE_DIR=cache))
    print(f"cold: the first trace takes {ours[0]:.1f} s, and the rest of prepare() {ours[1]:.1f} s")
    if peers.release:
        with tempfile.TemporaryDirectory() as cache:
            theirs = _cold_start(peers.release, cache)
        for name, now, then in zip(("first trace", "rest of prepare()"), ours, theirs, strict=True):
            targets.at_most(f"{name} over the release's {then:.1f} s", now / then, 0.5)
    numba = median(lambda: _process_seconds("import numba"))
    targets.at_most(f"import and solve ({warm:.2f} s) over importing numba", warm / numba, 3)

"""Folding, forecasts and the bounds of stopped runs."""

import math
import multiprocessing
import resource
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import geometric_mean, mean, median

import maple_explore as mx
from benchmarks.common import CHECKOUT, REPEATS, Targets, instances_of, public_graph
from benchmarks.peers import Peers
from maple_explore.graphs import Graph

# For the paper's methods: instances that take them between a third of a second and a few.
_PAPERS = (
    ("johnson8-4-4", 2, "maple"),
    ("brock200_2", 2, "maple"),
    ("p_hat300-1", 4, "maple"),
    ("hamming6-2", 2, "maple-nbd"),
    ("soc-slashdot", 2, "maple-ngr"),
    ("brock200_2", 2, "maple-com"),
    ("johnson8-4-4", 2, "maple-hyb"),
    ("wiki-Vote", 2, "maple-nbd"),
)
_LONG_RUN = ("DSJC500_5", 4, 600)  # graph, k and seconds
_BOUND_SECONDS = 10


def _instances(name: str) -> Iterator[tuple[str, Graph, int, int]]:
    for row in instances_of(name):
        yield row["graph"], public_graph(row["graph"]), int(row["k"]), int(row["at_least"])


def _timed(call: Callable[[], object]) -> float:
    started = time.perf_counter()
    call()
    return time.perf_counter() - started


def folding(_: Peers, targets: Targets) -> None:
    ratios = []
    for name, graph, k, _size in _instances("search"):
        times = []
        for _repeat in range(REPEATS):  # in turns, and the least of each, since a machine's speed drifts
            started = time.perf_counter()
            solved = mx.solve(graph, k, progress=False)
            between = time.perf_counter()
            folded = mx.trace(graph, k, fold=True, progress=False)
            times.append((between - started, time.perf_counter() - between))
            if folded.result.stats != solved.stats:
                raise SystemExit(f"Folding changes the search of {name} at k = {k}.")
        plain, with_folds = map(min, zip(*times, strict=True))
        ratios.append(with_folds / plain)
        print(f"{name:14} {k:2} {plain:7.3f} s, folded {ratios[-1]:.2f}", flush=True)
    targets.at_most("fold=True over solve, geometric mean", geometric_mean(ratios), 1.15)
    targets.at_most("fold=True over solve, worst", max(ratios), 1.15)


def forecasts(_: Peers, targets: Targets) -> None:
    close, held, widths = [], [], []
    for name, k, method in [*((name, k, "fast") for name, _g, k, _size in _instances("search")), *_PAPERS]:
        graph = public_graph(name)
        result = mx.solve(graph, k, method=method, progress=False)
        print(f"\n{name:14} {k:2} {method:9} {result.seconds:6.2f} s", end="")
        for _repeat in range(REPEATS):  # each counts, since the sample depends on the clock
            forecast = mx.forecast(graph, k, method=method, seconds=max(result.seconds / 10, 0.1))
            if forecast.exact:  # which would flatter the score
                print("  exact", end="")
                continue
            ratios = forecast.nodes / result.stats.nodes, forecast.seconds / result.seconds
            (few, many), (soon, late) = forecast.nodes_interval, forecast.seconds_interval
            close.append(all(0.5 <= ratio <= 2 for ratio in ratios))
            held.append(few <= result.stats.nodes <= many and soon <= result.seconds <= late < math.inf)
            widths.append(late / soon)
            print(f"  nodes {ratios[0]:.2f}, time {ratios[1]:.2f}{'' if held[-1] else ' (outside)'}", end="")
    print(f"\nThe interval of the time spans a factor of {median(widths):.2g}, in the median.")
    targets.at_least("share with nodes and time within a factor of 2", mean(close), 0.8)
    targets.at_least("share with both inside their intervals", mean(held), 0.8)


def bounds(_: Peers, targets: Targets) -> None:
    ratios, above, short = [], 0, 0
    for name, graph, k, at_least in _instances("frontier"):
        result = mx.solve(graph, k, time_limit=_BOUND_SECONDS, progress=False)
        ratios.append(result.upper_bound / result.size)
        above += result.upper_bound > result.community_degeneracy + 2 * k
        short += result.size < at_least or not mx.is_kplex(graph, result.vertices, k)
        print(f"{name:14} {k:2} {result.size}..{result.upper_bound} in {result.seconds:.1f} s", flush=True)
    targets.at_most("upper bound over size, geometric mean", geometric_mean(ratios), 1.6)
    targets.at_most("bounds above cd + 2k", above, 0)
    targets.at_most("sizes below the best known", short, 0)


def _peak_megabytes(path: Path | None) -> float:
    """Of a process that solves for a moment, whose memory would not grow, or folds the long run."""
    name, k, seconds = _LONG_RUN
    if path is None:
        mx.solve(public_graph(name), k, time_limit=5, progress=False)
    else:
        # Ctrl-C, since half of a run with a time limit would go to its bound.
        signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background jobs ignore it
        threading.Timer(seconds, signal.raise_signal, [signal.SIGINT]).start()
        mx.trace(public_graph(name), k, fold=True, progress=False).save(path)
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def long_run(_: Peers, targets: Targets) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        path, spawn = Path(scratch, "long.trace"), multiprocessing.get_context("spawn")
        with ProcessPoolExecutor(1, spawn, max_tasks_per_child=1) as pool:
            plain, folded = pool.map(_peak_megabytes, [None, path])
        targets.at_most("ten minutes folded, MB more than solve", folded - plain, 500)
        targets.at_most("its file, MB", path.stat().st_size / 1e6, 20)
        open_folds(mx.load_trace(path), targets)
        in_jupyterlab = [sys.executable, "-m", "benchmarks.watching", "--trace", str(path)]
        if subprocess.run(in_jupyterlab, cwd=CHECKOUT).returncode:
            targets.missed.append("opening its folds in JupyterLab")


def open_folds(trace: mx.Trace, targets: Targets) -> None:
    folds = trace.nodes.query("folded").subtree_size
    print(f"{trace.result.stats.nodes:,} nodes, {len(folds):,} folds, {len(trace):,} events", flush=True)
    chosen = [*folds.sample(20, random_state=0).index, *folds.nlargest(20).index]
    slowest = max(_timed(partial(trace.expand, node)) for node in chosen)
    targets.at_most("opening the slowest of 20 random and the 20 largest folds, s", slowest, 0.3)

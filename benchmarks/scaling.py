"""Generated graphs of ten and a hundred million edges."""

import math
import multiprocessing
import re
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import maple_explore as mx
from benchmarks.common import Targets, solve_seconds
from benchmarks.peers import Peers
from maple_explore.graphs import Graph, generators

_KPEX_TIMEOUT = 20
# Each takes k and a scale; scale 1 gives about ten million edges. The power-law background has
# degeneracy 46 at scale 1 and 77 at scale 10, so a planted k-plex of 100 stands out,
# one of 40 lies inside its dense part, and one of 15 is hidden in the bulk of the graph.
_FAMILIES: dict[str, Callable[[int, int], Graph]] = {
    "planted 100": lambda k, scale: generators.planted_kplex(1_000_000 * scale, 20, 100, k),
    "planted 40": lambda k, scale: generators.planted_kplex(1_000_000 * scale, 20, 40, k),
    "planted 15": lambda k, scale: generators.planted_kplex(1_000_000 * scale, 20, 15, k),
    "geometric": lambda k, scale: generators.random_geometric(1_000_000 * scale, 20),
    "mesh": lambda k, scale: generators.stencil_mesh((44, 45, 45 * scale)),
}
_GROWN = ("planted 100", "planted 40", "geometric")


class _Measured(NamedTuple):
    seconds: float
    size: int
    edges: int
    peak_bytes: int


def _measure(family: str, k: int, scale: int, peers: Peers | None) -> _Measured:
    graph = _FAMILIES[family](k, scale)
    size = mx.solve(graph, k, progress=False).size
    seconds = solve_seconds(graph, k, size)
    (kilobytes,) = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    if peers:
        peers.load(graph)
    return _Measured(seconds, size, graph.n_edges, 1024 * int(kilobytes))


def _in_new_process(family: str, k: int, scale: int, peers: Peers | None = None) -> _Measured:
    """So that the peak is that of this graph alone: the interpreter, generating and solving."""
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        measured = pool.submit(_measure, family, k, scale, peers).result()
    print(f"{family}, k={k}: {measured.edges:,} edges, size {measured.size}, {measured.seconds:.3f} s")
    return measured


def large_graphs(peers: Peers, targets: Targets) -> None:
    for family in _FAMILIES:
        for k in (2, 5):
            small = _in_new_process(family, k, 1, peers)
            targets.at_most("  peak bytes an edge", small.peak_bytes / small.edges, 80)
            if "kPEX" in peers:
                theirs = peers.seconds("kPEX", [k], small.size, _KPEX_TIMEOUT)
                name = (
                    "  over kPEX"
                    if theirs < math.inf
                    else f"  over the {_KPEX_TIMEOUT} s in which kPEX did not end"
                )
                targets.at_most(name, small.seconds / min(theirs, _KPEX_TIMEOUT), 1)
            if family in _GROWN:
                large = _in_new_process(family, k, 10)
                targets.at_most("  growth in time", large.seconds / small.seconds, 15)
                targets.at_most("  peak GB", large.peak_bytes / 1e9, 24)

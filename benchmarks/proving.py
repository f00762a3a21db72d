"""What checking a proof costs, beside finding it."""

import subprocess
import sys
import time

import maple_explore as mx
from benchmarks.common import Targets, median, public_graph, solve_seconds
from benchmarks.peers import Peers
from maple_explore.graphs import Graph

# Dense graphs with long searches, a clique problem, and social networks where pruning is most of the work.
INSTANCES = (
    ("brock200_2", 3, "fast"),
    ("keller4", 5, "fast"),
    ("johnson8-4-4", 6, "fast"),
    ("p_hat700-1", 2, "fast"),
    ("blogcatalog", 5, "fast"),
    ("brock200_1", 1, "fast"),
    ("Harvard1", 10, "fast"),
    ("UPenn7", 3, "fast"),
    ("soc-slashdot", 2, "maple"),
    ("socfb-MIT", 2, "maple-com"),
)
_LARGE_PROOF = """
import resource, sys
import maple_explore as mx
from benchmarks.common import public_graph
proof = mx.trace(public_graph("brock200_2"), 4, fold=True, progress=False).verify(progress=False)
unit = 1 if sys.platform == "darwin" else 1024
print(proof.nodes, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit)
"""


def _verify_seconds(trace: mx.Trace, threads: int = 1) -> float:
    def measure() -> float:
        started = time.perf_counter()
        trace.verify(threads=threads, progress=False)
        return time.perf_counter() - started

    return median(measure)


def _ratio(name: str, graph: Graph, k: int, method: str) -> float:
    trace = mx.trace(graph, k, method=method, fold=True, progress=False)
    searching, checking = solve_seconds(graph, k, method=method), _verify_seconds(trace)
    print(f"{name}, k={k}, {method}: search {searching:.3f} s, verify {checking:.3f} s", flush=True)
    return checking / searching


def proving(peers: Peers, targets: Targets) -> None:
    """`verify` on folded traces, which includes searching each fold again."""
    mx.trace(mx.datasets.example("kite"), 2).verify()
    ratios = [_ratio(name, public_graph(name), k, method) for name, k, method in INSTANCES]
    ratios.append(_ratio("geometric, 4 million edges", mx.datasets.random_geometric(400_000, 20), 2, "fast"))
    targets.at_most("verify over the search, worst", max(ratios), 10)

    trace = mx.trace(public_graph("brock200_3"), 2, fold=True, progress=False)
    gain = _verify_seconds(trace) / _verify_seconds(trace, threads=2)
    print(f"brock200_3, k=2: two threads verify {gain:.2f} times as fast as one")

    child = subprocess.run([sys.executable, "-c", _LARGE_PROOF], capture_output=True, text=True, check=True)
    nodes, peak = map(int, child.stdout.split())
    targets.at_most(f"GB to record and prove brock200_2, k=4 ({nodes:,} nodes)", peak / 1e9, 1)

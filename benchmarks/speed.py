"""One thread against the C++ solvers, and the paper's method on real graphs."""

import math
from dataclasses import replace
from statistics import geometric_mean

from benchmarks.common import Targets, public_graph, rows, solve_seconds
from benchmarks.peers import Peers
from maple_explore.graphs import Graph
from maple_explore.solver.api import solve
from maple_explore.solver.method import Method

_CUT_OFF = 1.0  # seconds
_SOLVERS = ("kPEX", "Maple", "Maple_com")
_PAPER_INSTANCES = {"tech-WHOIS": (2, 5, 10, 15, 20), "soc-slashdot": (2, 5, 10, 20)}


def against_peers(peers: Peers, targets: Targets) -> None:
    names = [name for name in _SOLVERS if name in peers]
    over_kpex: dict[str, list[float]] = {"real": [], "dense": []}
    over_best = []
    print(f"{'graph':18} {'k':>2} {'fast':>8}", *(f"{name:>9} {'ratio':>6}" for name in names))
    for row in rows("benchmark.csv"):
        graph, k, size = public_graph(row["graph"]), int(row["k"]), int(row["size"])
        ours, theirs = solve_seconds(graph, k, size), dict[str, float]()
        for name in names:
            # A peer that is well behind another cannot be the best, so it is not waited for.
            theirs[name] = peers.seconds(
                name, graph, k, size, min([600, *(1.5 * t + 0.2 for t in theirs.values())])
            )
        cells = [
            f"{t:9.4f} {ours / t:6.3f}" if t < math.inf else f"{'slower':>9} {'':6}" for t in theirs.values()
        ]
        print(f"{row['graph']:18} {k:2} {ours:8.4f}", *cells, flush=True)
        if "kPEX" in theirs:
            over_kpex[row["kind"]].append(ours / theirs["kPEX"])
            over_best.append(ours / min(theirs.values()))
    if over_best:
        everything = over_kpex["real"] + over_kpex["dense"]
        targets.at_most("over kPEX, geometric mean", geometric_mean(everything), 0.6)
        targets.at_most("over kPEX, real graphs", geometric_mean(over_kpex["real"]), 0.8)
        targets.at_most("over kPEX, worst instance", max(everything), 2)
        targets.at_most("over the best peer, geometric mean", geometric_mean(over_best), 0.8)


def papers_method(_: Peers, targets: Targets) -> None:
    optima = {(row["graph"], int(row["k"])): row["size"] for row in rows("optima.csv")}
    for name, ks in _PAPER_INSTANCES.items():
        for k in ks:
            seconds = solve_seconds(public_graph(name), k, int(optima[name, k]), method="maple")
            targets.at_most(f"maple on {name}, k={k}, seconds", seconds, 60)


def choices(_: Peers, __: Targets) -> None:
    """What each of the settings of `fast` is worth. A run is cut off, so a ratio may be an underestimate."""
    fast = Method()
    variants = [replace(fast, anchors="edge"), replace(fast, branching="pivot")]
    variants += [fast.with_rules(rule) for rule in ("second-order-edge", "low-degree")]
    variants += [fast.without(rule) for rule in ("weighted-bound", "lookahead", "local-search", "truss")]
    variants += [fast.without(rule) for rule in ("higher-order-edge", "colour-bound", "group-lookahead")]
    variants += [fast.without("symmetry")]
    instances = [(public_graph(row["graph"]), int(row["k"])) for row in rows("benchmark.csv")]

    def seconds(graph: Graph, k: int, method: Method) -> float:
        return solve(graph, k, method=method, time_limit=_CUT_OFF, progress=False).seconds

    usual = [solve_seconds(graph, k) for graph, k in instances]
    for variant in variants:
        ratios = [seconds(graph, k, variant) / t for (graph, k), t in zip(instances, usual, strict=True)]
        print(
            f"{variant.name}: {geometric_mean(ratios):.2f} times as long; worst {max(ratios):.1f}", flush=True
        )

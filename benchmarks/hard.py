"""The sets of harder instances, each against the best solver for it."""

import math
from statistics import geometric_mean

import maple_explore as mx
from benchmarks.common import Row, Targets, instances_of, median, public_graph
from benchmarks.peers import Peers
from benchmarks.release import over_release

_PEER_SECONDS = 10  # a peer that is stopped counts as having taken this long


def checked(row: Row, time_limit: float) -> mx.Result:
    graph, k = public_graph(row["graph"]), int(row["k"])
    result = mx.solve(graph, k, time_limit=time_limit, progress=False)
    agrees = int(row["at_least"]) <= result.upper_bound and result.size <= int(row["size"] or result.size)
    if not agrees or not mx.is_kplex(graph, result.vertices, k):
        raise SystemExit(f"Wrong answer on {row['graph']}, k={k}: {result}.")
    return result


def timed(row: Row, time_limit: float) -> tuple[float, int]:
    """Print one line, without ending it. Return the time, infinite if there was no proof, and the size."""
    results = []

    def measure() -> float:
        results.append(result := checked(row, time_limit))
        return result.seconds if result.optimal else math.inf

    seconds, result = median(measure), results[0]
    outcome = f"{seconds:8.4f} s" if result.optimal else f"bound {result.upper_bound:4}"
    print(f"{row['graph']:15} k={row['k']:2} size {result.size:3} {outcome}", end="", flush=True)
    return seconds, result.size


def over_peer(name: str, row: Row, ours: float, peers: Peers, limit: float = _PEER_SECONDS) -> float:
    if ours == math.inf:
        return ours
    theirs = peers.seconds(name, public_graph(row["graph"]), int(row["k"]), int(row["size"]), limit)
    ratio = ours / (limit if theirs == math.inf else theirs)
    shown = f"over {limit} s, ratio under" if theirs == math.inf else f"{theirs:8.4f} s, ratio"
    print(f"  {name} {shown} {ratio:.3f}", end="")
    return ratio


def report_times(instances: list[Row], time_limit: float) -> None:
    for row in instances:
        timed(row, time_limit)
        print()


def _race(name: str, peer: str, peers: Peers) -> tuple[list[float], list[float]]:
    """Our times on a set, and their ratios to a peer's if it is there."""
    times, ratios = [], []
    for row in instances_of(name):
        times.append(timed(row, 10)[0])
        if peer in peers:
            ratios.append(over_peer(peer, row, times[-1], peers))
        print()
    return times, ratios


def cliques(peers: Peers, targets: Targets) -> None:
    times, ratios = _race("cliques", "MC-BRB", peers)
    targets.at_most("cliques, longest proof, seconds", max(times), 10)
    if ratios:
        targets.at_most("cliques over MC-BRB, geometric mean", geometric_mean(ratios), 1.5)


def pruning(peers: Peers, targets: Targets) -> None:
    _, ratios = _race("pruning", "kPEX", peers)
    if ratios:
        targets.at_most("pruning over kPEX, geometric mean", geometric_mean(ratios), 0.4)
        targets.at_most("pruning over kPEX, worst instance", max(ratios), 1)


def small(_: Peers, targets: Targets) -> None:
    proved = 0
    for row in instances_of("small"):
        proved += timed(row, 10)[0] < math.inf
        print()
    targets.at_least("small answers proved in 10 s", proved, 5)


def search(peers: Peers, targets: Targets) -> None:
    if peers.release is None:
        report_times(instances_of("search"), 60)
    else:
        ratios = over_release(instances_of("search"), peers)
        targets.at_most("search over the release, geometric mean", geometric_mean(ratios), 0.7)
        targets.at_most("search over the release, worst instance", max(ratios), 1.2)


def frontier(peers: Peers, targets: Targets) -> None:
    proved, behind, ratios = 0, 0, []
    for row in instances_of("frontier"):
        ours, size = timed(row, 12)
        proved, behind = proved + (ours < math.inf), behind + (size < int(row["at_least"]))
        if row["best_peer"] == "RelaxPUB" and "RelaxPUB" in peers:
            ratios.append(over_peer("RelaxPUB", row, ours, peers))
        print()
    targets.at_least("frontier instances proved in 12 s", proved, 5)
    targets.at_most("frontier instances below the best known size", behind, 0)
    if ratios:
        targets.at_most("frontier over RelaxPUB, where it has a proof", max(ratios), 1)

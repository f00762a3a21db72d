"""The best sizes in print for dense graphs, and the upper bounds, within a short time limit."""

from statistics import geometric_mean

import maple_explore as mx
from benchmarks.common import DENSE, Targets, public_graph, rows
from benchmarks.peers import Peers
from benchmarks.process import Process

_SECONDS = 3  # as in the peer's arguments
_PEER_TIMEOUT = 30


def records(peers: Peers, targets: Targets) -> None:
    instances = rows("records.csv", DENSE)
    release = peers.release and Process(peers.release)
    reached, reached_by_peer, ratios = 0, 0, []
    for row in instances:
        graph, k, best_known = public_graph(row["graph"]), int(row["k"]), int(row["best_known"])
        result = mx.solve(graph, k, time_limit=_SECONDS, threads=1, progress=False)
        if result.upper_bound < best_known or not mx.is_kplex(graph, result.vertices, k):
            raise SystemExit(f"Wrong answer on {row['graph']}, k={k}: {result}.")
        reached += result.size >= best_known
        line = f"{row['graph']:15} k={k} size {result.size:3} of {best_known:3}, bound {result.upper_bound:3}"
        if release:
            before = release.bounds(row, time_limit=_SECONDS).upper
            ratios.append(result.upper_bound / before)
            line += f", the release's {before:3}"
        if "Nukplex" in peers:
            theirs = peers.size("Nukplex", graph, k, best_known, _PEER_TIMEOUT)
            reached_by_peer += theirs >= best_known
            line += f", NuKPlex's size {theirs:3}"
        print(line, flush=True)
    targets.at_least(f"best known sizes reached in {_SECONDS} s, of {len(instances)}", reached, 32)
    if "Nukplex" in peers:
        targets.at_least("the same, against NuKPlex's count", reached, reached_by_peer)
    if ratios:
        targets.at_most("upper bounds over the release's, geometric mean", geometric_mean(ratios), 1)
        targets.at_most("upper bounds over the release's, worst instance", max(ratios), 1)

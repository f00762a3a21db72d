"""Counting the maximal k-plexes, and the k-plex number of every vertex."""

import random
import statistics
import time
from collections.abc import Callable
from functools import partial

import maple_explore as mx
from benchmarks.common import HARD, Targets, median, public_graph, rows
from benchmarks.peers import Peers

_PEER_TIMEOUT = 300
_SAMPLED_VERTICES = 100


def _seconds(call: Callable[[], object]) -> float:
    started = time.perf_counter()
    call()
    return time.perf_counter() - started


def _counting_seconds(row: dict[str, str], threads: int) -> float:
    graph, k, min_size = public_graph(row["graph"]), int(row["k"]), int(row["min_size"])
    mx.count_kplexes(graph, k, graph.n_vertices)  # loads the kernels

    def count() -> None:
        found = sum(mx.count_kplexes(graph, k, min_size, threads=threads, progress=False).values())
        if found != int(row["count"]):
            raise SystemExit(f"Wrong count on {row['graph']}: expected {row['count']}, got {found}.")

    return median(partial(_seconds, count))


def listing(peers: Peers, targets: Targets) -> None:
    ratios, speed_ups = [], []
    for row in rows("listing.csv", HARD):
        alone, paired = _counting_seconds(row, 1), _counting_seconds(row, 2)
        speed_ups.append(alone / paired)
        line = f"{row['graph']}, k = {row['k']}, min_size = {row['min_size']}: {alone:.2f} s"
        line += f", two threads {paired:.2f} s"
        if "PlexEnum" in peers:
            peers.load(public_graph(row["graph"]))
            question = [int(row["k"]), int(row["min_size"])]
            theirs = peers.seconds("PlexEnum", question, int(row["count"]), _PEER_TIMEOUT)
            ratios.append(alone / min(theirs, _PEER_TIMEOUT))
            line += f", PlexEnum {theirs:.2f} s"
        print(line, flush=True)
    if ratios:
        targets.at_most("counting over PlexEnum, geometric mean", statistics.geometric_mean(ratios), 0.8)
        targets.at_most("counting over PlexEnum, worst", max(ratios), 1.5)
    targets.at_least("counting, speed-up of two threads", statistics.geometric_mean(speed_ups), 1.6)


def numbers(peers: Peers, targets: Targets) -> None:
    graph, k = public_graph("ca-AstroPh"), 2
    expected = mx.kplex_numbers(graph, k, progress=False)
    together = median(partial(_seconds, partial(mx.kplex_numbers, graph, k, progress=False)))

    def ask(vertex: int) -> None:
        size = mx.solve(graph, k, containing=[vertex], progress=False).size
        if size != expected[vertex]:
            raise SystemExit(f"Vertex {vertex} has k-plex number {expected[vertex]}, but solve gives {size}.")

    sample = random.Random(0).sample(list(graph.labels), _SAMPLED_VERTICES)
    ask(sample[0])  # loads the kernels
    apart = graph.n_vertices * statistics.mean(_seconds(partial(ask, vertex)) for vertex in sample)
    print(f"ca-AstroPh, k = 2: kplex_numbers {together:.2f} s, a solve for each vertex about {apart:.0f} s")
    targets.at_most("kplex_numbers over a solve for each vertex", together / apart, 0.05)

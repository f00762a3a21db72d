"""This checkout against an earlier release, on every set of instances."""

import math
from functools import partial
from statistics import geometric_mean

from benchmarks.common import CHECKOUT, HARD, Row, Targets, instances_of, rows
from benchmarks.peers import Peers
from benchmarks.process import Process, in_turns

_PATIENCE = 5  # seconds, for the sets that have instances which neither proves


def over_release(
    instances: list[Row], peers: Peers, our_limit: float | None = None, its_limit: float | None = None
) -> list[float]:
    """Our times over the release's, if there is one. An instance that neither proves is left out.

    If the release is stopped, it counts as having taken just its limit.
    """
    if peers.release is None:
        return []
    checkout, release, ratios = Process(CHECKOUT), Process(peers.release), []
    for row in instances:
        ours, theirs = in_turns(
            partial(checkout.seconds, row, time_limit=our_limit),
            partial(release.seconds, row, time_limit=its_limit),
        )
        print(f"{row['graph']:18} k={row['k']:2} {ours:8.4f} s, the release {theirs:8.4f} s", flush=True)
        if min(ours, theirs) < math.inf:
            ratios.append(ours / min(theirs, its_limit or math.inf))
    return ratios


def other_sets(peers: Peers, targets: Targets) -> None:
    """The parts `search`, `open` and `records` make their own comparisons."""
    if peers.release is None:
        print("There is nothing to compare without --release.")
        return
    sets = {"speed": rows("benchmark.csv"), "listing": rows("listing.csv", HARD)}
    sets |= {name: instances_of(name) for name in ("cliques", "pruning", "small", "frontier")}
    for name, instances in sets.items():
        limit = _PATIENCE if name in ("small", "frontier") else None
        ratios = over_release(instances, peers, limit, limit)
        targets.at_most(f"{name} over the release, geometric mean", geometric_mean(ratios), 1)

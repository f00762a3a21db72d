"""Dense DIMACS graphs: cliques against MoMC, and instances that U-MkP's report leaves open."""

from statistics import geometric_mean

from benchmarks.common import DENSE, Row, Targets, rows
from benchmarks.hard import over_peer, report_times, timed
from benchmarks.peers import Peers
from benchmarks.release import over_release

_PEER_SECONDS = 60
_RELEASE_SECONDS = 20  # it needs over ten minutes for all; stopping it can only raise our ratio


def proved_rows(name: str, **fixed: str) -> list[Row]:
    """The rows of a table that have a proved size."""
    return [row | fixed | {"at_least": row["size"]} for row in rows(name, DENSE) if row["size"]]


def dense_cliques(peers: Peers, targets: Targets) -> None:
    times, ratios = [], []
    for row in proved_rows("cliques.csv", k="1"):
        times.append(timed(row, 60)[0])
        if "MoMC" in peers:
            ratios.append(over_peer("MoMC", row, times[-1], peers, _PEER_SECONDS))
        print()
    targets.at_most("dense cliques, longest proof, seconds", max(times), 60)
    if ratios:
        targets.at_most("dense cliques over MoMC, geometric mean", geometric_mean(ratios), 1)
        targets.at_most("dense cliques over MoMC, worst instance", max(ratios), 3)


def open_instances(peers: Peers, targets: Targets) -> None:
    if peers.release is None:
        report_times(proved_rows("open.csv"), 600)
    else:
        ratios = over_release(proved_rows("open.csv"), peers, its_limit=_RELEASE_SECONDS)
        targets.at_most("open instances over the release, geometric mean", geometric_mean(ratios), 0.5)

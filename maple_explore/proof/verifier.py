"""Checking a trace as a proof, from the input graph alone."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from maple_explore.engine.events import Kind
from maple_explore.graphs import Graph
from maple_explore.proof import counts
from maple_explore.proof.checker import Checker
from maple_explore.proof.checks.state import Tally
from maple_explore.proof.claims import Claim, conclusion, require_finished
from maple_explore.proof.faults import Fault, Refused, refusal, require
from maple_explore.proof.faults import VerificationError as VerificationError

Progress = Callable[[float], None]


@dataclass(frozen=True, repr=False)
class Proof:
    """What `Trace.verify` confirmed, and how many steps of each kind it checked."""

    claim: str
    anchors: int
    nodes: int
    reductions: int
    cuts: int

    def __repr__(self) -> str:
        counts = ", ".join(
            f"{name} {getattr(self, name):,}" for name in ("anchors", "nodes", "reductions", "cuts")
        )
        return f"Verified: {self.claim}\nChecked: {counts}."


def _proof(claim: str, tallies: Sequence[Tally]) -> Proof:
    seen = counts.event_counts(tallies).sum(axis=1)
    return Proof(claim, *seen[[Kind.ANCHOR, Kind.NODE, Kind.REDUCTION, Kind.CUT]].tolist())


@contextmanager
def _refusing(where: str) -> Iterator[None]:
    try:
        yield
    except Refused as refused:
        raise refusal(where, refused) from None


def prove(
    graph: Graph, claim: Claim, log: np.ndarray, threads: int = 1, progress: Progress | None = None
) -> Proof:
    """Check that the events prove all of the claim. ``progress`` is told the share that is done."""
    with _refusing("An incomplete trace is no proof"):
        require_finished(claim)
    with _refusing("The result does not follow from the trace"):
        checker = Checker(graph, claim.k, claim.given or ())
        counts.expect_funnel(checker, claim.stats["funnel"])
        checker.feed(log, 0)
        tallies = [checker.state.tally]
        sentence = conclusion(checker, claim)
        # A d-BDD instance is the complement of the graph.
        n_edges = graph.n_edges if claim.given is None else math.comb(graph.n_vertices, 2) - graph.n_edges
        counts.check_funnel(checker, n_edges, claim.stats["funnel"])
        counts.check_stats(checker, tallies, claim.stats, claim.switched_off)
    return _proof(sentence, tallies)


def prove_bound(
    graph: Graph, k: int, upper: int, search: Callable[[Callable[[np.ndarray], None]], object]
) -> Proof:
    """Check that no k-plex has more than ``upper`` vertices, keeping no event.

    ``search`` is called with a function to which it must pass each batch of its events.
    """
    steps = 0

    def feed(events: np.ndarray) -> None:
        nonlocal steps
        checker.feed(events, steps)
        steps += len(events)

    with _refusing("The bound does not follow from the search"):
        checker = Checker(graph, k)
        search(feed)
        require(checker.upper <= upper, Fault.BOUND_UNPROVED, checker.upper)
    return _proof(f"no {k}-plex has more than {upper} vertices.", [checker.state.tally])


def verify(graph: Graph, result: Any, log: np.ndarray, complete: bool, given: Sequence[int] | None) -> Proof:
    """`prove` for a result in the graph's labels."""
    vertices = [number for number, label in enumerate(graph.labels) if label in result.vertices]
    vertices += [-1] * (len(result.vertices) - len(vertices))
    question = result.k, result.min_size
    claim = Claim(
        *question, vertices, result.upper_bound, result.stop_reason, complete, asdict(result.stats), given
    )
    return prove(graph, claim, log)

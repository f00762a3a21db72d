"""What a trace says about its search, as plain data, and whether the events bear it out."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from maple_explore.engine.events import Kind, Rule
from maple_explore.proof.checker import Checker
from maple_explore.proof.faults import Fault, require


@dataclass(frozen=True)
class Claim:
    """A result in vertex numbers. None of it is trusted.

    ``given`` is None unless the trace is of a d-BDD instance. ``stats`` are the fields of `Stats`, and
    ``switched_off`` the ids of the rules that the method lacks.
    """

    k: int
    min_size: int
    vertices: Sequence[int]
    upper_bound: int
    stop_reason: str
    complete: bool
    stats: Mapping[str, Any]
    given: Sequence[int] | None = None
    containing: Sequence[int] = ()
    connected: bool = False
    switched_off: Collection[int] = ()


def require_finished(claim: Claim) -> None:
    require(claim.stop_reason == "finished", Fault.STOPPED, claim.stop_reason)
    require(claim.complete, Fault.CUT_SHORT)


def _is_instance(checker: Checker, claim: Claim) -> bool:
    """Whether the events are those of the claim's d-BDD instance, which need not find a largest answer."""
    return (
        not checker.seen(Kind.BOUND, Rule.DEGENERACY_BOUND)
        and not (claim.containing or claim.connected)
        and checker.state.p == claim.min_size
        and checker.seen(Kind.DECISION, Rule.GIVEN) == len(claim.given or ())
    )


def kind_asked(k: int, containing: Sequence[int], connected: bool) -> str:
    """Such as "connected 3-plex with the 2 given vertices"."""
    given = "given vertex" if len(containing) == 1 else f"{len(containing)} given vertices"
    return "connected " * connected + f"{k}-plex" + f" with the {given}" * bool(containing)


def conclusion(checker: Checker, claim: Claim) -> str:
    """What the events prove about the result, in words."""
    size, n = len(claim.vertices), checker.state.n_vertices
    plex = kind_asked(claim.k, claim.containing, claim.connected)
    deleting = f"deleting at most {n - claim.min_size} of the candidates leaves no degree above {claim.k - 1}"
    require(claim.given is None or _is_instance(checker, claim), Fault.OTHER_QUESTION)
    if is_answered := bool(size or not n):
        require(checker.is_answer(claim.vertices), Fault.FALSE_ANSWER, plex)
        require(size >= claim.min_size or not n, Fault.ANSWER_TOO_SMALL)
    if not is_answered or claim.given is None:
        ruled_out = size + 1 if is_answered else max(claim.min_size, len(set(claim.containing)))
        require(checker.upper < ruled_out, Fault.NOT_RULED_OUT, plex, ruled_out)
    require(claim.upper_bound == max(checker.upper, 0), Fault.UPPER_BOUND, checker.upper)
    if claim.given is not None:
        return f"{deleting}." if is_answered else f"no way of {deleting}."
    if is_answered:
        return f"the maximum {plex} has {size} vertices."
    if claim.containing and claim.min_size <= len(claim.containing):
        return f"there is no {plex}."
    return f"no {plex} has {claim.min_size} or more vertices."

"""The verifier's check for each rule that acts inside a subproblem: plain Python on sets.

A check gets the case as it stood before the event, and raises `Unjustified` unless the event's
numbers are the true ones and they force its conclusion. Nothing here is shared with the engine.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Any, NamedTuple, TypeVar

Reading = TypeVar("Reading")


class Unjustified(Exception):
    """One event does not follow from those before it."""


class Event(NamedTuple):
    kind: str
    action: str
    rule: str
    vertex: int
    other: int
    value: int
    limit: int


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise Unjustified(complaint)


@dataclass
class Case:
    """The k-plexes of at least p vertices that contain ``fixed`` and lie within ``live``.

    Until ``gathered``, only the neighbours of the anchor's first end are listed, and any vertex that
    misses it may be in such a k-plex too.
    """

    k: int
    p: int
    anchor: tuple[int, ...]
    neighbours: dict[int, set[int]]
    live: set[int]
    fixed: set[int]
    gathered: bool
    evidence: list[Event] = field(default_factory=list)
    basis: "Case | None" = None  # the case that the evidence describes
    readings: dict[Any, Any] = field(default_factory=dict)  # of the evidence, which many events may rest on

    def copy(self) -> "Case":
        return replace(self, live=set(self.live), fixed=set(self.fixed), evidence=[], basis=None, readings={})

    @property
    def budget(self) -> int:
        return len(self.live) - self.p

    def read(self, reader: Callable[["Case"], Reading]) -> Reading:
        if reader not in self.readings:
            self.readings[reader] = reader(self)
        return self.readings[reader]

    def missed(self, vertex: int, among: set[int]) -> set[int]:
        return among - self.neighbours[vertex] - {vertex}

    def slack(self, vertex: int) -> int:
        return self.k - 1 - len(self.missed(vertex, self.fixed))


Check = Callable[[Case, Event], None]
CHECKS: dict[tuple[str, str, str], Check] = {}
BEFORE_GATHERING = {"degree-bound", "support-bound", "second-order", "higher-order", "fixed-conflict"}
CUT, DELETE, KEEP, UNLINK = (
    ("cut", "none"),
    ("reduction", "delete"),
    ("reduction", "keep"),
    ("reduction", "unlink"),
)


def checks(rule: str, *forms: tuple[str, str]) -> Callable[[Check], Check]:
    def register(check: Check) -> Check:
        CHECKS.update({(rule, *form): check for form in forms})
        return check

    return register


def _numbers(event: Event, value: int, limit: int) -> None:
    require(
        (event.value, event.limit) == (value, limit),
        f"it claims the numbers {event.value} and {event.limit}, but they are {value} and {limit}",
    )


def _below(event: Event, value: int, limit: int) -> None:
    _numbers(event, value, limit)
    require(value < limit, f"{value} is not below {limit}")


def _above(event: Event, value: int, limit: int) -> None:
    _numbers(event, value, limit)
    require(value > limit, f"{value} is not above {limit}")


def _too_few_common_neighbours(case: Case, event: Event, group: set[int]) -> None:
    """Each member of the group may miss k - 1 vertices; all others of a k-plex are common neighbours."""
    require(case.gathered or case.anchor[0] in group, "not all of their common neighbours are listed yet")
    common = case.live.intersection(*(case.neighbours[vertex] for vertex in group))
    missing_pairs = sum(v not in case.neighbours[u] for u, v in combinations(group, 2))
    _below(event, len(common), case.p - len(group) * case.k + 2 * missing_pairs)


@checks("degree-bound", CUT)
@checks("support-bound", CUT)
def anchor_degree(case: Case, event: Event) -> None:
    _too_few_common_neighbours(case, event, set(case.anchor))


@checks("first-order", DELETE, CUT)
def first_order(case: Case, event: Event) -> None:
    require(event.kind != "cut" or event.vertex in case.fixed, "the vertex is not fixed")
    _too_few_common_neighbours(case, event, {event.vertex})


@checks("second-order", DELETE)
@checks("second-order-edge", UNLINK)
def second_order(case: Case, event: Event) -> None:
    require(event.action == "unlink" or event.other in case.fixed, "the other vertex is not fixed")
    _too_few_common_neighbours(case, event, {event.vertex, event.other})


@checks("higher-order", DELETE, CUT)
@checks("higher-order-edge", UNLINK)
def higher_order(case: Case, event: Event) -> None:
    joining = {"none": set(), "delete": {event.vertex}, "unlink": {event.vertex, event.other}}[event.action]
    _too_few_common_neighbours(case, event, case.fixed | joining)


@checks("budget", CUT)
def budget(case: Case, event: Event) -> None:
    _below(event, len(case.live), case.p)


@checks("fixed-conflict", CUT)
@checks("overfull", DELETE)
def too_many_fixed_missed(case: Case, event: Event) -> None:
    require(event.kind != "cut" or event.vertex in case.fixed, "the vertex is not fixed")
    _above(event, len(case.missed(event.vertex, case.fixed)), case.k - 1)


@checks("saturated", DELETE)
@checks("subset-limit", DELETE)
def saturated(case: Case, event: Event) -> None:
    require(event.other in case.fixed, "the other vertex is not fixed")
    require(event.vertex not in case.neighbours[event.other], "the two vertices are adjacent")
    _numbers(event, len(case.missed(event.other, case.fixed)), case.k - 1)
    require(event.value == event.limit, "the fixed vertex has slack")


@checks("high-degree", DELETE)
def high_degree(case: Case, event: Event) -> None:
    _above(event, len(case.missed(event.vertex, case.live)), case.k - 1 + case.budget)


@checks("low-degree", KEEP)
def low_degree(case: Case, event: Event) -> None:
    """The vertex can be added to any k-plex of the case, so some largest one holds it."""
    missed = case.missed(event.vertex, case.live)
    _numbers(event, len(missed), case.k - 1)
    degrees = [len(case.missed(vertex, case.live)) for vertex in missed | {event.vertex}]
    require(max(degrees) < case.k, "it or a vertex that it misses has a degree above d")


@checks("bounded-degree", ("solution", "none"))
def bounded_degree(case: Case, event: Event) -> None:
    _numbers(event, len(case.live), case.p)
    require(all(len(case.missed(vertex, case.live)) < case.k for vertex in case.live), "this is no k-plex")


class _Partition(NamedTuple):
    basis: Case
    parts: dict[int, set[int]]
    rest: set[int]
    forced: int


def _partition(case: Case) -> _Partition:
    basis = case.basis or case
    rest, parts = basis.live - basis.fixed, {}
    for event in case.evidence:
        require(
            event.vertex in basis.fixed and event.vertex not in parts, "a part has no fixed owner of its own"
        )
        parts[event.vertex] = basis.missed(event.vertex, rest)
        rest = rest - parts[event.vertex]
        _numbers(event, len(parts[event.vertex]), basis.slack(event.vertex))
    return _Partition(
        basis, parts, rest, sum(max(len(part) - basis.slack(v), 0) for v, part in parts.items())
    )


@checks("partition-bound", CUT)
@checks("greedy-partition", CUT)
def partition_bound(case: Case, event: Event) -> None:
    partition = case.read(_partition)
    _above(event, partition.forced, partition.basis.budget)


@checks("lookahead", DELETE)
def lookahead(case: Case, event: Event) -> None:
    (basis, parts, rest, _), vertex = case.read(_partition), event.vertex
    size = len(basis.fixed) + 1
    for owner, part in parts.items():
        size += min(len(part - {vertex}), basis.slack(owner) - (vertex not in basis.neighbours[owner]))
    size += len(rest & basis.neighbours[vertex]) + min(len(basis.missed(vertex, rest)), basis.slack(vertex))
    require(size <= event.value < case.p == event.limit, f"with it fixed the parts allow {size} vertices")


@checks("tight-partition", KEEP)
def tight_partition(case: Case, event: Event) -> None:
    partition = case.read(_partition)
    _numbers(event, partition.forced, partition.basis.budget)
    require(event.value >= event.limit, "the parts leave some of the budget")
    require(event.vertex in partition.rest, "the vertex is in a part")


class _Weighing(NamedTuple):
    """For the k-plexes of exactly p vertices, which is enough: every larger one contains one."""

    budget: int
    scores: dict[int, int]
    demand: int

    def supply(self, deletions: int, without: int | None = None) -> int:
        return sum(
            sorted((s for vertex, s in self.scores.items() if vertex != without), reverse=True)[:deletions]
        )


def _weighing(case: Case) -> _Weighing:
    basis = case.basis or case
    scores, demand = dict.fromkeys(basis.live - basis.fixed, 0), 0
    for event in case.evidence:
        vertex, weight = event.vertex, event.value
        missed = basis.missed(vertex, basis.live)
        excess = len(missed) - (basis.k - 1)
        require(vertex in basis.live and weight >= 0 and event.limit == excess, "a weight is misplaced")
        demand += weight * excess
        for other in missed - basis.fixed:
            scores[other] += weight
        if vertex in scores:
            # Were it deleted, all but p - |fixed| of the candidates that it misses would go too.
            scores[vertex] += weight * max(min(excess, basis.p - len(basis.fixed) - basis.slack(vertex)), 0)
    require(len(basis.fixed) < basis.p and basis.budget >= 0, "there is no choice of p vertices to weigh")
    return _Weighing(basis.budget, scores, demand)


@checks("weighted-bound", CUT)
def weighted_bound(case: Case, event: Event) -> None:
    weighing = case.read(_weighing)
    _below(event, weighing.supply(weighing.budget), weighing.demand)


@checks("weighted-choice", DELETE, KEEP)
def weighted_choice(case: Case, event: Event) -> None:
    weighing, vertex = case.read(_weighing), event.vertex
    require(event.value == weighing.scores[vertex], f"its score is {weighing.scores[vertex]}")
    if event.action == "delete":
        otherwise = weighing.supply(weighing.budget, without=vertex)
    else:
        otherwise = weighing.supply(weighing.budget - 1, without=vertex) + event.value
    cannot_go = event.action == "keep" and weighing.budget == 0
    require(cannot_go or otherwise < weighing.demand, "the other choice could pay the weighted excess too")

"""Checking a trace as a proof, from the input graph alone.

The verifier keeps its own copy of the graph and removes from it only what it has seen ruled out, so
that every k-plex of the target size in the input is still one in the copy. A sweep that leaves no
edge therefore proves that there is none. It takes from the engine only the names of the events.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass

import numpy as np

from maple_explore.engine.events import NOBODY, Action, Kind, Rule
from maple_explore.graphs import Graph
from maple_explore.proof.checks import BEFORE_GATHERING, CHECKS, Case, Event, Unjustified, require
from maple_explore.proof.coverage import Branching, Decision
from maple_explore.solver.result import Result

Neighbours = dict[int, set[int]]


class VerificationError(ValueError):
    """A trace is no proof. ``step`` is the first bad event, or None if the fault is not in one."""

    def __init__(self, message: str, step: int | None = None) -> None:
        super().__init__(message)
        self.step = step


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


def _copy(graph: Neighbours) -> Neighbours:
    return {vertex: set(neighbours) for vertex, neighbours in graph.items()}


def _remove(graph: Neighbours, vertex: int, other: int = NOBODY) -> None:
    """Remove a vertex, or the edge to ``other``."""
    if other == NOBODY:
        for neighbour in graph.pop(vertex):
            graph[neighbour].remove(vertex)
    else:
        graph[vertex].remove(other)
        graph[other].remove(vertex)


def _peels_away(graph: Neighbours, size: int, k: int) -> bool:
    """Whether removing the vertices and edges that no k-plex of this size can hold leaves no edge."""
    graph, suspects = _copy(graph), set(graph)
    while suspects:
        vertex = suspects.pop()
        for other in list(graph[vertex]):
            if len(graph[vertex]) < size - k or len(graph[vertex] & graph[other]) < size - 2 * k:
                _remove(graph, vertex, other)
                suspects |= {vertex, other}
    return not any(graph.values())


class _Checker:
    def __init__(self, graph: Graph, k: int, given: tuple[int, ...] | None) -> None:
        start, neighbours = graph.indptr.tolist(), graph.indices.tolist()
        self.original = {v: set(neighbours[start[v] : start[v + 1]]) for v in range(graph.n_vertices)}
        self.k, self.given = k, given
        self.upper = graph.n_vertices
        self._members: set[int] = set()
        self._peeled: set[int] = set()
        self._largest_peeled_degree = 0

        self._pruned = self.original  # what pruning for the size `_pruned_for` leaves
        self._pruned_for = self._p = 0
        self._left: Neighbours | None = None  # what the finished anchors of this sweep leave of that
        self._largest_solution = -1
        self._covered_whole = False

        self._anchor: tuple[int, ...] | None = None
        self._case: Case | None = None  # None once it is closed or has branched
        self._has_root = False
        self._path: list[Branching] = []
        self._decisions: set[Decision] | None = None  # of the child that is being entered
        self._previous_kind = ""

    def check(self, event: Event) -> None:
        if self._decisions is not None and event.kind != "decision":
            self._path[-1].add_child(self._decisions)
            self._decisions = None
        if (check := CHECKS.get((event.rule, event.kind, event.action))) is not None:
            self._deduction(event, check)
        else:
            require((event.kind, event.rule) in STEPS, "no rule makes such an event")
            STEPS[event.kind, event.rule](self, event)
        self._previous_kind = event.kind

    def is_kplex(self, vertices: set[int]) -> bool:
        holds_given = vertices.issuperset(self.given or ())
        return holds_given and all(len(vertices - self.original[vertex]) <= self.k for vertex in vertices)

    # Bounds, incumbents and targets.

    def phase(self, event: Event) -> None:
        """A phase claims nothing."""

    def peel(self, event: Event) -> None:
        degree = len(self.original[event.vertex] - self._peeled)
        is_true = degree <= event.value < event.limit if event.rule == "trim" else degree == event.value
        require(event.vertex not in self._peeled and is_true, f"its degree is {degree}")
        self._peeled.add(event.vertex)
        self._largest_peeled_degree = max(self._largest_peeled_degree, degree)

    def degeneracy_bound(self, event: Event) -> None:
        require(len(self._peeled) == len(self.original), "not every vertex was peeled")
        self._lower_bound_to(event, self._largest_peeled_degree + self.k)

    def anchor_bound(self, event: Event) -> None:
        size = event.value + 1
        require(size >= self._pruned_for and size > self.k, "the graph was pruned for a larger size")
        require(_peels_away(self._pruned, size, self.k), "some anchor allows more")
        self._lower_bound_to(event, event.value)

    def exhausted(self, event: Event) -> None:
        self._finish_anchor()
        require(self._left is not None and self._p > self._largest_solution, "no sweep ended empty-handed")
        no_edge_left = self._p > self.k and not any((self._left or {}).values())
        require(self._covered_whole or not self._left or no_edge_left, "the anchors do not cover the graph")
        self._lower_bound_to(event, self._p - 1)
        self._left = None

    def _lower_bound_to(self, event: Event, bound: int) -> None:
        self.upper = min(self.upper, bound)
        require(event.value == self.upper, f"the bound is {self.upper}")

    def member(self, event: Event) -> None:
        self._members.add(event.vertex)

    def incumbent(self, event: Event) -> None:
        require(len(self._members) == event.value and self.is_kplex(self._members), "this is no such k-plex")
        self._members = set()

    def floor(self, event: Event) -> None:
        self._pruned, self._left = _copy(self.original), None
        self._pruned_for = self._p = event.value
        self._anchor, self._case, self._path = None, None, []

    def raise_target(self, event: Event) -> None:
        require(event.value >= self._p, "the target falls, though earlier steps relied on it")
        self._p = event.value
        if self._left is None:
            self._pruned_for = event.value
        if self._case is not None:
            self._case.p = event.value

    def sweep(self, event: Event) -> None:
        require(event.value >= self._pruned_for, "the graph was pruned for a larger size")
        self._left, self._p = _copy(self._pruned), event.value
        self._largest_solution, self._covered_whole = -1, False
        self._anchor, self._case, self._path = None, None, []

    # Pruning the whole graph.

    def _prune(self, event: Event, action: str, count: int, least: int) -> None:
        require(self._pruned is not self.original and self._left is None, "pruning is not under way")
        require(event.action == action and (event.other == NOBODY) == (action == "delete"), "it is malformed")
        require(count <= event.value < event.limit == least, f"the numbers are {count} and {least}")
        self._pruned_for = max(self._pruned_for, self._p)
        _remove(self._pruned, event.vertex, event.other)

    def core(self, event: Event) -> None:
        self._prune(event, "delete", len(self._pruned[event.vertex]), self._p - self.k)

    def truss(self, event: Event) -> None:
        common = self._pruned[event.vertex] & self._pruned[event.other]
        self._prune(event, "unlink", len(common), self._p - 2 * self.k)

    # Anchors.

    def _finish_anchor(self) -> None:
        require(self._case is None, "the case before it is still open")
        while self._path:
            self._path.pop().close()
        if self._anchor and self._left is not None:
            _remove(self._left, *self._anchor)
        self._covered_whole |= self._anchor == ()
        self._anchor = None

    def anchor(self, event: Event) -> None:
        self._finish_anchor()
        require(self._left is not None, "no sweep is under way")
        left = self._left or {}
        self._anchor = ends = tuple(end for end in (event.vertex, event.other) if end != NOBODY)
        live = left[ends[0]] | {ends[0]} if ends else set(left)
        require(live.issuperset(ends), "the anchor is no edge of what is left")
        degree = len(live.intersection(*(left[end] for end in ends)))
        require((event.value, event.limit) == (degree, self._p), f"the numbers are {degree} and {self._p}")
        self._case, self._has_root = Case(self.k, self._p, ends, left, live, set(ends), not ends), False

    def _open_case(self) -> Case:
        require(self._case is not None, "no case is open")
        assert self._case is not None
        return self._case

    def gather(self, event: Event) -> None:
        case = self._open_case()
        require(
            not case.gathered and event.limit <= self._p - 2 * self.k + 2, "it asks for too many neighbours"
        )
        left, first = case.neighbours, case.anchor[0]
        shared = Counter(far for near in case.live - {first} for far in left[near])
        far = (
            {v for v in (shared if event.limit > 0 else left) if shared[v] >= event.limit}
            - left[first]
            - {first}
        )
        require(len(far) == event.value, f"{len(far)} vertices qualify")
        case.live |= far
        case.neighbours, case.gathered = {vertex: left[vertex] & case.live for vertex in case.live}, True

    # The tree.

    def node(self, event: Event) -> None:
        if event.value == 0:
            require(self._open_case().gathered and not self._has_root, "a tree cannot start here")
            self._has_root = True
            return
        require(self._case is None, "the node before it is still open")
        require(0 < event.value <= len(self._path), "it has no parent")
        while len(self._path) > event.value:
            self._path.pop().close()
        self._case, self._decisions = self._path[-1].parent.copy(), set()
        self._case.p = self._p

    def branch(self, event: Event) -> None:
        require(self._has_root, "it is outside the tree")
        self._path.append(Branching(self._open_case(), event.value))
        self._case = None

    def decision(self, event: Event) -> None:
        require(self._decisions is not None, "no child is being entered")
        assert self._decisions is not None
        self._decisions.add((event.vertex, event.action == "keep"))
        self._settle(event)

    def given_vertex(self, event: Event) -> None:
        require(event.action == "keep" and event.vertex in (self.given or ()), "the vertex is a candidate")
        self._settle(event)

    def evidence(self, event: Event) -> None:
        """It is checked by the deductions that rest on it."""
        case = self._open_case()
        require(case.gathered, "the subproblem is not complete yet")
        if self._previous_kind != "evidence":
            case.basis, case.evidence = case.copy(), []
        case.evidence.append(event)
        case.readings.clear()

    def _settle(self, event: Event) -> None:
        case = self._open_case()
        require(event.vertex in case.live and event.vertex not in case.fixed, "the vertex is no candidate")
        if event.action == "keep":
            case.fixed.add(event.vertex)
        elif event.action == "delete":
            case.live.remove(event.vertex)
        else:
            at_anchor = event.kind == "reduction" and case.anchor and not self._has_root
            require(at_anchor, "edges may be removed only before the tree starts")
            _remove(case.neighbours, event.vertex, event.other)

    def _deduction(self, event: Event, check: Callable[[Case, Event], None]) -> None:
        case = self._open_case()
        require(case.gathered or event.rule in BEFORE_GATHERING, "the subproblem is not complete yet")
        check(case, event)
        if event.kind == "reduction":
            self._settle(event)
            return
        if event.kind == "solution":
            self._largest_solution = max(self._largest_solution, event.value)
        self._case = None


_HEURISTICS = ("any-vertices", "degeneracy-suffix", "local-search", "bounded-degree")
_DECIDING = ("subset-branch", "candidate-pivot", "fixed-pivot", "binary-branch")
STEPS: dict[tuple[str, str], Callable[[_Checker, Event], None]] = {
    ("phase", "none"): _Checker.phase,
    ("peel", "degeneracy-order"): _Checker.peel,
    ("peel", "trim"): _Checker.peel,
    ("bound", "degeneracy-bound"): _Checker.degeneracy_bound,
    ("bound", "anchor-bound"): _Checker.anchor_bound,
    ("bound", "exhausted"): _Checker.exhausted,
    ("target", "floor"): _Checker.floor,
    ("target", "raise"): _Checker.raise_target,
    ("target", "sweep"): _Checker.sweep,
    ("reduction", "core"): _Checker.core,
    ("reduction", "truss"): _Checker.truss,
    ("gather", "two-hop"): _Checker.gather,
    ("decision", "given"): _Checker.given_vertex,
    **{("member", rule): _Checker.member for rule in _HEURISTICS},
    **{("incumbent", rule): _Checker.incumbent for rule in _HEURISTICS},
    **{("anchor", rule): _Checker.anchor for rule in ("vertex-anchor", "edge-anchor", "whole-graph")},
    **{("node", rule): _Checker.node for rule in ("subset", "dbdd")},
    **{("branch", rule): _Checker.branch for rule in (*_DECIDING, "subset-complete")},
    **{("decision", rule): _Checker.decision for rule in _DECIDING},
    **{
        ("evidence", rule): _Checker.evidence
        for rule in ("partition-bound", "greedy-partition", "weighted-bound")
    },
}


def _events(log: np.ndarray) -> Iterator[Event]:
    kinds, actions, rules = ({m.value: m.label for m in names} for names in (Kind, Action, Rule))
    for first in range(0, len(log), 1 << 16):
        for kind, action, rule, *numbers in log[first : first + (1 << 16)].tolist():
            yield Event(kinds.get(kind, "?"), actions.get(action, "?"), rules.get(rule, "?"), *numbers)


def _claim(checker: _Checker, result: Result, numbers: dict[Hashable, int]) -> str:
    """What the events prove about the result, in words."""
    size, plex, n = len(result.vertices), f"{result.k}-plex", len(numbers)
    deleting = (
        f"deleting at most {n - result.min_size} of the candidates leaves no degree above {result.k - 1}"
    )
    require(result.upper_bound >= checker.upper, f"the events prove only the upper bound {checker.upper}")
    if not size and n:
        require(checker.upper < result.min_size, f"nothing rules out a {plex} of {result.min_size} vertices")
        return (
            f"no {plex} has {result.min_size} or more vertices."
            if checker.given is None
            else f"no way of {deleting}."
        )
    require(result.vertices <= numbers.keys(), "the answer has a vertex that the graph lacks")
    require(checker.is_kplex({numbers[label] for label in result.vertices}), f"the answer is no {plex}")
    require(size >= result.min_size or not n, "the answer is smaller than was asked for")
    if checker.given is not None:
        return f"{deleting}."
    require(size >= checker.upper, f"nothing rules out a {plex} of {size + 1} vertices")
    return f"the maximum {plex} has {size} vertices."


def verify(
    graph: Graph, result: Result, log: np.ndarray, complete: bool, given: tuple[int, ...] | None
) -> Proof:
    if not complete:
        cause = (
            "a larger max_events" if result.optimal else f"no stop (this one ended by: {result.stop_reason})"
        )
        raise VerificationError(f"An incomplete trace is no proof. Record it again with {cause}.")
    checker, seen = _Checker(graph, result.k, given), Counter[str]()
    for step, event in enumerate(_events(log)):
        try:
            checker.check(event)
        except (Unjustified, KeyError) as error:
            fault = error if isinstance(error, Unjustified) else "it names a vertex or edge that is not there"
            raise VerificationError(
                f"Step {step} ({event.kind}, {event.rule}) fails: {fault}.", step
            ) from None
        seen[event.kind] += 1
    try:
        claim = _claim(checker, result, {label: number for number, label in enumerate(graph.labels)})
    except Unjustified as error:
        raise VerificationError(f"The result does not follow from the trace: {error}.") from None
    return Proof(claim, seen["anchor"], seen["node"], seen["reduction"], seen["cut"])

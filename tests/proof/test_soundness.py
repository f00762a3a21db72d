"""Whatever the checker accepts is true, by brute force, however the events were come by."""

import random
from collections import Counter

import numpy as np
import pytest

import maple_explore as mx
from maple_explore.engine.events import EVENT, Action, Kind, Rule
from maple_explore.files.inputs import as_graph
from maple_explore.proof.checker import Checker
from maple_explore.proof.checks.registry import CHECKS
from maple_explore.proof.checks.state import FIXED, LIVE
from maple_explore.proof.faults import Fault
from tests import oracles
from tests.proof.forging import events

DEDUCTIONS = [
    (kind, action, rule)
    for kind, action, rule in CHECKS
    if kind in (Kind.REDUCTION, Kind.CUT, Kind.EVIDENCE) and rule not in (Rule.CORE, Rule.TRUSS)
]


def _fed(graph, k, given, log):
    """The checker, and its refusal if there is one."""
    checker = Checker(graph, k, given)
    try:
        checker.feed(np.array(log, EVENT), 0)
    except mx.VerificationError as error:
        return checker, error
    return checker, None


def _with_true_numbers(graph, k, given, log, event):
    """The checker and the event, if it is accepted with the numbers that the checker names."""
    checker, error = _fed(graph, k, given, [*log, event])
    if error and error._fault == Fault.WRONG_NUMBERS:
        event = (*event[:5], checker.state.found, checker.state.needed)
        checker, error = _fed(graph, k, given, [*log, event])
    return (None, None) if error else (checker, event)


def test_no_deduction_loses_the_last_kplex():
    """Try deductions at random on a case whose largest k-plex has exactly p vertices."""
    accepted = Counter()
    for seed in range(60):
        rng, n, k = random.Random(seed), 8, 1 + seed % 3
        adjacency = oracles.random_adjacency(seed, n, rng.choice([0.4, 0.6, 0.8]))
        graph, (is_plex, sizes), subsets = (
            as_graph(adjacency),
            oracles.kplex_table(adjacency, k),
            np.arange(1 << n),
        )
        given = rng.sample(range(n), rng.randint(0, k))
        held = sum(1 << vertex for vertex in given)
        p = sizes[is_plex & (subsets & held == held)].max()
        answers = subsets[is_plex & (sizes == p)] << 1  # in the case's numbers
        script = f"target sweep . {p}; anchor whole-graph . {n} {p};" + "".join(
            f"+ given {v};" for v in given
        )
        log = events(script).tolist()
        for _ in range(150):
            form = rng.choice(DEDUCTIONS)
            if log[-1][0] == Kind.EVIDENCE and rng.random() < 0.5:
                form = log[-1][:3]
            numbers = (rng.randint(0, 2), rng.randint(1, k)) if form[0] == Kind.EVIDENCE else (p - 1, p)
            event = (*form, rng.randrange(n), rng.choice([rng.randrange(n), *given]), *numbers)
            checker, event = _with_true_numbers(graph, k, given, log, event)
            if checker:
                live, fixed = checker.state.sets[[LIVE, FIXED]]
                left = answers[(answers & ~live == 0) & (answers & fixed == fixed)]
                if event[1] == Action.UNLINK:
                    pair = 2 << event[3] | 2 << event[4]
                    answers = left = left[left & pair != pair]
                assert checker.state.is_open and len(left), (seed, event)
                log.append(event)
                accepted[Rule(event[2])] += event[0] == Kind.REDUCTION
    assert len(+accepted) >= 10, accepted


def _tampered(rng, log, n):
    step, other = rng.randrange(len(log)), rng.randrange(len(log))
    event = list(log[step])
    field = rng.randrange(1, 7)
    event[field] = (
        log[other][field] if rng.random() < 0.5 or field < 3 else event[field] + rng.choice([-1, 1, n])
    )
    replacement = rng.choice([[], [tuple(event)], [log[step], log[other]]])
    return [*log[:step], *replacement, *log[step + rng.choice([1, 1, 5, 20]) :]]


@pytest.mark.parametrize("method", ["fast", "maple", "maple-com"])
def test_no_tampering_proves_a_false_bound(method):
    """Take the proof for a graph with one edge fewer, repair or drop what is refused, and change more."""
    tried = 0
    for seed in range(40):
        rng, n, k = random.Random(seed), 10, 1 + seed % 3
        adjacency = oracles.random_adjacency(seed, n, 0.55)
        best = mx.solve(adjacency, k)
        sparser, edges = adjacency.copy(), np.argwhere(np.triu(adjacency)).tolist()
        for u, v in rng.sample(edges, len(edges)):
            if {u, v} <= best.vertices and oracles.maximum_size(sparser, k) == best.size:
                sparser[u, v] = sparser[v, u] = 0
        if oracles.maximum_size(sparser, k) == best.size:
            continue
        graph, log = as_graph(adjacency), mx.trace(sparser, k, method=method).array.tolist()
        for _ in range(60):
            checker, error = _fed(graph, k, (), log)
            assert checker.upper >= best.size
            tried += 1
            if error and error._fault in (Fault.WRONG_NUMBERS, Fault.PEEL_DEGREE, Fault.WRONG_BOUND):
                numbers = checker.upper if error._fault == Fault.WRONG_BOUND else checker.state.found
                log[error.step] = (*log[error.step][:5], numbers, checker.state.needed)
            elif error and rng.random() < 0.7:
                del log[error.step]
            elif log:
                log = _tampered(rng, log, n)
    assert tried > 1000

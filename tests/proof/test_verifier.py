"""A tampered trace must fail, at the step that was tampered with."""

import subprocess
import sys

import networkx as nx
import numpy as np
import pytest

import maple_explore as mx
from maple_explore.engine.events import Action, Kind, Rule
from maple_explore.proof.faults import Fault
from maple_explore.tracing.trace import replay_of
from tests import oracles
from tests.proof.forging import altered, refusal

GRAPH = mx.datasets.example("wide-gap")


@pytest.fixture(params=["maple", "maple-com", "fast"])
def trace(request):
    """One whose answer is "none", so that every step is needed for the proof."""
    graph = oracles.random_adjacency(5, 32, 0.7)
    method = mx.Method.preset(request.param).without("second-order-edge", "higher-order-edge", "higher-order")
    return mx.trace(graph, 2, method=method, min_size=mx.solve(graph, 2).size + 1)


def failure(trace):
    """The refusal, which must be about the events: their counts alone would refuse most changes."""
    error = refusal(trace.verify)
    assert error._fault not in (Fault.WRONG_STATS, Fault.WRONG_FUNNEL)
    return error


def some(steps, count=25):
    assert len(steps)
    return steps[:: max(len(steps) // count, 1)].tolist()


def test_the_report_is_short():
    report = repr(mx.trace(GRAPH, 2, method="maple").verify())
    assert report.startswith("Verified: the maximum 2-plex has 8 vertices.\nChecked: anchors ")


def test_a_missing_branch(trace):
    outline = replay_of(trace).outline
    for node in some(np.flatnonzero(outline.depth > 0)):
        last = node + outline.subtree_size[node] - 1
        log = np.delete(trace.array, slice(outline.node_step[node], outline.node_stop[last]))
        failure(altered(trace, log))
        log["value"][outline.node_outcome[outline.parent[node]]] -= 1  # and one child fewer announced
        if log["rule"][outline.node_outcome[outline.parent[node]]] in (
            Rule.BINARY_BRANCH,
            Rule.SUBSET_COMPLETE,
        ):
            failure(altered(trace, log))


def test_a_missing_anchor(trace):
    outline = replay_of(trace).outline
    for anchor in some(np.unique(outline.node_anchor), 8):
        failure(
            altered(
                trace, np.delete(trace.array, slice(outline.anchor_step[anchor], outline.anchor_stop[anchor]))
            )
        )


def test_an_unjustified_reduction(trace):
    log, labels = trace.array, trace.graph.labels
    for step in some(np.flatnonzero((log["kind"] == Kind.REDUCTION) & (log["action"] == Action.DELETE))):
        forged = log.copy()
        forged["value"][step] = forged["limit"][step] + (log["value"][step] == log["limit"][step])
        assert failure(altered(trace, forged)).step == step
    for step in some(np.flatnonzero((log["kind"] == Kind.BRANCH) & (log["vertex"] >= 0)), 5):
        state, pivot = trace.state_at(step), labels[log["vertex"][step]]
        if pivot in state.candidates:  # true numbers, which do not force the conclusion
            event = (
                Kind.REDUCTION,
                Action.DELETE,
                Rule.HIGH_DEGREE,
                pivot,
                -1,
                log["limit"][step],
                1 + state.t,
            )
            error = failure(altered(trace, np.insert(log, step, np.array(event, log.dtype))))
            assert error.step == step and "is not above" in str(error)


@pytest.mark.parametrize("rule", [Rule.BUDGET, Rule.PARTITION_BOUND, Rule.HIGHER_ORDER, Rule.WEIGHTED_BOUND])
def test_a_false_cut(trace, rule):
    outline = replay_of(trace).outline
    for node in some(np.flatnonzero(outline.subtree_size > 1), 6):
        step, last = outline.node_outcome[node], node + outline.subtree_size[node] - 1
        log = np.delete(trace.array, slice(step + 1, outline.node_stop[last]))
        state = trace.state_at(step)
        numbers = (state.t + 1, state.t) if rule == Rule.PARTITION_BOUND else (state.p - 1, state.p)
        log[step] = (Kind.CUT, Action.NONE, rule, -1, -1, *numbers)
        error = failure(altered(trace, log))
        assert error.step == step and f"Step {step} (cut, {rule.label})" in str(error)


def test_no_mutation_proves_a_false_claim():
    """Add an edge that makes the answer wrong. No repair of numbers may then get the trace accepted."""
    tried = 0
    for seed in range(30):
        adjacency = oracles.random_adjacency(seed, 12, 0.6)
        trace = mx.trace(adjacency, 2, method=["fast", "maple", "maple-com"][seed % 3])
        for u, v in zip(*np.nonzero(np.triu(1 - adjacency, 1)), strict=True):
            denser = adjacency.copy()
            denser[u, v] = denser[v, u] = 1
            if oracles.maximum_size(denser, 2) == trace.result.size:
                continue
            graph, log = mx.trace(denser, 2).graph, trace.array.copy()
            for _ in range(12):
                if (step := failure(altered(trace, log, graph)).step) is None:
                    break
                log["value"][step] += 1
                tried += 1
    assert tried > 300


def test_the_checker_imports_only_the_events_of_the_engine():
    code = "import sys, maple_explore.proof.verifier; print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    searching = ("maple_explore.engine.", "maple_explore.solver", "maple_explore.tracing")
    assert [name for name in modules.split() if name.startswith(searching)] == ["maple_explore.engine.events"]


def test_evidence_from_before_the_two_hop_vertices_joined():
    """Its budget would be too small, and would let a partition bound cut the 4-cycle's own 2-plex."""
    trace = mx.trace(nx.cycle_graph(4), 2)
    forged = [
        (Kind.TARGET, Action.NONE, Rule.SWEEP, -1, -1, 4, 0),
        (Kind.ANCHOR, Action.NONE, Rule.VERTEX_ANCHOR, 0, -1, 2, 4),
        (Kind.EVIDENCE, Action.NONE, Rule.PARTITION_BOUND, 0, -1, 0, 1),
        (Kind.GATHER, Action.NONE, Rule.TWO_HOP, 0, -1, 1, 2),
        (Kind.CUT, Action.NONE, Rule.PARTITION_BOUND, -1, -1, 0, -1),
    ]
    assert failure(altered(trace, np.array(forged, trace.array.dtype))).step == 2

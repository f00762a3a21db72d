"""The engine against the paper's own statements."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import maple_explore as mx
from tests import oracles
from tests.oracles import adjacencies, methods, random_adjacency


def algorithm_6(adjacent, live, candidates, d):
    fixed, left, kept = live - candidates, set(candidates), 0
    for vertex in sorted(fixed, key=lambda v: (-len(adjacent[v] & fixed), v)):
        kept += min(d - len(adjacent[vertex] & fixed), len(left & adjacent[vertex]))
        left -= adjacent[vertex]
    return len(candidates) - len(left) - kept


def algorithm_2(adjacent, d, bounded, visit):
    """As printed, with ties going to the lowest vertex. Only branches make new nodes."""

    def dbdd(live, t, candidates, depth, is_new=True):
        if is_new:
            visit((depth, frozenset(live), frozenset(candidates), t))
        near = {u: adjacent[u] & live for u in live}
        if t < 0 or any(len(near[u] - candidates) > d for u in live - candidates):
            return None
        if all(len(near[u]) <= d for u in live):
            return live
        for u in sorted(candidates):
            if len(near[u]) > d + t:
                return dbdd(live - {u}, t - 1, candidates - {u}, depth, False)
        for u in sorted(candidates):
            if all(len(near[v]) <= d for v in near[u] | {u}):
                return dbdd(live, t, candidates - {u}, depth, False)
        if bounded and algorithm_6(adjacent, live, candidates, d) > t:
            return None
        pivot = min(live, key=lambda u: (-len(near[u]), u))
        v = [None, *sorted(near[pivot] & candidates)]
        s = len(v) - 1
        if pivot in candidates:
            b = d + 1 - len(near[pivot] - candidates)
            calls = [(live - {pivot}, t - 1, candidates - {pivot})]
            calls += [(live - {v[i - 1]}, t - 1, candidates - {pivot, *v[1:i]}) for i in range(2, b + 1)]
            if b > 0:
                calls.append((live - set(v[b:]), t - 1 - s + b, candidates - {pivot, *v[1:]}))
        else:
            b = d - len(near[pivot] - candidates)
            calls = [(live - {v[i]}, t - 1, candidates - set(v[1 : i + 1])) for i in range(1, b + 1)]
            calls.append((live - set(v[b + 1 :]), t - s + b, candidates - set(v[1:])))
        for call in calls:
            if (kept := dbdd(*call, depth + 1)) is not None:
                return kept
        return None

    return dbdd


def nodes_on_entry(trace):
    is_decision = (trace.events.kind == "decision").to_numpy()
    for node in trace.nodes.itertuples():
        step = node.step
        while is_decision[step + 1]:
            step += 1
        yield node, trace.state_at(step)


@pytest.mark.parametrize("method", ["maple", "maple-nbd"])
def test_the_tree_is_that_of_algorithm_2_node_for_node(method):
    rng, nodes, rules = np.random.default_rng(1), 0, set()
    for seed in range(260):
        n = int(rng.integers(4, 18)) if seed % 16 else int(rng.integers(65, 70))
        graph = nx.from_numpy_array(random_adjacency(seed, n, rng.uniform(1.5, 4.5) / n))
        d = int(rng.integers(0, 4))
        t = int(rng.integers(0, min(n // 2, 6) + 1))
        candidates = {v for v in graph if rng.random() < 0.85}
        expected = []
        dbdd = algorithm_2({v: set(graph[v]) for v in graph}, d, method == "maple", expected.append)
        kept = dbdd(set(graph), t, candidates, 0)
        trace = mx.trace_dbdd(graph, d, t, candidates, method=method)
        assert [(node.depth, s.live, s.candidates, s.t) for node, s in nodes_on_entry(trace)] == expected
        assert trace.deleted == (None if kept is None else set(graph) - kept)
        nodes += len(expected)
        rules |= set(trace.events.rule)
    assert nodes > 500
    assert {"candidate-pivot", "fixed-pivot", "high-degree", "low-degree", "fixed-conflict"} <= rules


@settings(max_examples=500)
@given(
    adjacencies(11), st.integers(0, 4), st.integers(0, 12), st.sets(st.integers(0, 10), max_size=4), methods
)
def test_dbdd_agrees_with_brute_force_and_verifies(adjacency, d, t, fixed, method):
    n = len(adjacency)
    candidates, fixed = set(range(n)) - fixed, fixed & set(range(n))
    is_bounded, sizes = oracles.kplex_table(1 - np.eye(n) - adjacency, d + 1)
    bits = sum(1 << v for v in fixed)
    possible = (is_bounded & (sizes >= n - t) & (np.arange(1 << n) & bits == bits)).any()
    deleted = mx.dbdd(adjacency, d, t, candidates, method=method)
    assert (deleted is not None) == possible
    if possible:
        kept = sorted(set(range(n)) - deleted)
        assert len(deleted) <= t and deleted <= candidates
        assert adjacency[np.ix_(kept, kept)].sum(axis=1).max(initial=0) <= d
    trace = mx.trace_dbdd(adjacency, d, t, candidates, method=method)
    assert trace.deleted == deleted
    assert trace.verify().claim.startswith("no way") != possible


@pytest.mark.parametrize("method", ["maple", "maple-com", "maple-hyb", "maple-ngr", "maple-nbd"])
def test_budgets_stay_within_the_gap_and_nodes_have_at_most_k_plus_1_children(method):
    roots = tight = 0
    for seed in range(70):
        k = 1 + seed % 4
        trace = mx.trace(
            random_adjacency(seed, 26, 0.7), k, method=mx.Method.preset(method).without("degeneracy-suffix")
        )
        result, nodes = trace.result, trace.nodes
        is_dbdd = nodes.kind == "dbdd"
        assert (nodes.children[is_dbdd] <= k + 1).all()
        for root in nodes[is_dbdd & ~nodes.parent.isin(nodes.index[is_dbdd])].head(40).itertuples():
            state = trace.state_at(root.step)
            bound = result.degeneracy + k if len(state.anchor) == 1 else result.community_degeneracy + 2 * k
            assert state.t <= bound - state.p
            roots, tight = roots + 1, tight + (state.t == bound - state.p)
    assert roots > 50 and tight > 0


def test_maple_tries_each_size_from_the_degeneracy_bound_down():
    trace = mx.trace(mx.datasets.example("wide-gap"), 2, method="maple")
    targets = trace.events.query("rule == 'sweep'").value.tolist()
    assert targets == list(range(trace.result.degeneracy + 2, trace.result.size - 1, -1))


def test_branching_factor_is_the_mean_number_of_children():
    trace = mx.trace(mx.datasets.example("wide-gap"), 2, method="maple")
    branching = trace.nodes.query("kind == 'dbdd' and outcome == 'branch'")
    assert trace.result.stats.branching_factor == pytest.approx(branching.children.mean())


def test_a_dbdd_trace_claims_no_more_than_it_proved(tmp_path):
    mx.trace_dbdd(nx.petersen_graph(), 0, 9, method="fast").save(tmp_path / "t")
    result = mx.load_trace(tmp_path / "t").result
    assert (result.optimal, result.gap, result.community_gap) == (True, None, None)
    with pytest.raises(ValueError, match="node_limit"):
        _ = mx.trace_dbdd(nx.petersen_graph(), 0, 6, node_limit=1).deleted

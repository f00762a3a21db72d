"""Finding a graph's symmetries, and deleting the images of what has been ruled out."""

import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import maple_explore as mx
from maple_explore.engine.whole_graph.ordering import adjacency_of
from maple_explore.engine.whole_graph.symmetries import symmetries
from maple_explore.files.inputs import as_graph
from tests import oracles
from tests.engine.test_colouring import SEARCH_ONLY
from tests.oracles import HEURISTICS, random_adjacency


def with_symmetry(seed, n, density):
    """A random graph that some permutation with cycles of one length maps to itself."""
    random = np.random.default_rng(seed)
    length = random.choice([2, 3, 4, n // 2, n])
    images = np.arange(n)
    images[: n - n % length] = np.roll(images[: n - n % length].reshape(-1, length), 1, axis=1).ravel()
    draws = random.random((n, n))
    draws = np.minimum(draws, draws.T)
    for _ in range(length):
        draws = np.minimum(draws, draws[np.ix_(images, images)])
    shuffled = random.permutation(n)
    adjacency = (draws <= np.quantile(draws, density)) & ~np.eye(n, dtype=bool)
    return adjacency[np.ix_(shuffled, shuffled)].astype(np.int8)


def code_graph(length, distance):
    """Binary words, joined if they differ in at least so many places."""
    return np.array([[(u ^ v).bit_count() >= distance for u in range(2**length)] for v in range(2**length)])


def found_in(adjacency):
    images = symmetries(adjacency_of(as_graph(adjacency.astype(np.int8))), lambda: None)
    assert all((adjacency[np.ix_(row, row)] == adjacency).all() for row in images)
    assert (np.sort(images) == np.arange(len(adjacency))).all()
    return images


@pytest.mark.parametrize("seed", range(12))
def test_all_symmetries_of_a_small_graph_are_found_unless_there_are_too_many(seed):
    graph = nx.from_numpy_array(adjacency := with_symmetry(seed, 12, 0.55))
    expected = {tuple(each[v] for v in graph) for each in nx.vf2pp_all_isomorphisms(graph, graph)}
    found = {*map(tuple, found_in(adjacency).tolist()), tuple(graph)}
    assert found == expected if len(expected) <= 4096 else found < expected


def test_vertices_that_only_look_alike_are_not_exchanged():
    shrikhande = [(0, 1), (1, 0), (1, 1), (0, 3), (3, 0), (3, 3)]
    cells = list(itertools.product(range(4), repeat=2))
    adjacency = np.array([[((a - c) % 4, (b - d) % 4) in shrikhande for a, b in cells] for c, d in cells])
    assert len(found_in(adjacency)) + 1 == 192
    assert len(found_in(nx.to_numpy_array(nx.complement(nx.frucht_graph())))) == 0
    assert len(found_in(random_adjacency(1, 200, 0.5))) == 0


def test_of_too_many_symmetries_enough_are_kept_to_move_every_vertex_to_the_first():
    images = found_in(code_graph(7, 3))  # it has 645,120
    assert len(images) < 5000 and (images.min(axis=0)[1:] == 0).all()


@settings(max_examples=120)
@given(
    st.builds(with_symmetry, st.integers(0, 10**6), st.integers(10, 15), st.sampled_from([0.4, 0.6, 0.8])),
    st.integers(1, 5),
    oracles.methods,
    st.booleans(),
)
def test_symmetric_graphs_agree_with_brute_force_under_any_settings(adjacency, k, method, rules_only):
    method = mx.Method(targets=method.targets, rules=method.rules) if rules_only else method
    trace = mx.trace(adjacency, k, method=method.without(*HEURISTICS).with_rules("symmetry"))
    assert trace.result.size == oracles.maximum_size(adjacency, k)
    trace.verify()


@pytest.mark.parametrize(
    ("adjacency", "k"), [(code_graph(6, 3), 3), (code_graph(7, 4), 2), (with_symmetry(5, 70, 0.6), 3)]
)
def test_symmetry_keeps_the_answer_and_shrinks_the_tree(adjacency, k):
    trace = mx.trace(adjacency, k, method=SEARCH_ONLY)
    plain = mx.solve(adjacency, k, method=SEARCH_ONLY.without("symmetry"))
    assert trace.result.size == plain.size == mx.solve(adjacency, k, method=SEARCH_ONLY, threads=2).size
    assert trace.result.stats.cuts["symmetry"] > 0 and trace.result.stats.reductions["symmetry"] > 0
    assert 2 * trace.result.stats.nodes < plain.stats.nodes
    trace.verify()


def test_a_symmetry_may_exchange_the_anchor_with_a_vertex_that_was_fixed_later():
    trace = mx.trace(code_graph(6, 3), 4, method=SEARCH_ONLY)
    nodes, moves = trace.nodes, trace.events.query("kind == 'evidence' and rule == 'symmetry'")
    below_root = moves[moves.node.isin(nodes.index[nodes.parent.notna()])]
    anchor = trace.state_at(nodes.step.iloc[0]).fixed
    assert any(move.vertex in anchor & trace.state_at(step).fixed for step, move in below_root.iterrows())


def test_a_saved_folded_trace_and_a_checkpoint_find_the_symmetries_again(tmp_path):
    graph = code_graph(6, 3)
    whole = mx.solve(graph, 4)
    mx.trace(graph, 4, fold=True, max_events=3000).save(tmp_path / "trace")
    loaded = mx.load_trace(tmp_path / "trace")
    assert "fold" in set(loaded.events.kind) and loaded.result.stats == whole.stats
    loaded.verify(threads=2)
    stopped = mx.solve(graph, 4, node_limit=whole.stats.nodes // 3, checkpoint=tmp_path / "run")
    resumed = mx.solve(graph, 4, checkpoint=tmp_path / "run")
    assert not stopped.optimal and stopped.upper_bound >= resumed.size == whole.size
    assert resumed.stats.nodes < 2 * whole.stats.nodes and resumed.stats.cuts["symmetry"] > 0


def test_the_rule_rests_where_a_vertex_may_be_deleted_before_it_is_ruled_out():
    graph = code_graph(5, 2)
    assert "symmetry" in mx.solve(graph, 3).stats.rules
    for options in ({"method": mx.Method(branching="pivot")}, {"containing": [0]}):
        assert "symmetry" not in mx.solve(graph, 3, **options).stats.rules


def test_verifying_a_saved_trace_does_not_bring_the_rule_into_its_folds(tmp_path):
    def nothing(node):
        return 0

    method = mx.Method(branching="pivot").without(*HEURISTICS).with_bound(nothing)
    mx.trace(code_graph(5, 2), 3, method=method, fold=True, max_events=1500).save(tmp_path / "trace")
    loaded = mx.load_trace(tmp_path / "trace")
    loaded.verify()  # it searches the folds with the rules of `fast`
    for node, size in loaded.nodes.query("folded and kind == 'dbdd'").subtree_size.nlargest(5).items():
        subtree = loaded.expand(node)
        assert "symmetry" not in set(subtree.events.rule) and subtree.nodes.subtree_size[0] == size

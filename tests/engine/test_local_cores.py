"""The rule that prunes for answers below 2k - 1."""

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import maple_explore as mx
from maple_explore.engine.local_cores import piece_radius
from tests import oracles

WITHOUT = mx.Method().without("local-core")


def test_the_radius_is_the_largest_diameter_of_any_small_connected_kplex():
    widest = {}
    for graph in filter(nx.is_connected, nx.graph_atlas_g()[1:]):
        size, diameter = len(graph), nx.diameter(graph)
        for k in range(size - min(degree for _, degree in graph.degree), 8):
            for p in range(1, size + 1):
                widest[p, k] = max(widest.get((p, k), 0), diameter)
    assert all(diameter <= piece_radius.py_func(p, k) for (p, k), diameter in widest.items())
    assert all(widest[7, k] == piece_radius.py_func(7, k) for k in (3, 4, 5, 6))


@settings(max_examples=150)
@given(st.integers(0, 10**6), st.integers(4, 7), st.integers(2, 4), st.booleans())
def test_it_changes_no_answer_on_sparse_geometric_graphs(seed, k, beyond_k, is_core_on):
    graph = nx.random_geometric_graph(26, 0.24, seed=seed)
    method = mx.Method().without(*oracles.HEURISTICS, *["core"] * (not is_core_on))
    trace = mx.trace(graph, k, method=method, min_size=k + beyond_k)
    assert trace.result.size == mx.solve(graph, k, method=WITHOUT, min_size=k + beyond_k).size
    assert trace.verify()


def test_two_distant_cliques_are_kept_and_the_mesh_between_them_goes():
    graph = nx.convert_node_labels_to_integers(nx.triangular_lattice_graph(30, 60))
    for name, corner in (("a", 0), ("b", len(graph) - 1)):
        graph.add_edges_from(nx.complete_graph([corner, *(f"{name}{i}" for i in range(4))]).edges)
    trace = mx.trace(graph, 6, method=mx.Method().without(*oracles.HEURISTICS), min_size=10)
    assert trace.result.size == 10 and trace.verify()
    assert trace.result.stats.funnel[-1][1:] == (10, 20)


@pytest.mark.parametrize("k", [7, 10])
def test_a_mesh_needs_no_search(k):
    result = mx.solve(nx.triangular_lattice_graph(40, 80, periodic=True), k, node_limit=0)
    assert (result.size, result.optimal) == (k + 3, True) and result.stats.reductions["local-core"]

import itertools
import tracemalloc

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import maple_explore as mx
from tests import oracles


@settings(max_examples=700)
@given(oracles.adjacencies(12), st.integers(1, 4), st.integers(0, 3))
def test_each_maximal_set_comes_once(adjacency, k, extra):
    found = list(mx.maximal_kplexes(adjacency, k, 2 * k - 1 + extra))
    assert len(found) == len(set(found))
    assert set(found) == oracles.maximal_sets(adjacency, k, 2 * k - 1 + extra)


def test_cliques_match_networkx_beyond_one_word():
    graph = nx.gnp_random_graph(150, 0.45, seed=1)
    cliques = [frozenset(clique) for clique in nx.find_cliques(graph) if len(clique) >= 4]
    assert sorted(map(sorted, mx.maximal_kplexes(graph, 1, 4))) == sorted(map(sorted, cliques))


def test_it_is_lazy_and_its_memory_bounded():
    plexes = mx.maximal_kplexes(nx.complete_multipartite_graph(*[3] * 30), 1, 1)  # 3 ** 30 of them
    assert len(next(plexes)) == 30
    tracemalloc.start()
    assert sum(1 for _ in itertools.islice(plexes, 20_000)) == 20_000
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1_000_000


def test_a_small_min_size_is_refused_at_once():
    with pytest.raises(ValueError, match="min_size=5"):
        mx.maximal_kplexes(nx.path_graph(3), 3, 4)

"""The colour bound, and the lookahead that rests on its classes."""

import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import maple_explore as mx
from tests import oracles
from tests.oracles import HEURISTICS, random_adjacency

SEARCH_ONLY = mx.Method().without(*HEURISTICS)
COLOUR_RULES = ("colour-bound", "group-lookahead")


def hidden_classes(seed, n, n_classes, density):
    """A random graph less the edges inside some classes, so that no k-plex exceeds k times their number."""
    colours = np.random.default_rng(seed).integers(n_classes, size=n)
    return random_adjacency(seed, n, density) * (colours[:, None] != colours)


def classes_before(trace, step):
    """The members and cap of each class in the evidence that ends at this step."""
    events = trace.events
    first = step
    while events.kind[first - 1] == "evidence":
        first -= 1
    members = events[first:step].query("rule == 'colour-bound'")
    return [(list(rows.vertex), rows.limit.max()) for _, rows in members.groupby("value")]


@pytest.mark.parametrize(("k", "n_classes"), [(1, 6), (2, 5), (3, 4)])
def test_a_complete_multipartite_graph_needs_no_branching(k, n_classes):
    graph, p = nx.turan_graph(12 * n_classes, n_classes), k * n_classes + 1
    with_colours = mx.solve(graph, k, method=SEARCH_ONLY.without("simplicial"), min_size=p)
    assert with_colours.optimal and with_colours.size == 0
    assert with_colours.stats.cuts["colour-bound"] == with_colours.stats.nodes > 0
    without = mx.solve(graph, k, method=SEARCH_ONLY.without("colour-bound"), min_size=p, node_limit=1000)
    assert not without.optimal


@pytest.mark.parametrize(
    ("adjacency", "k"), [(random_adjacency(2, 40, 0.7), 1), (hidden_classes(1, 30, 4, 0.9), 2)]
)
def test_parts_and_classes_add_up_to_the_cut(adjacency, k):
    trace = mx.trace(adjacency, k, method=SEARCH_ONLY)
    cuts = trace.events.query("kind == 'cut' and rule == 'colour-bound'")
    assert len(cuts)
    for step, cut in cuts.iterrows():
        state, classes = trace.state_at(step), classes_before(trace, step)
        groups = [(list(part.members), part.slack) for part in state.parts] + classes
        members = [vertex for group, _ in groups for vertex in group]
        assert len(members) == len(set(members)) and set(members) <= state.candidates
        assert sum(len(group) - cap for group, cap in groups) == cut.value > state.t
        edges = set(map(frozenset, state.edges))
        assert not any({*pair} in edges for group, _ in classes for pair in itertools.combinations(group, 2))


@pytest.mark.parametrize(("name", "k"), [("wide-gap", 2), ("wide-gap", 4), ("florentine", 4)])
def test_no_vertex_that_group_lookahead_deletes_could_have_stayed(name, k):
    graph = mx.datasets.example(name)
    trace, number = mx.trace(graph, k, method=SEARCH_ONLY), {v: i for i, v in enumerate(graph.labels)}
    deletions = trace.events.query("rule == 'group-lookahead'")
    assert len(deletions)
    is_plex, sizes = oracles.kplex_table(nx.to_numpy_array(graph.to_networkx(), graph.labels, weight=None), k)
    subsets = np.arange(len(sizes))
    for step, deletion in deletions.iterrows():
        state = trace.state_at(step - 1)
        live, fixed = (sum(1 << number[v] for v in s) for s in (state.live, state.fixed | {deletion.vertex}))
        in_case = (subsets & fixed == fixed) & (subsets & ~live == 0)
        assert sizes[is_plex & in_case].max(initial=0) < state.p


@settings(max_examples=150)
@given(st.integers(0, 10**6), st.integers(12, 16), st.integers(2, 5), st.integers(1, 4), oracles.methods)
def test_hidden_classes_agree_with_brute_force_under_any_settings(seed, n, n_classes, k, method):
    adjacency = hidden_classes(seed, n, n_classes, 0.9)
    trace = mx.trace(adjacency, k, method=method.without(*HEURISTICS).with_rules(*COLOUR_RULES))
    assert trace.result.size == oracles.maximum_size(adjacency, k)
    trace.verify()


@pytest.mark.parametrize("n", [63, 66, 130, 260])
def test_cliques_match_networkx_when_classes_span_words(n):
    adjacency = hidden_classes(n, n, 9, 0.8 if n < 100 else 0.45)
    trace = mx.trace(adjacency, 1, method=SEARCH_ONLY)
    assert trace.result.size == nx.max_weight_clique(nx.from_numpy_array(adjacency), weight=None)[1]
    assert trace.result.stats.cuts["colour-bound"] > 0
    trace.verify()


@pytest.mark.parametrize(("n", "n_classes", "k"), [(140, 4, 2), (90, 3, 3), (70, 3, 4), (70, 2, 6)])
def test_the_rules_keep_the_answer_and_shrink_the_tree(n, n_classes, k):
    adjacency = hidden_classes(k, n, n_classes, 0.7)
    trace = mx.trace(adjacency, k, method=SEARCH_ONLY)
    plain = mx.solve(adjacency, k, method=SEARCH_ONLY.without(*COLOUR_RULES))
    assert trace.result.size == plain.size
    assert trace.result.stats.reductions["group-lookahead"] > 0
    assert trace.result.stats.nodes < plain.stats.nodes
    trace.verify()


def test_one_poor_colouring_does_not_stop_the_nodes_below_it_from_colouring(shared):
    """Greedy colouring finds this graph's large classes at some nodes and not at others."""
    graph = mx.read_graph(shared / "graphs" / "san200_0.7_1.mtx.gz")
    assert mx.solve(graph, 3, min_size=47, node_limit=20_000).optimal

import pytest

import maple_explore as mx
from maple_explore.tracing.live import LiveSearch
from tests.oracles import random_adjacency


def test_a_watched_search_visits_the_same_nodes_and_is_a_proof():
    graph = random_adjacency(0, 110, 0.6)
    live = LiveSearch(graph, 3)
    while not live.wait(0):
        assert len(live.snapshot())
    assert live.error is None and live.result.stats == mx.solve(graph, 3).stats
    assert live.snapshot() is live.trace and live.trace.verify().nodes == live.status().nodes


def test_a_finished_part_opens_while_the_rest_runs_and_stop_leaves_a_bound():
    live = LiveSearch(random_adjacency(0, 300, 0.8), 3)
    try:
        while not len(folded := (so_far := live.snapshot()).nodes.query("folded and depth > 0")):
            assert not live.wait(0)
        nodes = so_far.nodes
        assert nodes.subtree_size[nodes.parent.isna()].sum() == so_far.result.stats.nodes
        assert so_far.expand(folded.index[0]).nodes.subtree_size[0] == folded.subtree_size.iloc[0]
        assert not so_far.complete and live.result is None
    finally:
        live.stop()
    assert live.wait(120) and live.result.stop_reason == "interrupted"
    assert live.result.size < live.result.upper_bound <= so_far.result.upper_bound


def test_bad_arguments_are_refused_at_once_and_later_errors_are_kept():
    class Broken:
        def on_node(self, _):
            raise KeyError("mine")

    with pytest.raises(ValueError, match="k must be"):
        LiveSearch(random_adjacency(0, 9, 0.5), 0)
    live = LiveSearch(random_adjacency(0, 60, 0.6), 3, hooks=[Broken()])
    assert live.wait(120) and isinstance(live.error, KeyError)
    assert live.result.stop_reason == "error" and len(live.trace.nodes) >= 1

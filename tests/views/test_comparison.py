import networkx as nx
import pytest

import maple_explore as mx
from tests.views.support import example_trace

MAPLE = mx.Method.preset("maple")
GRAPH = nx.gnp_random_graph(28, 0.8, seed=5)


def _deeds(trace):
    events = trace.events[~trace.events.kind.isin(["phase", "evidence"])]
    return list(events[["kind", "rule", "action", "vertex", "other", "value"]].astype(str).itertuples())


@pytest.mark.parametrize("other", ["maple-nbd", "maple-ngr", "maple-com", "fast"])
def test_divergence_and_tables_agree_with_the_traces(other):
    a, b = mx.trace(GRAPH, 2, method=MAPLE), mx.trace(GRAPH, 2, method=other)
    view = mx.compare(a, b)
    pairs = zip(_deeds(a), _deeds(b), strict=False)
    assert view.divergence == next((ours[0], theirs[0]) for ours, theirs in pairs if ours[1:] != theirs[1:])
    assert view.anchors.nodes_a[lambda nodes: nodes > 0].to_dict() == a.nodes.anchor.value_counts().to_dict()
    assert view.anchors.nodes_b.sum() == b.result.stats.nodes
    assert view.anchors.extra_nodes.abs().is_monotonic_decreasing
    assert view.rules.uses_b[lambda uses: uses > 0].to_dict() == b.result.stats.rules
    assert view.rules.extra_nodes.sum() == b.result.stats.nodes - a.result.stats.nodes
    assert mx.compare(b, a).rules.extra_nodes.to_dict() == (-view.rules.extra_nodes).to_dict()


def test_a_cutting_rule_is_credited_with_the_subtrees_that_it_cuts():
    # The second switch changes nothing, but keeps the credit from going to the only difference by default.
    a = mx.trace(GRAPH, 2, method=MAPLE)
    b = mx.trace(GRAPH, 2, method=MAPLE.without("partition-bound", "support-bound"))
    extra = b.result.stats.nodes - a.result.stats.nodes
    assert extra > 0
    assert mx.compare(a, b).rules.extra_nodes[lambda nodes: nodes != 0].to_dict() == {
        "partition-bound": extra
    }


def test_equal_runs_never_diverge():
    view = mx.compare(example_trace("subsets"), mx.trace(mx.datasets.example("subsets"), 3, method="maple"))
    assert view.divergence is None
    assert not view.rules.extra_nodes.any() and not view.anchors.extra_nodes.any()


def test_a_run_that_ends_early_diverges_at_its_end():
    whole = example_trace("two-pivots")
    with pytest.warns(UserWarning, match="Recording stopped"):
        part = mx.trace(whole.graph, 2, method="maple", max_events=5)
    assert mx.compare(whole, part).divergence == (5, 4)


def test_runs_without_search_and_on_other_graphs_compare():
    view = mx.compare(mx.trace(nx.complete_graph(4), 2), mx.trace(nx.complete_graph("abc"), 1))
    assert view.divergence == (1, 1) and view.anchors.empty

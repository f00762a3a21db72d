import math

import networkx as nx
import pytest

import maple_explore as mx
from maple_explore.course import try_bound
from maple_explore.course.benches import bounds
from tests.course.support import deletion_sets, taught

partition_bound = taught(5)["partition_bound"]


def fewest_deletions(graph, d, candidates):
    return len(next(deletion_sets(graph, d, len(candidates), candidates)))


@pytest.fixture(scope="module")
def recorded():
    return mx.trace(mx.datasets.example("wide-gap"), 2, method="maple-nbd")


def test_the_saving_is_what_the_engine_saves_with_the_same_bound():
    graph = mx.datasets.gnp(26, 0.8, seed=1)
    without, bounded = (mx.trace(graph, 2, method=method) for method in ("maple-nbd", "maple"))
    trial = try_bound(partition_bound, without)
    assert trial and trial.nodes == len(without.nodes)
    assert trial.saved == len(without.nodes) - len(bounded.nodes) > 0


def test_the_exact_bound_leaves_only_the_way_to_the_solution(recorded):
    nodes = recorded.nodes
    path, node = set(), nodes.index[nodes["outcome"] == "solution"][0]
    while nodes["kind"][node] == "dbdd":
        path.add(node)
        node = nodes["parent"][node]
    doomed = set(nodes.index[nodes["kind"] == "dbdd"]) - path
    assert try_bound(fewest_deletions, recorded).saved == nodes["parent"].isin(doomed).sum() > 0


@pytest.mark.parametrize(
    "bound",
    [
        lambda graph, d, candidates: sum(degree > d for _, degree in graph.degree),
        lambda graph, d, candidates: graph.number_of_edges() / 3,
        lambda graph, d, candidates: math.inf,
        lambda graph, d, candidates: 7 * (len(graph) > 9),  # wrong only on recorded states
    ],
)
def test_a_wrong_bound_gets_a_true_counterexample_with_a_picture(bound, recorded):
    trial = try_bound(bound, recorded)
    assert trial.status == "wrong" and trial.saved == 0
    assert bound(*trial.counterexample) > fewest_deletions(*trial.counterexample)
    assert trial.figure._repr_png_()


def test_the_counterexample_is_shrunk(recorded):
    trial = try_bound(lambda graph, d, candidates: sum(n > d for _, n in graph.degree), recorded)
    assert nx.is_isomorphic(trial.counterexample.graph, nx.complete_graph(3))


@pytest.mark.parametrize("value", ["2", True, math.nan])
def test_a_bound_must_be_a_number(value, recorded):
    assert "number of deletions" in try_bound(lambda graph, d, candidates: value, recorded).message


def test_a_negative_bound_is_valid_and_useless(recorded):
    trial = try_bound(lambda graph, d, candidates: -math.inf, recorded)
    assert trial and trial.saved == 0


def test_a_trace_that_was_stopped_is_tried_as_far_as_it_goes():
    stopped = mx.trace(mx.datasets.gnp(40, 0.8), 2, method="maple-nbd", node_limit=150)
    assert 0 < try_bound(partition_bound, stopped).saved < len(stopped.nodes)


def test_unsuitable_traces_name_the_fix(recorded, monkeypatch):
    with pytest.raises(ValueError, match="never branches"):
        try_bound(partition_bound, mx.trace(nx.karate_club_graph(), 2))
    with pytest.raises(TypeError, match=r"mx\.trace"):
        try_bound(partition_bound, nx.karate_club_graph())
    monkeypatch.setattr(bounds, "MOST_BRANCHINGS", 3)
    with pytest.raises(ValueError, match="node_limit=3"):
        try_bound(partition_bound, recorded)
